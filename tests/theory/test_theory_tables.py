"""The theory's tables on an awkward panel, under every kind of specification."""

import numpy as np
import pandas as pd
import pytest
from dense_portfolio import dense_weights
from numpy.testing import assert_allclose

from chardemand.settings import Settings
from chardemand.steps.nonlinear import fit_nonlinear
from chardemand.steps.optimal_weights import optimal_weights
from chardemand.study import Study
from chardemand.theory import Economy, simulate

EARLY = ["a", "b"]
SPECIFICATIONS = {
    "first": {"characteristics": EARLY},
    "second": {"characteristics": EARLY, "identity": "second"},
    "synchronous": {"characteristics": EARLY, "timing": "synchronous"},
    "levels": {"characteristics": EARLY, "changes": False},
    "dynamic": {"entry": "dynamic"},
    "only_late": {"characteristics": ["late"], "entry": "dynamic"},
}
WINDOW = ["specification", "window_months", "window_end"]


@pytest.fixture(scope="module")
def warehouse(shared_build):
    traits = {"a": {}, "b": {}, "late": {"first_month": 22}}
    economy = {"firms": 50, "months": 40, "entry_rate": 0.04, "exit_rate": 0.04}
    simulation = simulate(Economy.parse({**economy, "characteristics": traits}))
    panel = simulation.panel.to_pandas()
    random = np.random.default_rng(0)
    panel["b"] = panel["b"].mask(random.random(len(panel)) < 0.08)
    study = {
        **simulation.study(),
        "score_method": "midrank",
        "specifications": SPECIFICATIONS,
        "windows": [2, 12, 24],
        "estimators": ["within"],
        "standard_errors": [],
        "extras": ["spline", "optimal_weights"],
        "risk_aversion": 3,
        "budget": 0.5,
    }
    select = "+int_nonlinear_fits+ +optimal_weights +coefficients +window_fits "
    select += "+fixed_effect_quantiles +scores +window_members"
    return shared_build("theory", panel[random.random(len(panel)) > 0.03], select=select, **study)


@pytest.fixture(scope="module")
def returns(warehouse):
    panel = pd.read_parquet(warehouse.path.with_name("panel.parquet"))
    prices = panel.astype({"month": "datetime64[us]"}).pivot(index="month", columns="firm_id")[
        "price"
    ]
    return np.log(prices).diff()


def wide_scores(warehouse, names):
    scores = warehouse.table("scores")
    return [
        scores[scores["characteristic"] == name].pivot(index="month", columns="firm_id")["score"]
        for name in names
    ]


def test_fits_cover_the_januaries_and_the_last_window(warehouse):
    windows = warehouse.table("window_fits")[WINDOW]
    wanted = windows[
        (windows["window_end"].dt.month == 1) | (windows["window_end"] == "2003-04-30")
    ]
    fits = warehouse.table("nonlinear_fits")

    for model in ("linear", "spline"):
        assert (
            fits[fits["model"] == model][WINDOW].to_numpy().tolist() == wanted.to_numpy().tolist()
        )
    assert fits.query("window_end == '2003-04-30'")["out_of_sample_r2"].isna().all()


def test_the_linear_model_is_the_within_fit(warehouse):
    fits = warehouse.query(
        "select ours.*, fits.r2 as within_r2, fits.n_obs as within_n, effects.std_dev "
        "from nonlinear_fits as ours "
        "join window_fits as fits using (specification, window_months, window_end) "
        "join fixed_effect_quantiles as effects using (specification, window_months, window_end) "
        "where model = 'linear' and ours.status = 'ok'"
    )
    assert set(fits["specification"]) == set(SPECIFICATIONS)
    assert (fits["n_obs"] == fits["within_n"]).all()
    assert_allclose(fits["r2"], fits["within_r2"], atol=1e-9)
    assert_allclose(fits["fixed_effect_std_dev"], fits["std_dev"], atol=1e-9)


