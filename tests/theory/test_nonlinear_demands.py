"""Each model recovers known demands. Curves are judged between the scores -2 and 2."""

import importlib.util

import numpy as np
import pytest
from numpy.testing import assert_allclose

from chardemand.nonlinear import rows as rows_module
from chardemand.nonlinear.assessment import GRID, assess
from chardemand.nonlinear.rows import Rows
from chardemand.theory import Economy, simulate
from warehouses import missing

MODELS = ["spline", "trees", "network"]
TRAITS = {
    "bowl": {"taste": 0.05, "shape": "quadratic"},
    "step": {"taste": 0.08, "shape": "s_shaped"},
    "line": {"taste": -0.04, "shape": "linear"},
    "idle": {"taste": 0, "taste_volatility": 0, "shape": "linear"},
}
SHAPES = {"bowl": lambda c: c**2 / 2, "step": lambda c: np.tanh(2 * c), "line": lambda c: c}
MIDDLE = np.abs(GRID) <= 2
# A window of 60 months, with a year after it.
WINDOW = "window_end = '2006-01-31'"


@pytest.fixture(scope="module", autouse=True)
def _extras():
    if not all(importlib.util.find_spec(name) for name in ("sklearn", "jax", "optax")):
        missing("the trees and network extras")


@pytest.fixture(scope="module")
def simulation():
    settings = {"firms": 300, "months": 85, "demand": "nonlinear", "characteristics": TRAITS}
    return simulate(Economy.parse(settings))


@pytest.fixture(scope="module")
def warehouse(shared_build, simulation):
    study = {**simulation.study(), "windows": [60], "extras": MODELS}
    select = "+int_nonlinear_fits+"
    return shared_build("nonlinear", simulation.panel.to_pandas(), select=select, **study)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", SHAPES)
def test_past_demand_has_the_true_shape_and_scale(warehouse, simulation, model, name):
    truth = simulation.true_demands.to_pandas().astype({"month": str})
    eta = truth.query("characteristic == @name and '2001-02' < month < '2006-02'")["eta"].mean()
    curve = warehouse.query(
        f"select score, past_demand from demand_curves where {WINDOW} "
        "and model = ? and characteristic = ? and abs(score) <= 2 order by score",
        model,
        name,
    )
    true_curve = eta * SHAPES[name](curve["score"])

    assert len(curve) == 17
    assert np.corrcoef(true_curve, curve["past_demand"])[0, 1] > 0.98
    assert np.polyfit(true_curve, curve["past_demand"], 1)[0] == pytest.approx(1, abs=0.15)
    assert curve["past_demand"][8] == 0


@pytest.mark.parametrize("model", MODELS)
def test_each_model_beats_the_linear_one_out_of_sample(warehouse, model):
    fits = warehouse.query(f"select * from nonlinear_fits where {WINDOW}").set_index("model")
    assert fits["out_of_sample_r2"][model] > fits["out_of_sample_r2"]["linear"] + 0.05


@pytest.mark.parametrize("model", MODELS)
def test_an_irrelevant_characteristic_ranks_last(warehouse, model):
    ranked = warehouse.query(
        f"select * from demand_importance where {WINDOW} and model = ? order by importance", model
    )
    assert ranked["characteristic"][0] == "idle"
    assert ranked["importance"][0] < ranked["importance"][1] / 5


def linear_rows(n_firms=250, n_months=60, *, changes=True):
    """β = 0.01 and η = 0.05 for the first of four scores, and nothing for the others."""
    random = np.random.default_rng(0)
    scores = [random.standard_normal((n_firms, 4))]
    for _ in range(n_months):
        scores.append(0.8 * scores[-1] + 0.6 * random.standard_normal((n_firms, 4)))
    scores = np.stack(scores, axis=1)
    current, past = scores[:, 1:].reshape(-1, 4), scores[:, :-1].reshape(-1, 4)
    firms, months = np.divmod(np.arange(len(current)), n_months)
    outcome = random.normal(0, 0.02, n_firms)[firms] + random.normal(0, 0.05, len(firms))
    outcome += 0.06 * current[:, 0] - 0.05 * past[:, 0] * changes
    return Rows(firms, months, outcome, current, past if changes else None)


