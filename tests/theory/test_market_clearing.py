import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from chardemand.errors import InputError
from chardemand.theory import (
    Economy,
    clearing_prices,
    demand_curve,
    demand_elasticity,
    expected_dispersion,
    scaled_demands,
    simulate,
)
from chardemand.theory.trading import trade

SHAPES = {
    "linear": lambda c: c,
    "quadratic": lambda c: c**2 / 2,
    "s_shaped": lambda c: np.tanh(2 * c),
}

traits = st.fixed_dictionaries(
    {
        "taste": st.floats(-0.5, 0.5),
        "persistence": st.floats(0, 1),
        "first_month": st.integers(1, 4),
    }
)
economies = st.fixed_dictionaries(
    {
        "agents": st.integers(1, 12),
        "firms": st.integers(15, 60),
        "characteristics": st.dictionaries(st.sampled_from("abcdef"), traits, min_size=1),
        "months": st.just(6),
        "seed": st.integers(0, 1000),
        "demand": st.sampled_from(["linear", "nonlinear", "mean_variance"]),
        "price_slope": st.floats(0.5, 3),
        "entry_rate": st.floats(0, 0.2),
        "exit_rate": st.floats(0, 0.1),
        "delisting_rate": st.floats(0, 0.05),
        "price_bounce": st.floats(0, 0.1),
    }
).map(Economy.parse)


@settings(max_examples=40)
@given(economies)
def test_demand_equals_supply_in_every_month(economy):
    for market in trade(economy):
        agents = market.demands
        total = sum(
            wealth * demand_curve(np.exp(market.log_prices), appeal, slope)
            for wealth, appeal, slope in zip(
                agents.wealth, agents.appeal, agents.slopes, strict=True
            )
        )
        assert_allclose(total, market.supply, rtol=0, atol=1e-12)


@settings(max_examples=40)
@given(economies)
def test_both_identities_hold_in_the_saved_tables(economy):
    simulation = simulate(economy)
    panel = simulation.panel.to_pandas()
    truth = simulation.true_demands.to_pandas()

    def wide(table, column):
        grid = table.pivot(index="month", columns="firm_id", values=column)
        return grid.reindex(index=panel["month"].unique(), columns=panel["firm_id"].unique())

    returns = np.log(wide(panel, "price")).diff()
    shocks = simulation.true_shocks.to_pandas()
    first = second = wide(shocks, "alpha") + wide(shocks, "epsilon")
    for name, shape in zip(economy.characteristics, economy.shapes, strict=True):
        scores = SHAPES[shape](wide(panel, name).fillna(0))
        now, before = scores.shift(1), scores.shift(2, fill_value=0)
        slopes = truth[truth["characteristic"] == name].set_index("month")
        beta, eta = slopes["beta"], slopes["eta"]
        first = first + now.mul(beta, axis=0) + (now - before).mul(eta, axis=0)
        second = second + before.mul(beta, axis=0) + (now - before).mul(beta + eta, axis=0)
        assert_allclose(np.diff(eta), beta[:-1], rtol=0, atol=1e-12)

    assert returns.count().sum() == len(shocks) > 0
    assert_allclose(first, returns, rtol=0, atol=1e-12)
    assert_allclose(second, returns, rtol=0, atol=1e-12)


def test_clearing_prices_agree_with_a_root_finder_though_one_agent_chases_prices():
    random = np.random.default_rng(0)
    wealth, slopes = np.array([3, 1, 0.5]), np.array([1, 0.5, -0.8])
    appeal, supply = random.normal(2, 1, (3, 5)), random.normal(1, 1, 5)

    def excess(price, firm):
        return wealth @ (appeal[:, firm] - slopes * np.log(price)) - supply[firm]

    roots = [brentq(excess, 1e-3, 1e4, args=(firm,)) for firm in range(5)]
    assert_allclose(clearing_prices(wealth, slopes, appeal, supply), roots, rtol=1e-10)


def test_a_scaled_demand_is_the_log_price_of_one_unit_of_score():
    wealth, slopes, tastes = [2, 1], [1, 0.5], np.array([[0.1, -0.2], [0.3, 0.0]])
    assert_allclose(scaled_demands(wealth, slopes, tastes), [0.2, -0.16])
    assert_allclose(np.log(clearing_prices(wealth, slopes, tastes, 0)), [0.2, -0.16])


def test_the_elasticity_is_the_slope_of_log_demand_on_log_price():
    prices, step = np.array([0.5, 1, 4]), 1e-6
    up, down = (np.log(demand_curve(prices * np.exp(move), 3, 0.5)) for move in (step, -step))
    assert_allclose(demand_elasticity(prices, 3, 0.5), (down - up) / (2 * step), rtol=1e-7)
    assert_allclose(demand_curve([1, np.e]), [2, 1])
    assert demand_elasticity(1, appeal=0) == np.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: clearing_prices([1, 2], [1, -0.5], [[1], [1]], 1), "does not slope down"),
        (lambda: scaled_demands([1, 2], [1, -1], [[1], [1]]), "sum to -1"),
        (lambda: clearing_prices([1, 2], 1, [[1, 1]], 1), r"`appeal` has shape \(1, 2\)"),
        (lambda: clearing_prices([1], 1, [[1, 1]], [1, 2, 3]), "`supply` has shape"),
        (lambda: clearing_prices([-1], 1, [[1]], 1), "`wealth` holds -1"),
        (lambda: demand_curve([1, 0]), "`price` holds 0"),
        (lambda: demand_curve(np.nan), "missing or infinite"),
        (lambda: demand_curve("abc"), "array of numbers"),
        (lambda: expected_dispersion([0, 0], [[1, 2], [2, 1]], 12), "negative eigenvalue"),
        (lambda: expected_dispersion([0, 0], [1, -1], 12), "below 0"),
        (lambda: expected_dispersion([0, 0], [1, 1], 0), "`months`"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("months", [1, 12, 60])
def test_expected_dispersion_agrees_with_simulated_samples(months):
    random = np.random.default_rng(1)
    means, loadings = random.normal(0.01, 0.01, 6), random.normal(0.02, 0.03, (6, 6))
    covariance = loadings @ loadings.T
    draws = random.multivariate_normal(means, covariance, (10_000, months))
    dispersions = draws.mean(axis=1).var(axis=1)
    standard_error = dispersions.std() / np.sqrt(len(dispersions))
    assert expected_dispersion(means, covariance, months) == pytest.approx(
        dispersions.mean(), abs=3 * standard_error
    )


def test_variances_stand_for_a_diagonal_covariance():
    means, variances = [0.01, 0.02, 0.0], [0.01, 0.04, 0.02]
    dense = expected_dispersion(means, np.diag(variances), 12)
    assert expected_dispersion(means, variances, 12) == pytest.approx(dense, rel=1e-12)
