"""Summary statistics, persistence and correlations, against pandas."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from chardemand.estimation.descriptives import describe, pairwise_correlations
from chardemand.settings import load_settings
from chardemand.steps.characteristic_statistics import characteristic_statistics
from chardemand.study import Study
from sorted_study import CHARACTERISTICS, sorted_panel


@pytest.mark.filterwarnings("ignore:An input array is constant")
@pytest.mark.parametrize("name", CHARACTERISTICS)
def test_the_summary_equals_pandas(sorted_warehouse, name):
    values = sorted_panel().query("is_scored").pivot(index="firm", columns="month", values=name)
    by_month = values.describe(percentiles=[0.1, 0.5, 0.9]).drop(["min", "max"])
    persistence = [
        values.corrwith(values.shift(lag, axis=1), method="spearman").mean() for lag in (1, 12)
    ]
    found = sorted_warehouse.table("characteristic_summary").set_index("characteristic")
    assert_allclose(found.loc[name], [*by_month.mean(axis=1), *persistence], rtol=1e-12, atol=1e-14)


def test_correlations_equal_pandas(sorted_warehouse):
    scores = sorted_warehouse.table("scores").pivot_table(
        "score", ["month", "firm_id"], "characteristic"
    )
    expected = scores.groupby("month").corr().groupby(level=1).mean()
    found = sorted_warehouse.table("characteristic_correlations").pivot_table(
        "score_correlation", "characteristic", "other_characteristic"
    )
    assert_allclose(found, expected, atol=1e-12)


def test_columns_that_are_empty_constant_or_far_from_zero():
    values = np.random.default_rng(1).normal(size=(9, 5))
    values[:, 0], values[1:, 1], values[:, 2] = np.nan, np.nan, 0.1
    values[:, 3] += 1e8
    frame = pd.DataFrame(values)
    expected = frame.describe(percentiles=[0.1, 0.5, 0.9]).drop(["min", "max"])
    expected.loc["count", 0] = np.nan
    assert_allclose(describe(values), expected, atol=1e-7)
    assert_allclose(pairwise_correlations(values), frame.corr(), atol=1e-7)


@pytest.mark.parametrize(("extras", "n_rows"), [([], 0), (["characteristic_summary"], 3)])
def test_without_sorts_the_summary_is_built_only_on_request(extras, n_rows):
    settings = load_settings({"characteristics": CHARACTERISTICS, "extras": extras})
    columns = ", ".join(f"i as {kind}_{k}" for kind in ("raw", "score") for k in (1, 2, 3))
    with duckdb.connect() as session:
        rows = session.sql(
            f"select 1 as month_index, i as firm_key, true as is_scored, {columns} "
            "from range(5) as firms (i)"
        )
        found = characteristic_statistics(session, Study(settings, {}), rows, rows)
    assert found["p50"].drop_null().to_pylist() == [2] * n_rows
