"""Changes to the input that must not change the results."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import brute_force
from chardemand.steps import engine, fits
from chardemand.warehouse.tables import result_keys
from messy_panels import BASE, COLUMNS, NAMES, messy_panel, month_end, month_number
from warehouses import build, selecting

ESTIMATES = ["coefficients", "window_fits", "fixed_effects", "standard_errors"]


def assert_same(one, other, table, where="true", tolerance=1e-10):
    query = f"from {table} where {where} order by {', '.join(result_keys()[table])}"
    expected = other.query(query)
    assert len(expected)
    pd.testing.assert_frame_equal(one.query(query), expected, rtol=tolerance, atol=tolerance)


def moved(panel, columns, months):
    """The panel with `columns` reported that many months later, as other layouts hold them."""
    later = panel[["firm", "date", *columns]].assign(date=panel.date + pd.offsets.MonthEnd(months))
    return panel.drop(columns=columns).merge(later, how="outer", on=["firm", "date"])


def test_row_order_an_increasing_transform_and_forward_returns(messy, tmp_path):
    panel = moved(messy.panel, ["ret"], -1).sample(frac=1, random_state=0)
    panel = panel.assign(size=np.log(panel["size"]), value=panel.value**3)
    tables = [*ESTIMATES, "anomaly_decomposition", "monthly_demands", "forecasts"]
    study = messy.study | {"return_timing": "next_month"}
    other = build(tmp_path, panel, select=selecting(*tables, "verdict_paths", "verdicts"), **study)
    for table in tables:
        assert_same(other, messy.warehouse, table)

    # The logarithm groups the firms as the size does, but gives no value weights.
    premia = "effect = 'premium' and specification = 'first'"
    assert_same(other, messy.warehouse, "verdict_paths", f"{premia} and weighting = 'equal'")
    paths = f"from verdict_paths where {premia}"
    assert len(other.query(paths)) == len(messy.warehouse.query(paths)) / 2
    reasons = f"select reason like '%looks like a logarithm%' from verdicts where {premia}"
    assert other.query(reasons).all(axis=None)
    assert not messy.warehouse.query(reasons).any(axis=None)


@pytest.mark.parametrize("most_held", [1, 10**9])
def test_fitting_in_stretches_and_slices_of_months(messy, tmp_path, monkeypatch, most_held):
    monkeypatch.setattr(fits, "_MOST_HELD_CELLS", most_held)
    monkeypatch.setattr(engine, "_LEAST_SHARED_CELLS", 0)
    monkeypatch.setattr(fits, "_WINDOWS_IN_A_STRETCH", 0.4)
    monkeypatch.setattr(engine, "count_workers", lambda session: 12)
    monkeypatch.setattr(engine, "_SLICE_CELLS", 5000)
    tables = [
        "standard_errors",
        "anomaly_decomposition",
        "demand_restriction",
        "variance_shares",
        "verdict_paths",
    ]
    other = build(tmp_path, messy.panel, select=selecting(*tables), **messy.study)
    for table in tables:
        assert_same(other, messy.warehouse, table)


def test_lagged_characteristics(messy, tmp_path):
    panel = moved(messy.panel, NAMES, 1)
    other = build(
        tmp_path, panel, select="+coefficients", **messy.study, characteristics_lagged=True
    )
    assert_same(other, messy.warehouse, "coefficients")


def test_later_months_change_no_earlier_estimate_or_forecast(messy, tmp_path):
    """The panel without its last twelve months still forecasts the first of them."""
    cut = month_end(17)
    by_month = ("scores", "monthly_demands", "long_short_returns")
    select = selecting(*ESTIMATES, *by_month, "forecasts")
    shorter = build(tmp_path, messy.panel[messy.panel.date <= cut], select=select, **messy.study)
    for table in ESTIMATES:
        assert_same(shorter, messy.warehouse, table, f"window_end <= '{cut.date()}'")
    for table in by_month:
        assert_same(shorter, messy.warehouse, table, f"month <= '{cut.date()}'")
    query = "select * exclude (realized_return) from forecasts where month <= ? order by all"
    expected = messy.warehouse.query(query, month_end(18))
    assert (expected.month == month_end(18)).sum() > 100
    pd.testing.assert_frame_equal(shorter.query(query, month_end(18)), expected, atol=1e-10)


@pytest.fixture(scope="module")
def awkward(shared_build):
    """Unranked values with outliers in month 1, a constant, a copy, and an empty stretch."""
    panel = messy_panel(seed=2, n_months=44)
    panel["listed"] = panel.firm.str[1:].astype(float) / 7
    panel["twice"] = 2 * panel.value
    second_month = panel.index[(panel.date == month_end(1)) & panel["size"].notna()]
    panel.loc[second_month[3], "size"], panel.loc[second_month[4], "size"] = 1e8, -1e14
    panel = panel[~month_number(panel.date).between(24, 31)]
    newcomers = pd.DataFrame(
        [
            {"firm": f"N{firm}", "date": month_end(t), "ret": firm / 500, "size": firm + t}
            for firm in range(50)
            for t in (14, 15, 16)
        ]
    ).assign(value=1.0, rating=0.0, listed=1.0, twice=2.0)
    study = {
        **COLUMNS, "characteristics": [*NAMES, "listed", "twice"], "score_method": "none",
        "windows": [8], "estimators": ["pooled", "within", "jackknife", "recursive", "two_way"],
        "specifications": {"plain": {"characteristics": NAMES}, "all": {}},
    }  # fmt: skip
    rows, select = pd.concat([panel, newcomers]), selecting("coefficients", "window_fits")
    return panel, study, shared_build("awkward", rows, select=select, **study)


def within_estimates(warehouse, specification, end, estimator="within"):
    rows = warehouse.query(
        "select term || '_' || characteristic as name, estimate from coefficients "
        "where specification = ? and window_end = ? and estimator = ?",
        *(specification, month_end(end), estimator),
    )
    return rows.set_index("name").estimate


@pytest.mark.parametrize("end", [11, 18, 23])
def test_past_outliers_and_firms_seen_once_leave_the_within_slopes(awkward, end):
    panel, study, warehouse = awkward
    rows, terms = brute_force.observations(panel, study, "plain")
    expected = brute_force.within_slopes(brute_force.window(rows, 8, end), terms)
    assert_allclose(within_estimates(warehouse, "plain", end)[terms], expected, rtol=1e-9)


@pytest.mark.parametrize("end", [11, 12])
def test_past_outliers_leave_the_recursive_slopes(awkward, end):
    panel, study, warehouse = awkward
    rows, terms = brute_force.observations(panel, study, "plain")
    expected = brute_force.slopes(brute_force.window(rows, 8, end), terms, "recursive", 8, end)
    found = within_estimates(warehouse, "plain", end, "recursive")
    assert_allclose(found[terms], expected, rtol=1e-9)


@pytest.mark.parametrize("estimator", ["within", "jackknife", "recursive", "two_way"])
def test_constant_and_repeated_terms_are_null_and_the_rest_unmoved(awkward, estimator):
    warehouse = awkward[2]
    plain, full = (within_estimates(warehouse, name, 20, estimator) for name in ("plain", "all"))
    assert set(full.index[full.isna()]) == {"beta_listed", "eta_listed", "beta_twice", "eta_twice"}
    assert_allclose(full[plain.index], plain, rtol=1e-9)
    fits = warehouse.query(
        "select status, df_resid from window_fits where window_end = ? and estimator = ? "
        "order by specification",
        *(month_end(20), estimator),
    )
    assert fits.status.tolist() == ["collinear", "ok"]
    assert fits.df_resid.nunique() == 1


def test_an_empty_window_stops_nothing(awkward):
    warehouse = awkward[2]
    fits = warehouse.query("from window_fits where window_end = ?", month_end(32))
    assert set(zip(fits.n_obs, fits.status, strict=True)) == {(0, "too_few_observations")}
    assert within_estimates(warehouse, "plain", 32).isna().all()
    assert within_estimates(warehouse, "plain", 43).notna().all()


def test_a_late_characteristic_enters_with_its_first_covered_window(tmp_path):
    rng = np.random.default_rng(3)
    index = pd.MultiIndex.from_product([range(30), range(125)], names=["firm", "t"])
    panel = pd.DataFrame(rng.normal(size=(len(index), 4)), index, ["ret", *NAMES]).reset_index()
    panel = panel.assign(date=panel.t.map(month_end), ret=panel.ret / 20)
    panel.loc[(panel.t < 100) | (panel.firm < 10), "rating"] = np.nan
    panel.loc[rng.random(len(panel)) < 0.05, "value"] = np.nan
    specifications = {"late": {"entry": "dynamic"}, "without": {"characteristics": NAMES[:2]}}
    warehouse = build(
        tmp_path, panel, **BASE | {"specifications": specifications, "windows": [12]},
        missing_scores="zero", select=selecting(*ESTIMATES, "window_characteristics"),
    )  # fmt: skip
    # The first change is known at month 101 and first earns in 102; a window needs 12 such months.
    entry = month_end(113)
    rating = warehouse.query("from window_characteristics where characteristic = 'rating'")
    assert (rating.is_included == (rating.window_end >= entry)).all()
    assert_allclose(rating.coverage, np.where(rating.is_included, 2 / 3, 0))
    for table in ESTIMATES:
        query = (
            f"select * exclude (specification) from {table} "
            "where specification = ? and window_end < ? order by all"
        )
        late, without = (warehouse.query(query, name, entry) for name in specifications)
        assert len(late)
        pd.testing.assert_frame_equal(late, without, rtol=1e-9)
    assert within_estimates(warehouse, "late", 113).notna().sum() == 6