def test_linear_curves_are_the_slopes_of_the_characteristics_that_each_window_fits(warehouse):
    keys = [*WINDOW, "characteristic"]
    slopes = warehouse.table("coefficients").pivot(index=keys, columns="term")["estimate"]
    slopes = slopes.reset_index().merge(warehouse.table("nonlinear_fits")[WINDOW].drop_duplicates())
    curves = warehouse.query("select * from demand_curves where model = 'linear' and score = -1.5")
    both = slopes.merge(curves, how="outer", on=keys)
    is_second = both["specification"] == "second"
    past = both["eta"] - both["beta"] * is_second

    assert 0 < (both["characteristic"] == "late").sum() < (both["specification"] == "dynamic").sum()
    assert_allclose(both["past_demand"], -1.5 * past, atol=1e-9)
    assert_allclose(both["current_demand"], -1.5 * (past.fillna(0) + both["beta"]), atol=1e-9)


def test_out_of_sample_r2_equals_a_loop_over_the_next_year(warehouse, returns):
    scores = wide_scores(warehouse, EARLY)
    where = "specification = 'first' and window_months = 12 and window_end = '2002-01-31'"
    slopes = warehouse.query(f"from coefficients where {where}")
    slopes = slopes.set_index(["term", "characteristic"])["estimate"]
    residuals = returns - sum(
        slopes["beta", name] * score.shift(1) + slopes["eta", name] * score.diff().shift(1)
        for name, score in zip(EARLY, scores, strict=True)
    )
    errors = residuals.loc["2002-02":"2003-01"] - residuals.loc["2001-02":"2002-01"].mean()
    expected = 1 - (errors**2).sum().sum() / (returns[errors.notna()] ** 2).sum().sum()

    found = warehouse.query(f"from nonlinear_fits where {where} and model = 'linear'")
    assert found["out_of_sample_r2"].item() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("specification", "length", "names"),
    [
        *((name, 12, EARLY) for name in ("first", "second", "synchronous", "levels")),
        ("first", 2, EARLY),
        ("dynamic", 12, [*EARLY, "late"]),
        ("dynamic", 24, EARLY),
    ],
)
def test_optimal_weights_equal_a_dense_solve(warehouse, returns, specification, length, names):
    where = f"specification = '{specification}' and window_months = {length}"
    members = warehouse.query(f"from window_members where {where} and window_end = '2003-04-30'")
    scores = warehouse.table("scores").pivot(index=["month", "firm_id"], columns="characteristic")
    scores = scores["score"][names]
    scores = scores.fillna(0) if specification == "dynamic" else scores.dropna()
    slopes, residuals = [], []
    for month, firms in members.groupby("month")["firm_id"]:
        design = scores.loc[month - pd.offsets.MonthEnd()].reindex(firms).dropna().assign(one=1)
        earned = returns.loc[month, design.index]
        fit = np.linalg.lstsq(design, earned)[0]
        slopes.append(fit[:-1])
        residuals.append(earned - design @ fit)
    residuals, latest = pd.concat(residuals), scores.loc[pd.Timestamp("2003-04-30")]
    own = residuals.groupby("firm_id").agg(["var", "count"]).query("count >= 6")["var"]
    variances = own.reindex(latest.index).fillna(residuals.var()).to_numpy()
    moments = np.mean(slopes, axis=0), np.cov(np.transpose(slopes))
    weights, delta = dense_weights(latest.to_numpy(), *moments, variances, aversion=3, budget=0.5)

    found = warehouse.query(f"from optimal_weights where {where} order by firm_id")

    assert list(found["firm_id"]) == list(latest.index)
    assert_allclose(found["weight"], weights, atol=1e-9)
    assert_allclose(found["constant_part"], delta / (3 * variances), atol=1e-9)
    assert_allclose(found["constant_part"] + found["characteristic_part"], weights, atol=1e-9)


def test_a_window_with_no_characteristic_gets_null_weights(warehouse):
    weights = warehouse.query("from optimal_weights where specification = 'only_late'")
    assert weights.groupby("window_months")["weight"].count().gt(0).to_dict() == {
        2: True,
        12: True,
        24: False,
    }


def test_extras_that_are_off_read_no_data():
    study = Study(Settings(), source={})
    assert len(fit_nonlinear(study, None, None, None)) == 0
    assert len(optimal_weights(study, *[None] * 6)) == 0
