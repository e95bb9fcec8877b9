"""The test behind a verdict, on windows whose truth is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats

from chardemand.report.verdict.evidence import combine, holm, separate_windows


@given(st.sets(st.integers(0, 60), min_size=1), st.integers(4, 30))
def test_overlap_is_counted_as_a_loop_over_pairs_of_windows_counts_it(ends, length):
    shared = [max(0, 1 - abs(one - other) / length) for one in ends for other in ends]
    assert separate_windows(sorted(ends), length) == pytest.approx(1 / np.mean(shared))


def test_one_window_keeps_its_own_test():
    evidence = combine([24_000], [0.03], [0.01], length=60)
    assert (evidence.estimate, evidence.t_stat) == pytest.approx((0.03, 3))
    assert evidence.p_value == pytest.approx(2 * stats.t.sf(3, 59))


def test_a_wild_window_does_not_move_the_estimate():
    evidence = combine([0, 12, 24], [0.02, 1e6, 0.02], [0.01, 1e8, 0.01], length=12)
    assert evidence.estimate == pytest.approx(0.02, rel=0.01)


def test_a_small_bias_in_every_t_never_adds_up_to_a_finding():
    ends = np.arange(1200)
    assert combine(ends, np.full(1200, 0.25), np.ones(1200), length=12).p_value > 0.2


@pytest.mark.parametrize(("length", "lowest"), [(4, 0), (12, 0.01), (60, 0.03)])
def test_rolling_means_of_noise_pass_at_most_one_time_in_twenty(length, lowest):
    random = np.random.default_rng(length)
    volatility = np.exp(np.sin(np.arange(180) / 15))
    windows = sliding_window_view(volatility * random.normal(size=(2000, 180)), length, axis=1)
    means, errors = windows.mean(axis=2), stats.sem(windows, axis=2)
    ends = np.arange(means.shape[1])
    p_values = [combine(ends, *one, length).p_value for one in zip(means, errors, strict=True)]
    assert lowest < np.mean(np.array(p_values) <= 0.05) < 0.06


def test_holm_steps_down_and_skips_what_was_not_tested():
    adjusted = holm([0.04, np.nan, 0.01, 0.03, 0.6])
    np.testing.assert_allclose(adjusted, [0.09, np.nan, 0.04, 0.09, 0.6])
    assert holm([0.7, 0.8]).tolist() == [1, 1]
