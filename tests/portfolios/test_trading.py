"""Holdings, costs, performance, the forecasts' simple returns, and the decay of signals."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from chardemand.estimation.performance import max_drawdown, performance
from chardemand.export.files import export_results
from messy_panels import month_end, month_number
from sorted_study import MONTH_WITHOUT_COSTS, N_MONTHS, SORTS, sorted_panel
from sorted_tables import returns_of

KEY = ["sort", "weighting", "portfolio"]


def mean_and_t(series):
    """Newey-West by statsmodels. A month without a value is a row of zeros."""
    series = series.dropna()
    n, calendar = len(series), range(series.index.min(), series.index.max() + 1)
    rows = series.to_frame("y").assign(x=1.0).reindex(calendar, fill_value=0)
    options = {"maxlags": int(4 * (n / 100) ** (2 / 9))}
    fit = sm.OLS(rows.y, rows.x).fit(cov_type="HAC", cov_kwds=options)
    return fit.params.x, fit.tvalues.x * np.sqrt((n - 1) / n)


def test_holdings_times_returns_sum_to_the_portfolio_returns(sorted_warehouse):
    earned = sorted_panel()[["firm", "date", "ret"]].set_axis(["firm_id", "month", "ret"], axis=1)
    past = sorted_warehouse.query("from portfolio_holdings where month < ?", month_end(N_MONTHS))
    past = past.merge(earned.astype({"month": past.month.dtype}), "left")
    assert past.ret.notna().all()
    summed = past.assign(gain=past.weight * past.ret).groupby([*KEY, "month"]).gain.sum()
    returns = sorted_warehouse.table("portfolio_returns").set_index([*KEY, "month"]).simple_return
    assert set(returns.index.get_level_values("sort")) == set(SORTS)
    pd.testing.assert_series_equal(summed, returns.sort_index(), check_names=False, atol=1e-12)


def test_next_months_holdings_are_whole_and_hold_no_firm_that_has_left(sorted_warehouse):
    coming = sorted_warehouse.query("from portfolio_holdings where month >= ?", month_end(N_MONTHS))
    assert set(coming.month) == {month_end(N_MONTHS)}
    assert set(coming.sort) == set(SORTS)
    assert set(coming.firm_id) <= set(sorted_panel().query(f"month == {N_MONTHS - 1}").firm)
    totals = coming.groupby(KEY).weight.sum()
    is_spread = totals.index.get_level_values("portfolio").str.endswith("high_minus_low")
    assert_allclose(totals, ~is_spread, atol=1e-12)


def test_an_export_has_the_last_holdings_only(sorted_warehouse, tmp_path):
    export_results(sorted_warehouse.path, tmp_path, "parquet")
    written = pd.read_parquet(tmp_path / "portfolio_holdings.parquet")
    last = sorted_warehouse.query(
        "from portfolio_holdings where month = ? order by all", month_end(N_MONTHS)
    )
    assert len(last) > 1000
    assert_allclose(written.weight, last.weight, atol=1e-15)


def test_no_table_has_a_row_for_each_cohort_firm_and_month(sorted_warehouse):
    columns = sorted_warehouse.query(
        "select table_name, column_name from duckdb_columns() semi join duckdb_tables() "
        "using (table_oid)"
    )
    by_table = columns.groupby("table_name").column_name.agg(set)
    of_cohorts = [names for names in by_table if "formed_index" in names]
    assert of_cohorts
    assert not any(names >= {"firm_key", "month_index"} for names in of_cohorts)
    assert "portfolio_holdings" not in by_table


def test_a_flat_cost_is_paid_on_twice_the_turnover(demo):
    rows = demo.table("portfolio_returns")
    assert rows.net_return.notna().mean() > 0.9
    assert_allclose(rows.net_return, rows.simple_return - 0.002 * 2 * rows.turnover, atol=1e-14)


def test_costs_that_cannot_be_used_are_counted(sorted_warehouse):
    costs = sorted_panel().query("is_scored").cost
    issues = sorted_warehouse.table("input_issues").set_index("issue").n_rows
    assert issues["missing_trading_cost"] == costs.isna().sum()
    assert issues["impossible_trading_cost"] == (costs < 0).sum()
    unpriced = returns_of(sorted_warehouse, "deciles").query(f"month == {MONTH_WITHOUT_COSTS + 1}")
    assert unpriced.turnover.notna().all() and unpriced.net_return.isna().all()


@pytest.mark.parametrize("sort", ["nyse", "six_months", "june_size_value"])
def test_performance_and_compounded_values_equal_pandas(sorted_warehouse, sort):
    found = sorted_warehouse.table("portfolio_performance").set_index(KEY).loc[sort]
    by_portfolio = returns_of(sorted_warehouse, sort).groupby(KEY[1:])
    assert len(found) == len(by_portfolio)
    for key, rows in by_portfolio:
        months = rows.droplevel(KEY[1:])
        gross, traded = months.simple_return, months.dropna(subset="turnover")
        values = np.r_[1, (1 + gross).cumprod()]
        assert_allclose(months.gross_value, values[1:], rtol=1e-10)
        assert_allclose(months.net_value, (1 + months.net_return.fillna(gross)).cumprod(), 1e-10)
        expected = [
            len(months),
            months.n_firms.mean(),
            *mean_and_t(gross),
            gross.mean() / gross.std() * np.sqrt(12),
            max(1 - values[at:].min() / peak for at, peak in enumerate(values)),
            traded.turnover.mean(),
            *mean_and_t(months.net_return),
            traded.simple_return.sum() / (2 * traded.turnover.sum()),
        ]
        assert_allclose(found.loc[key], expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("returns", "drawdown"), [([0.1, 0.2], 0), ([-0.5, 1, -0.2], 0.5), ([0.1, -1.5, -3], 1)]
)
def test_a_drawdown_counts_from_the_start_and_ends_at_ruin(returns, drawdown):
    assert max_drawdown(np.array(returns)) == pytest.approx(drawdown)


@pytest.mark.parametrize("turnover", [[np.nan, 1e-17, 0], [np.nan] * 3])
def test_a_portfolio_that_never_trades_has_no_break_even_cost(turnover):
    returns, unknown = np.array([0.01, 0.02, 0.04]), np.full(3, np.nan)
    record = performance(np.arange(3), returns, np.array(turnover), unknown, None)
    assert np.isnan([record["break_even_cost"], record["net_return"], record["net_t_stat"]]).all()


def test_the_forecasts_portfolio_earns_simple_returns_and_bears_a_total_loss(sorted_warehouse):
    fit = "specification = 'baseline' and window_months = 12 and estimator = 'pooled'"
    rows = sorted_warehouse.query(f"select *, firm_id as firm from forecasts where {fit}")
    rows = rows.assign(month=month_number(rows.month)).merge(sorted_panel().dropna(subset="ret"))
    assert (rows.ret == -1).any()
    by_month = rows.expected_return.round(13).groupby(rows.month)
    is_high = (by_month.rank() - 0.5) / by_month.transform("size") > 0.5
    legs = rows.groupby([is_high, "month"]).ret.mean()
    found = sorted_warehouse.query(f"from forecast_summary where {fit}").iloc[0]
    expected = mean_and_t(legs.loc[True] - legs.loc[False])
    assert_allclose([found.simple_return, found.simple_t_stat], expected, rtol=1e-9)


@pytest.mark.filterwarnings("ignore:An input array is constant")
@pytest.mark.parametrize("horizon", [1, 2, 12])
@pytest.mark.parametrize("name", ["value", "rating"])
def test_decay_equals_pandas(sorted_warehouse, name, horizon):
    scores = sorted_warehouse.query("from scores where characteristic = ?", name)
    levels = scores.pivot_table("score", "firm_id", month_number(scores.month))
    returns = sorted_panel().pivot(index="firm", columns="month", values="ret")
    found = sorted_warehouse.query(
        "from signal_decay where characteristic = ? and horizon_months = ?", name, horizon
    ).set_index("signal")
    for signal, values in {"level": levels, "change": levels.diff(axis=1).round(12)}.items():
        monthly = returns.corrwith(values.shift(horizon, axis=1), method="spearman")
        mean, t_stat = mean_and_t(monthly)
        expected = [monthly.count(), mean, mean / t_stat, t_stat]
        assert_allclose(found.loc[signal, "n_months":].astype(float), expected, rtol=1e-9)


def test_decay_finds_little_where_returns_are_noise(sorted_warehouse):
    t_stats = sorted_warehouse.table("signal_decay").t_stat
    assert t_stats.count() == 4 * 2 * 12
    assert (t_stats.abs() > 2).mean() < 0.15
