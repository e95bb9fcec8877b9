"""Under a small memory limit DuckDB spills, and takes running sums by a window function."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

from chardemand.errors import BuildError
from chardemand.runner.process import in_this_process
from messy_panels import COLUMNS, NAMES
from warehouses import build


def test_a_limit_beyond_the_machine_is_accepted(tmp_path):
    warehouse = build(tmp_path, select="stg_study", memory_limit="900TB")
    assert len(warehouse.table("chardemand_internal.stg_study")) == 1


def test_too_small_a_limit_is_named_as_the_cause(tmp_path):
    with pytest.raises(BuildError, match="Raise `memory_limit`"):
        build(tmp_path, memory_limit="4MB")


def test_a_memory_limit_changes_no_result(tmp_path, monkeypatch):
    compiled = []

    def keeping_the_sql(request, folder, listener):
        in_this_process(request, folder, listener)
        compiled.append(next(folder.rglob("int_running_sums.sql")).read_text())

    monkeypatch.setattr("warehouses.in_this_process", keeping_the_sql)
    rng = np.random.default_rng(0)
    months = pd.date_range("2000-01-31", periods=120, freq="ME")
    panel = pd.MultiIndex.from_product([range(5000), months], names=["firm", "date"]).to_frame()
    panel[["ret", *NAMES]] = 0.1 * rng.normal(size=(len(panel), 4))
    panel = panel[rng.random(len(panel)) > 0.05].reset_index(drop=True)
    study = {
        **COLUMNS,
        "characteristics": NAMES,
        "specifications": {"first": {}, "second": {"identity": "second"}},
        "windows": [12],
        "select": "+coefficients +fixed_effect_quantiles +anomaly_decomposition",
    }
    free = build(tmp_path / "free", panel, **study)
    # Too little for the recursion, and about twice what two models need side by side without it.
    limited = build(tmp_path / "limited", panel, **study, memory_limit="260MB")

    assert ["with recursive" in sql for sql in compiled] == [True, False]
    for name in ("coefficients", "fixed_effect_quantiles", "anomaly_decomposition"):
        pd.testing.assert_frame_equal(limited.table(name), free.table(name), rtol=1e-9, atol=1e-12)


def test_ranks_that_would_not_fit_are_scored_in_ranges_of_months(tmp_path):
    """At 80 bytes a value, these need two ranges."""
    months = pd.date_range("2000-01-31", periods=50, freq="ME")
    panel = pd.MultiIndex.from_product([range(3000), months], names=["firm", "date"]).to_frame(
        False
    )
    names = [f"c{number}" for number in range(1, 25)]
    panel[["ret", *names]] = 0.1 * np.random.default_rng(1).normal(size=(len(panel), 25))
    study = {**COLUMNS, "characteristics": names, "memory_limit": "250MB"}
    scores = build(tmp_path, panel, **study, select="+int_scores").query(
        "select raw_24, score_24 from chardemand_internal.int_scores order by raw_24"
    )
    expected = panel.assign(u=(panel.groupby("date").c24.rank() - 0.5) / 3000).sort_values("c24")
    np.testing.assert_allclose(scores.score_24, ndtri(expected.u).clip(-3, 3), atol=1e-12)
