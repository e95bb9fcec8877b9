"""Seeded properties of the numerical core, without dbt."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter

from chardemand.estimation.cross_sections import fit_cross_section, restriction_gap
from chardemand.estimation.least_squares import solve
from chardemand.estimation.moments import FirmRows, merge, moments_of, rolling
from chardemand.estimation.robust import NULL_REASONS, RobustErrors, influence_sums, robust_errors
from chardemand.estimation.rolling_window import RollingWindow
from chardemand.estimation.window_rows import WindowRows

seeds = st.integers(0, 2**32 - 1)
ESTIMATORS = ("pooled", "within", "jackknife", "recursive", "two_way")


def roll(values, weights, length=None, estimators=ESTIMATORS):
    """The last window's fits and rows, from dense arrays (months, q, firms) and (months, firms)."""
    length, (_, width, n_firms) = length or len(values), values.shape
    rows = WindowRows(length, width, n_firms, is_weighted=not np.isin(weights, (0, 1)).all())
    halves = (length - length // 2, length // 2)
    roller = RollingWindow(length, halves, rows)

    def firm_means(n_months, end):
        months = slice(max(end - n_months + 1, 0), end + 1)
        totals = weights[months].sum(axis=0)
        firms = np.flatnonzero(totals)
        sums = np.einsum("tqn,tn->nq", values[months], weights[months])
        return FirmRows(firms, totals[firms], sums[firms] / totals[firms, None])

    for month in range(len(values)):
        own, means = firm_means(1, month), {n: firm_means(n, month) for n in {length, *halves}}
        roller.add(month, own, moments_of(own.values, own.weights), means)
        # Every window is fitted, since each hands sums on to the next.
        if month >= length - 1:
            window = roller.latest(np.ones(width - 1, dtype=bool))
            fits = {name: window.fit(name) for name in estimators}
    return fits, rows


def errors_of(fits, rows, *kinds):
    """By estimator, the errors of the first kind."""
    estimates = np.array([fit.estimates for fit in fits.values()])
    found = robust_errors(list(influence_sums(rows, fits.values(), kinds)), estimates, kinds)
    by_fit = zip(found.std_errors[:, 0], found.df[:, 0], found.reasons[:, 0], strict=True)
    return {name: RobustErrors(*errors) for name, errors in zip(fits, by_fit, strict=True)}


@given(seeds, st.integers(1, 9), st.integers(0, 20))
def test_rolling_moments_equal_those_of_the_windows_rows(seed, length, more_months):
    rng = np.random.default_rng(seed)
    months = [rng.normal(size=(rng.integers(1, 6), 3)) for _ in range(length + more_months)]
    months[0][0, 0] = 1e12
    windows = list(rolling([moments_of(rows) for rows in months], length, merge))
    assert len(windows) == more_months + 1
    for start, found in list(enumerate(windows))[1:]:
        rows = np.vstack(months[start : start + length])
        centred = rows - rows.mean(axis=0)
        assert_allclose(found.cross, centred.T @ centred, atol=1e-11)


@given(seeds, st.integers(2, 8))
def test_a_term_that_earlier_ones_explain_is_left_out_at_any_scale(seed, n_terms):
    rng = np.random.default_rng(seed)
    rows = rng.normal(size=(40, n_terms + 1))
    repeated = rng.integers(2, n_terms + 1)
    rows[:, repeated] = rows[:, 1:repeated] @ rng.uniform(0.5, 2, repeated - 1)
    scales = 10.0 ** rng.integers(-8, 9, n_terms + 1)
    moments = moments_of(rows * scales)
    solution = solve(moments.cross, moments.raw_squares, np.ones(n_terms, dtype=bool))
    assert np.flatnonzero(~solution.kept).tolist() == [repeated - 1]
    centred = rows - rows.mean(axis=0)
    expected = np.linalg.lstsq(centred[:, 1:][:, solution.kept], centred[:, 0])[0]
    assert_allclose((solution.slopes * scales[1:] / scales[0])[solution.kept], expected, atol=1e-9)


@settings(max_examples=25)
@given(seeds)
def test_two_way_is_exact_when_the_panel_falls_into_groups(seed):
    rng = np.random.default_rng(seed)
    present = (rng.random((9, 30)) < 0.7).astype(float)
    present[:4, :15] = present[4:, 15:] = present[6] = 0
    values = rng.normal(size=(9, 3, 30)) * present[:, None]
    fit = roll(values, present)[0]["two_way"]
    months, firms = np.nonzero(present)
    rows = values[months, :, firms]
    design = np.hstack([rows[:, 1:], np.eye(9)[months], np.eye(30)[firms]])
    slopes, _, rank, _ = np.linalg.lstsq(design, rows[:, 0], rcond=1e-10)
    assert_allclose(fit.slopes, slopes[:2], atol=1e-10)
    assert fit.df_resid == len(rows) - rank


@settings(max_examples=25)
@given(seeds, st.integers(4, 7), st.integers(1, 25))
def test_a_window_is_the_same_whatever_came_before_it(seed, length, n_earlier):
    """Firms come and go, so columns are reused; and an outlier passes through."""
    rng = np.random.default_rng(seed)
    months, entry = np.arange(length + n_earlier)[:, None], rng.integers(-12, 32, 200)
    weights = (entry <= months) & (months < entry + 12) & (rng.random((len(months), 200)) < 0.9)
    weights = weights * rng.uniform(0.5, 2, weights.shape)
    values = rng.normal(1, 1, size=(len(months), 3, 200))
    values[n_earlier - 1, 0] *= 1e20
    rolled, fresh = roll(values, weights, length), roll(values[-length:], weights[-length:])
    for name, errors in errors_of(*fresh, "by_firm_and_month").items():
        assert_allclose(rolled[0][name].slopes, fresh[0][name].slopes, rtol=1e-7)
        found = errors_of(*rolled, "by_firm_and_month")[name]
        assert_allclose(found.std_errors, errors.std_errors, rtol=1e-6)


@settings(max_examples=25)
@given(seeds)
def test_equal_weights_give_the_unweighted_fits(seed):
    rng = np.random.default_rng(seed)
    present = (rng.random((7, 40)) < 0.7).astype(float)
    values = rng.normal(1, 1, size=(7, 3, 40))
    plain, scaled = roll(values, present), roll(values, present / 40)
    for name, errors in errors_of(*plain, "by_month").items():
        assert_allclose(scaled[0][name].estimates, plain[0][name].estimates, rtol=1e-8)
        fits = scaled[0][name], plain[0][name]
        assert_allclose(*(fit.variance * fit.unscaled_covariance for fit in fits), rtol=1e-8)
        assert_allclose(
            errors_of(*scaled, "by_month")[name].std_errors, errors.std_errors, rtol=1e-8
        )


@settings(max_examples=25)
@given(seeds)
def test_errors_by_firm_are_the_same_without_the_influence_of_each_row(seed):
    rng = np.random.default_rng(seed)
    window = roll(rng.normal(1, 1, size=(7, 3, 40)), (rng.random((7, 40)) < 0.7).astype(float))
    alone, with_rows = (
        errors_of(*window, "by_firm"),
        errors_of(*window, "by_firm", "heteroskedastic"),
    )
    for name in ESTIMATORS:
        assert (alone[name].std_errors[1:] > 0).all()
        assert_allclose(alone[name].std_errors, with_rows[name].std_errors, rtol=1e-10)


def test_a_term_of_one_month_has_no_error_by_month():
    values = np.random.default_rng(0).normal(size=(8, 3, 50))
    values[:-1, 2] = 0
    window = roll(values, np.ones((8, 50)))
    for name in ("pooled", "within"):
        errors = errors_of(*window, "by_month")[name]
        assert np.isnan(errors.std_errors[1:]).tolist() == [False, True]
        assert "one month only" in NULL_REASONS[errors.reasons[2]]
        assert errors_of(*window, "by_firm")[name].std_errors[2] > 0


def test_a_value_that_all_firms_share_has_no_instrument():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(8, 3, 50))
    values[:, 1] = rng.normal(size=(8, 1))
    fits, _ = roll(values, np.ones((8, 50)))
    assert (fits["within"].status, fits["recursive"].status) == ("ok", "collinear")
    without = roll(values[:, [0, 2]], np.ones((8, 50)))[0]["recursive"]
    assert_allclose(fits["recursive"].estimates[1:], [np.nan, without.slopes[0]])


