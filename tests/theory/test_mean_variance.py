import tracemalloc

import numpy as np
import pytest
from dense_portfolio import dense_weights
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from chardemand.errors import InputError
from chardemand.theory import mean_variance_weights
from chardemand.theory.beliefs import estimate_beliefs


def beliefs(seed, n_firms, n_scores, rank):
    random = np.random.default_rng(seed)
    root = random.normal(0, 0.02, (n_scores, rank))
    scores = random.standard_normal((n_firms, n_scores))
    return (
        scores,
        random.normal(0, 0.005, n_scores),
        root @ root.T,
        random.uniform(0.002, 0.03, n_firms),
    )


@given(
    seed=st.integers(0, 1000),
    n_firms=st.integers(1, 60),
    n_scores=st.integers(1, 8),
    rank=st.integers(0, 8),
    aversion=st.floats(0.5, 50),
    budget=st.floats(-2, 2),
)
def test_weights_and_their_parts_equal_a_dense_solve(
    seed, n_firms, n_scores, rank, aversion, budget
):
    scores, expected, covariance, variances = given_beliefs = beliefs(seed, n_firms, n_scores, rank)
    weights, delta = dense_weights(*given_beliefs, aversion, budget)
    f1 = delta / (aversion * variances)
    f2 = np.outer(1 / (aversion * variances), expected - aversion * covariance @ scores.T @ weights)

    portfolio = mean_variance_weights(*given_beliefs, aversion, budget)

    assert_allclose(portfolio.weights, weights, rtol=0, atol=1e-11)
    assert portfolio.weights.sum() == pytest.approx(budget, abs=1e-11)
    assert_allclose(portfolio.constant_part, f1, rtol=0, atol=1e-11)
    assert_allclose(portfolio.loadings, f2, rtol=0, atol=1e-11)
    assert_allclose(portfolio.weights, f1 + (scores * f2).sum(axis=1), rtol=0, atol=1e-11)


def test_a_hundred_thousand_firms_need_no_square_matrix():
    scores, expected, covariance, variances = given_beliefs = beliefs(0, 100_000, 10, 10)
    tracemalloc.start()
    weights = mean_variance_weights(*given_beliefs).weights
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    assert peak < 4 * scores.nbytes
    assert weights.sum() == pytest.approx(1, abs=1e-9)
    # At the optimum every firm has the same marginal utility.
    risk = scores @ (covariance @ (scores.T @ weights)) + variances * weights
    assert np.ptp(scores @ expected - 5 * risk) < 1e-12


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"residual_variances": 0}, "`residual_variances` holds 0"),
        ({"risk_aversion": -1}, "`risk_aversion`"),
        ({"expected_slopes": [1, 2]}, "`expected_slopes` has shape"),
        ({"slope_covariance": [[-1]]}, "negative eigenvalue"),
        ({"scores": [1, 2]}, "`scores` has shape"),
    ],
)
def test_impossible_beliefs_are_refused(change, message):
    good = {"scores": [[1], [2]], "expected_slopes": [0], "slope_covariance": [[1]]}
    with pytest.raises(InputError, match=message):
        mean_variance_weights(**{**good, "residual_variances": 1, **change})


def test_no_beliefs_come_from_one_month_or_from_returns_without_risk():
    random = np.random.default_rng(0)
    firms, scores = np.arange(20), random.standard_normal((20, 2))
    noisy = (firms, random.standard_normal(20), scores)
    exact = (firms, 0.01 + scores @ [0.1, 0.2], scores)
    too_thin = tuple(part[:3] for part in noisy)

    assert estimate_beliefs([noisy, noisy]) is not None
    assert estimate_beliefs([noisy, too_thin]) is None
    assert estimate_beliefs([exact, exact]) is None
