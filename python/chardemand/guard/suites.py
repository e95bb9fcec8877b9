"""Judge small frames with the Great Expectations suites in expectations/."""

import json
import os
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any

from chardemand.errors import InputError

Frame = dict[str, list[float]]


@dataclass(frozen=True)
class Verdict:
    """One expectation's result.

    `observed` is the figure that it judged, such as a column's largest value, or else the number
    of rows that break it. `worst_row` is the row that holds that figure, or the first to break it.
    """

    suite: str
    check_name: str
    description: str
    passed: bool
    observed: float | None
    worst_row: int

    @property
    def count(self) -> int:
        """`observed`, where it counts something."""
        return int(self.observed or 0)


def import_library() -> ModuleType:
    """Great Expectations, with analytics off. The import takes seconds."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations

    return great_expectations


def validate(frames: dict[str, Frame], folder: Path) -> list[Verdict]:
    """Judge each frame by the suite of its name. Verdicts keep the order of the suites' files."""
    gx = import_library()

    import pandas as pd
    from great_expectations.data_context.types import base

    config = base.DataContextConfig(
        store_backend_defaults=base.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=base.ProgressBarsConfig(globally=False),
    )
    source = gx.get_context(config, mode="ephemeral").data_sources.add_pandas("profile")
    batches = source.add_dataframe_asset("frames").add_batch_definition_whole_dataframe("whole")

    verdicts = []
    for name, frame in frames.items():
        file = folder / f"{name}.json"
        suite, check_names = _read_suite(gx, file)
        batch = batches.get_batch({"dataframe": pd.DataFrame(frame, dtype=float)})
        results = batch.validate(suite).results
        results.sort(key=lambda one: check_names.index(one.expectation_config.meta["name"]))
        verdicts += [_verdict(file, frame, result) for result in results]
    return verdicts


def _read_suite(gx: ModuleType, file: Path) -> tuple[Any, list[str]]:
    """The suite, and its expectations' names. One without a name gets its type and its place."""
    try:
        written = json.loads(file.read_text(encoding="utf-8"))
        names = [
            one.setdefault("meta", {}).setdefault("name", f"{one['type']}_{place}")
            for place, one in enumerate(written["expectations"], start=1)
        ]
        suite = gx.ExpectationSuite(**written)
    except (ValueError, KeyError, TypeError, gx.exceptions.GreatExpectationsError) as error:
        raise InputError(f"{file} is not a valid suite of expectations: {error}") from None
    # The library leaves out an expectation that it cannot read, and only logs that.
    if lost := sorted(set(names) - {one.meta["name"] for one in suite.expectations}):
        raise InputError(
            f"{file} is not a valid suite of expectations. Check the type and the arguments of "
            f"`{lost[0]}`."
        )
    if len(set(names)) < len(names):
        raise InputError(f"Two expectations in {file} have the same `meta.name`. Rename one.")
    return suite, names


def _verdict(file: Path, frame: Frame, result: Any) -> Verdict:
    expectation, found = result.expectation_config, result.result
    name, column = expectation.meta["name"], expectation.kwargs.get("column")
    # A failure to compute is recorded for each metric, or for the expectation as a whole.
    for info in (result.exception_info, *result.exception_info.values()):
        if hasattr(info, "get") and info.get("raised_exception"):
            raise InputError(
                f"The expectation `{name}` in {file} could not be judged: "
                f"{info['exception_message']} The suite's columns are {', '.join(frame)}."
            )
    observed = found.get("observed_value", found.get("unexpected_count"))
    observed = float(observed) if isinstance(observed, Real) else None
    rows = found.get("partial_unexpected_index_list") or [
        row for row, value in enumerate(frame.get(column, ())) if value == observed
    ]
    description = expectation.description or f"{expectation.type} on {column or 'the frame'}."
    return Verdict(
        file.stem, name, description, bool(result.success), observed, rows[0] if rows else 0
    )