def rejection_rates(draw_panel, n_panels=120):
    """By kind of error and estimator, how often 5% tests reject the slope, over 24 months."""
    rng, t_stats = np.random.default_rng(1), []
    for _ in range(n_panels):
        values = draw_panel(rng)
        fits, rows = roll(values, np.ones_like(values[:, 0]), estimators=ESTIMATORS[1:4])
        for name, errors in errors_of(fits, rows, "by_month").items():
            slope, classical = fits[name].slopes[0], fits[name].variances[0] ** 0.5
            t_stats.append((name, slope / classical, slope / errors.std_errors[1]))
    t_stats = pd.DataFrame(t_stats, columns=["estimator", "classical", "by_month"])
    return (t_stats.set_index("estimator").abs() > stats.t.ppf(0.975, 23)).groupby(level=0).mean().T


def unrelated(rng, slope=0.0):
    levels = rng.normal(size=200) + lfilter([1], [1, -0.7], rng.normal(size=(24, 200)), axis=0)
    effects = 0.02 * rng.normal(size=200)
    return np.stack([effects + slope * levels + 0.1 * rng.normal(size=(24, 200)), levels], axis=1)


def momentum(rng):
    """Pure noise, beside the sum of its own last twelve returns."""
    returns = 0.1 * rng.normal(size=(36, 1500))
    prices = np.vstack([np.zeros(1500), returns.cumsum(axis=0)])
    return np.stack([returns[12:], prices[12:-1] - prices[:24]], axis=1)


