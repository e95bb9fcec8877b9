"""Seeded properties of the numerical core, without dbt."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from chardemand.estimation.cross_sections import fit_cross_section, restriction_gap
from chardemand.estimation.estimators import (
    Sample,
    fit_jackknife,
    fit_pooled,
    fit_two_way,
    fit_within,
)
from chardemand.estimation.firm_blocks import FirmBlock, month_dummy_cross
from chardemand.estimation.least_squares import solve
from chardemand.estimation.moments import merge, moments_of, rolling
from chardemand.estimation.robust import influence_sums, recipes_of, robust_variance

seeds = st.integers(0, 2**32 - 1)


def sample_of(values, present, end):
    """The Sample of a dense (months, q, firms) array."""
    rows, counts = values.transpose(0, 2, 1)[present > 0], present.sum(axis=0)
    means = (values.sum(axis=0) / np.maximum(counts, 1)).T
    pooled = moments_of(rows)
    within = pooled.cross - moments_of(means, counts).cross
    return Sample(end, len(values), int((counts > 0).sum()), pooled, within)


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


@given(seeds)
def test_two_way_is_exact_when_the_panel_falls_into_groups(seed):
    rng = np.random.default_rng(seed)
    present = (rng.random((9, 30)) < 0.7).astype(float)
    present[:4, :15] = present[4:, 15:] = present[6] = 0
    values = rng.normal(size=(9, 3, 30)) * present[:, None]
    fit = fit_two_way(
        sample_of(values, present, 8), np.ones(2, dtype=bool), month_dummy_cross(values, present)
    )
    months, firms = np.nonzero(present)
    rows = values[months, :, firms]
    design = np.hstack([rows[:, 1:], np.eye(9)[months], np.eye(30)[firms]])
    slopes, _, rank, _ = np.linalg.lstsq(design, rows[:, 0], rcond=1e-10)
    assert_allclose(fit.slopes, slopes[:2], atol=1e-10)
    assert fit.df_resid == len(rows) - rank


def test_robust_sums_add_up_over_blocks_of_firms():
    rng = np.random.default_rng(0)
    present = (rng.random((6, 40)) < 0.7).astype(float)
    values = rng.normal(size=(6, 3, 40)) * present[:, None]
    recipes = recipes_of([{"within": fit_within(sample_of(values, present, 5), np.ones(2, bool))}])

    def sums(firms):
        block = FirmBlock(0, values[..., firms], present[:, firms])
        return influence_sums(block, recipes, ["by_firm_and_month"])

    whole, one, other = sums(slice(None)), sums(slice(13)), sums(slice(13, None))
    assert len(whole) == 2
    for key, total in whole.items():
        assert_allclose(one[key] + other[key], total, atol=1e-14)


@given(seeds)
def test_errors_by_firm_are_the_same_without_the_influence_of_each_row(seed):
    rng, terms = np.random.default_rng(seed), np.ones(2, dtype=bool)
    present = (rng.random((7, 40)) < 0.7).astype(float)
    values = rng.normal(1, 1, size=(7, 3, 40)) * present[:, None]
    samples = [sample_of(values[a:b], present[a:b], b - 1) for a, b in [(0, 7), (0, 3), (3, 7)]]
    within = [fit_within(sample, terms) for sample in samples]
    fits = {
        "pooled": fit_pooled(samples[0], terms),
        "within": within[0],
        "jackknife": fit_jackknife(*within),
        "two_way": fit_two_way(samples[0], terms, month_dummy_cross(values, present)),
    }
    alone, with_rows = (
        influence_sums(FirmBlock(0, values, present), recipes_of([fits]), [kind])
        for kind in ("by_firm", "by_firm_and_month")
    )
    for estimator in fits:
        found, expected = alone[7, 6, estimator][-2], with_rows[7, 6, estimator][-2]
        assert (expected[1:] > 0).all()
        assert_allclose(found, expected, rtol=1e-10)


def test_the_jackknifes_t_is_standard_under_the_null():
    rng, terms, present = np.random.default_rng(1), np.ones(1, dtype=bool), np.ones((24, 60))
    classical, by_month = [], []
    for _ in range(600):
        score = rng.normal(size=60) + 0.3 * rng.normal(size=(24, 60)).cumsum(axis=0)
        values = np.stack([rng.normal(size=60) + rng.normal(size=(24, 60)), score], axis=1)
        spans = [(0, 24), (0, 12), (12, 24)]
        fit = fit_jackknife(
            *(fit_within(sample_of(values[a:b], present[a:b], b - 1), terms) for a, b in spans)
        )
        sums = influence_sums(FirmBlock(0, values, present), recipes_of([{"jackknife": fit}]), [])
        variance, _ = robust_variance(
            "by_month", fit, sums[24, 23, "jackknife"], sums[24, 23, "counts"]
        )
        classical.append(fit.slopes[0] / fit.covariance[0, 0] ** 0.5)
        by_month.append(fit.slopes[0] / variance[1] ** 0.5)
    assert np.std(classical) == pytest.approx(1, abs=0.1)
    assert np.std(by_month) == pytest.approx(1, abs=0.1)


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
            np.arange(n_firms),
            np.column_stack([returns[t], scores[t + 1], scores[t + 1] - scores[t]]),
            np.ones(2, dtype=bool),
        )
        for t in range(n_months)
    ]
    tests = [restriction_gap(fits[t], fits[t + 1], False) for t in range(n_months - 1)]
    assert low <= np.mean([abs(gap) > 1.96 * std_error for gap, std_error in tests]) <= high
