"""Judge small frames with the Great Expectations suites in expectations/."""

import json
import os
import sys
from dataclasses import dataclass
from types import ModuleType

from chardemand.settings.paths import EXPECTATIONS

Frame = dict[str, list[float]]


@dataclass(frozen=True)
class Verdict:
    """One expectation's result. `observed` is the frame's worst value, found in row `worst_row`."""

    suite: str
    check_name: str
    description: str
    passed: bool
    observed: float
    worst_row: int


def import_library() -> ModuleType:
    """Great Expectations, with analytics off. The import takes seconds, so call this early."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    # The suites judge pandas frames. It would also load SQLAlchemy, slowly, and Spark, whose
    # Connect client ends any process that has no main file, such as `python -c`.
    unneeded = ("pyspark", "pyspark.sql.connect", "sqlalchemy")
    hidden = [name for name in unneeded if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import great_expectations
    finally:
        for name in hidden:
            del sys.modules[name]
    return great_expectations


def validate(frames: dict[str, Frame]) -> list[Verdict]:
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
        text = (EXPECTATIONS / f"{name}.json").read_text(encoding="utf-8")
        batch = batches.get_batch({"dataframe": pd.DataFrame(frame, dtype=float)})
        results = batch.validate(gx.ExpectationSuite(**json.loads(text))).results
        by_name = {result.expectation_config.meta["name"]: result for result in results}
        for expectation in json.loads(text)["expectations"]:
            check_name = expectation["meta"]["name"]
            result = by_name[check_name]
            observed = float(result.result["observed_value"])
            row = frame[expectation["kwargs"]["column"]].index(observed)
            passed = bool(result.success)
            verdicts.append(
                Verdict(name, check_name, expectation["description"], passed, observed, row)
            )
    return verdicts