def test_no_estimator_with_firm_effects_finds_what_is_not_there():
    rates = rejection_rates(unrelated)[["within", "jackknife", "recursive"]]
    assert (rates <= 0.1).all(axis=None)
    assert rates.mean(axis=None) > 0.01


def test_recursive_finds_a_true_slope():
    assert (rejection_rates(partial(unrelated, slope=0.03), 30).recursive > 0.8).all()


def test_only_recursive_keeps_its_size_where_prices_move_the_characteristic():
    rates = rejection_rates(momentum, 60)
    assert (rates.within > 0.95).all()
    assert rates.jackknife.classical > 0.3
    assert (rates.recursive <= 0.1).all()


@pytest.mark.parametrize(("is_equilibrium", "low", "high"), [(True, 0.03, 0.075), (False, 0.8, 1)])
def test_how_often_the_restriction_is_rejected(is_equilibrium, low, high):
    """In equilibrium a return is the change of a log price; otherwise beta is unrelated to eta."""
    rng, n_months, n_firms = np.random.default_rng(2), 800, 300
    scores = rng.normal(size=(n_months + 2, n_firms))
    demands = 0.05 * rng.normal(size=(n_months + 1, 1))
    log_prices = demands * scores[:-1] - 0.03 * rng.normal(size=(n_months + 1, n_firms))
    returns = np.diff(log_prices, axis=0)
    if not is_equilibrium:
        returns += 0.02 * scores[1:-1]
    fits = [
        fit_cross_section(
            t,
            FirmRows(
                np.arange(n_firms),
                np.ones(n_firms),
                np.column_stack([returns[t], scores[t + 1], scores[t + 1] - scores[t]]),
            ),
            np.ones(2, dtype=bool),
        )
        for t in range(n_months)
    ]
    tests = [restriction_gap(fits[t], fits[t + 1], False) for t in range(n_months - 1)]
    assert low <= np.mean([abs(gap) > 1.96 * std_error for gap, std_error in tests]) <= high
