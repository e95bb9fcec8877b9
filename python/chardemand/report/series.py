"""The data behind the figures, as series small enough to travel inside the page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from chardemand.report.content import Choice, Dataset, Plot
from chardemand.results import StoredResults

SIGNIFICANT_DIGITS = 4
# A value costs about 3.3 bytes, compressed and encoded, which keeps a page under 15 MB.
MAX_VALUES = 3_800_000


@dataclass(frozen=True)
class Series:
    keys: dict[str, Any]
    columns: dict[str, list[Any]]


def affordable_characteristics(
    datasets: Iterable[Dataset], sources: Sequence[StoredResults], ranked: Sequence[str]
) -> list[str]:
    """The leading characteristics of `ranked` whose series fit in the page: at least one."""
    costs = dict.fromkeys(ranked, 0)
    for dataset in datasets:
        if "characteristic" not in dataset.keys:
            continue
        for results in filter(partial(_can_supply, dataset), sources):
            width = sum(kind == "DOUBLE" for kind in _value_types(dataset, results).values())
            for name, n_rows in results.rows(
                f"select characteristic, count(*) from ({dataset.sql}) group by all"
            ):
                if name in costs:
                    costs[name] += n_rows * width
    kept: list[str] = []
    spent = 0
    for name, cost in costs.items():
        spent += cost
        if kept and spent > MAX_VALUES:
            break
        kept.append(name)
    return kept


def read_series(
    dataset: Dataset, sources: Mapping[str, StoredResults], characteristics: Sequence[str]
) -> list[Series]:
    """Each source's series. `position`, a characteristic's place in the list, orders the panels."""
    if dataset.computed is not None:
        return [Series({"source": next(iter(sources)), "position": 0}, dataset.computed)]
    positions = {name: position for position, name in enumerate(characteristics)}
    found = []
    for source, results in sources.items():
        if not _can_supply(dataset, results):
            continue
        types = _value_types(dataset, results)
        packed = ", ".join(f"{name} := {_as_json(name, kind)}" for name, kind in types.items())
        lists = ", ".join(f"list_transform(points, lambda point: point.{name})" for name in types)
        keys = "".join(f"{key}, " for key in dataset.keys)
        is_named = "characteristic" in dataset.keys
        rows = results.rows(
            f"""
            select {keys} {lists}
            from (
                select {keys} list_sort(list(struct_pack({packed}))) as points
                from ({dataset.sql})
                where {"list_contains(?, characteristic)" if is_named else "true"}
                group by all
            )
            order by all
            """,
            *([list(characteristics)] if is_named else []),
        )
        for row in rows:
            labels = dict(zip(dataset.keys, row, strict=False))
            position = positions.get(labels.get("characteristic", ""), 0)
            columns = dict(zip(types, row[len(dataset.keys) :], strict=True))
            found.append(Series({**labels, "source": source, "position": position}, columns))
    return found


def _can_supply(dataset: Dataset, results: StoredResults) -> bool:
    return dataset.added is None or results.holds(dataset.added)


def _value_types(dataset: Dataset, results: StoredResults) -> dict[str, str]:
    described = results.rows(f"describe {dataset.sql}")
    return {name: kind for name, kind, *_ in described if name not in dataset.keys}


def _as_json(column: str, kind: str) -> str:
    if kind == "DOUBLE":
        rounded = f"cast(printf('%.{SIGNIFICANT_DIGITS}g', {column}) as double)"
        return f"case when isfinite({column}) then {rounded} end"
    return f"cast({column} as varchar)" if kind == "DATE" else column


def matching(plot: Plot, series: Iterable[Series], choice: Choice) -> list[Series]:
    """The series of `plot` whose keys equal the chosen value, or one of a chosen list."""
    wanted = {**choice, **plot.fixed}
    allowed = {key: value if isinstance(value, list) else [value] for key, value in wanted.items()}
    return [
        one
        for one in series
        if all(one.keys[key] in allowed[key] for key in allowed)
        and (not plot.requires or any(value is not None for value in one.columns[plot.requires]))
    ]


def plotted_rows(plot: Plot, series: Iterable[Series], choice: Choice) -> list[dict[str, Any]]:
    """The rows that `plot` draws under `choice`. assets/page.js does the same in the browser."""
    return [
        {**one.keys, **dict(zip(one.columns, values, strict=True))}
        for one in matching(plot, series, {key: choice[key] for key in plot.follows})
        for values in zip(*one.columns.values(), strict=True)
    ]
