"""Files to typed rows."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from chardemand.errors import InputError
from chardemand.settings import Settings
from chardemand.study import Study, numbered

_ISSUE = pa.struct([(name, pa.string()) for name in ("issue", "column_name", "example", "action")])


def _load(path: str) -> pa.Table:
    if path.lower().endswith(".parquet"):
        return pyarrow.parquet.read_table(path)
    if path.lower().endswith(".rdata"):
        import rdata

        frame = next(iter(rdata.read_rda(path).values()))
        table = pa.Table.from_pandas(frame.rename(columns=str), preserve_index=False)
        at = [name.lower() for name in table.column_names].index("date")
        return table.set_column(at, table.column_names[at], table[at].cast("int32").cast("date32"))
    return pyarrow.csv.read_csv(path)


def _column(table: pa.Table, name: str | None, kind: Any) -> Any:
    if name not in table.column_names:
        return pa.nulls(len(table), kind)
    return table[name].cast(kind, safe=False)


def resolve_study(settings: Settings, session: Any) -> Study:
    names = _load(str(settings.panel)).column_names
    found = {"id_column": names[0], "date_column": names[1]}
    for key, spellings in (("id_column", ("firm_id", "id", "firm")), ("date_column", ("date", "month"))):
        found[key] = next((name for name in names if name.lower() in spellings), found[key])
    if settings.price_column is None:
        found["return_column"] = next((n for n in names if n.lower().startswith("ret")), names[2])
    given = {key: value for key, value in settings.given().items() if value is not None}
    values: dict[str, Any] = {**found, **given}
    values.setdefault("characteristics", [name for name in names if name not in values.values()])
    return Study(Settings.parse(values), {"checksum": "", "guesses": [], "notes": []})


def read_rows(study: Study, session: Any) -> pa.Table:
    settings, parts = study.settings, []
    paths = [path for path in (settings.panel, settings.returns_panel) if path]
    for source, path in enumerate(paths):
        table = _load(path)
        firm = (source and settings.returns_id_column) or settings.id_column
        day = (source and settings.returns_date_column) or settings.date_column
        if firm not in table.column_names or day not in table.column_names:
            raise InputError(f"{path} lacks `{firm}` or `{day}`.")
        outcome = settings.return_column or settings.price_column
        columns = {
            "source": pa.array([source] * len(table), pa.int32()),
            "source_row": pa.array(range(1, len(table) + 1), pa.int64()),
            "firm_id": _column(table, firm, pa.string()),
            "observed_on": _column(table, day, pa.date32()),
            "return_value": _column(table, outcome, pa.float64()),
            "delisting_return": _column(table, settings.delisting_return_column, pa.float64()),
            "failed_filter": pa.nulls(len(table), pa.int32()),
        }
        for key, name in zip(numbered("value", len(study.value_columns)), study.value_columns):
            values = _column(table, name, pa.float64())
            columns[key] = pc.if_else(pc.is_finite(values), values, None)
        parts.append(pa.table({**columns, "cell_issues": pa.nulls(len(table), pa.list_(_ISSUE))}))
    return pa.concat_tables(parts)