def assessed(model, rows, agents=16):
    return assess(model, rows, rows.take(slice(0)), agents)


@pytest.mark.parametrize("model", MODELS)
def test_linear_demands_give_straight_curves(model):
    effects = assessed(model, linear_rows()).effects
    assert_allclose(effects[0].current_demand[MIDDLE], 0.06 * GRID[MIDDLE], atol=0.01)
    assert_allclose(effects[0].past_demand[MIDDLE], 0.05 * GRID[MIDDLE], atol=0.01)
    assert_allclose(effects[1].past_demand[MIDDLE], 0, atol=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_levels_alone_give_one_curve_and_the_same_fit_every_time(model):
    rows = linear_rows(n_months=24, changes=False)
    once, again = assessed(model, rows, agents=8), assessed(model, rows, agents=8)

    assert_allclose(once.effects[0].current_demand[MIDDLE], 0.06 * GRID[MIDDLE], atol=0.015)
    assert np.isnan(once.effects[0].past_demand).all()
    assert (once.r2, once.effects[0].importance) == (again.r2, again.effects[0].importance)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("n_firms", "n_months"), [(0, 5), (50, 1), (1, 5), (4, 2)])
def test_a_thin_window_gets_a_status(model, n_firms, n_months):
    assessment = assessed(model, linear_rows(n_firms, n_months))
    assert (assessment.status, assessment.r2) == ("too_few_observations", None)


@pytest.mark.parametrize("model", ["spline", "trees"])
def test_constant_and_two_valued_scores_do_no_harm(model):
    rows = linear_rows(100, 24)

    def coarsen(scores):
        return np.column_stack([scores[:, 0], rows.firms, scores[:, 2] > 1, 0 * scores[:, 3]])

    assessment = assessed(model, rows.with_scores(coarsen))

    assert (assessment.status, list(assessment.effects)) == ("collinear", [0, 2])
    assert_allclose(assessment.effects[0].past_demand[MIDDLE], 0.05 * GRID[MIDDLE], atol=0.02)
    # The second score is 0 or 1, with a standard deviation near 0.37.
    assert list(GRID[~np.isnan(assessment.effects[2].past_demand)]) == list(np.arange(-1, 6) / 4)


def test_a_return_that_never_varies_has_no_r2():
    rows = linear_rows(30, 12)
    flat = Rows(rows.firms, rows.months, np.full(len(rows), 0.1), rows.current, rows.past)
    assessment = assessed("spline", flat)
    assert assessment.r2 is None and assessment.effects[0].importance is None


def test_the_spline_equals_a_dummy_variable_fit_on_scipys_natural_splines(monkeypatch):
    from scipy.interpolate import CubicSpline

    monkeypatch.setattr(rows_module, "_CHUNK_CELLS", 1000)
    rows = linear_rows(30, 20).with_scores(lambda scores: 3 + 2 * scores[:, :2])
    rows = rows.take(np.random.default_rng(1).random(len(rows)) < 0.8)
    columns = [np.eye(30)[rows.firms]]
    for position in range(2):
        shares = [0.025, 0.25, 0.5, 0.75, 0.975]
        knots = np.quantile(rows.current[:, position], shares, method="nearest")
        cardinal = CubicSpline(knots, np.eye(5)[:, 1:], bc_type="natural")
        for scores in (rows.current, rows.past):
            inside = scores[:, position].clip(knots[0], knots[-1])
            beyond = (scores[:, position] - inside)[:, None]
            columns.append(cardinal(inside) + beyond * cardinal(inside, 1))
    slopes, squares = np.linalg.lstsq(np.hstack(columns), rows.outcome)[:2]
    total = np.linalg.lstsq(columns[0], rows.outcome)[1]

    assessment = assessed("spline", rows)

    assert assessment.r2 == pytest.approx(1 - squares[0] / total[0], abs=1e-9)
    assert assessment.fixed_effect_std_dev == pytest.approx(slopes[:30].std(ddof=1), abs=1e-9)
