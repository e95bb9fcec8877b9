"""The summaries of the paper's estimates and its four claims, on tables whose answer is known."""

import numpy as np
import pytest

from chardemand.report.document import gather
from known_tables import known_results

NESTED = {
    "small": {"characteristics": ["size"]},
    "large": {"characteristics": ["size", "value"]},
}


def measured(claim, changes="", lengths=(12, 60), **options):
    results = known_results(changes, lengths=lengths, **options)
    return results.query("from paper_claims where claim = ?", claim).to_dict("records")


@pytest.mark.parametrize(("short", "agrees"), [(2, True), (1.2, False), (3, False)])
def test_dispersion_is_compared_where_both_lengths_have_a_window(short, agrees):
    changes = f"""
        update return_dispersion set std_dev = std_dev * {short} where window_months = 12;
        update return_dispersion set std_dev = 9 where year(window_end) < 2004;
    """
    [row] = measured("dispersion_halves", changes)
    assert (row["second_figure"], row["statistic"]) == pytest.approx((0.02, short))
    assert row["agrees"] == agrees


@pytest.mark.parametrize(("short", "agrees"), [(5, True), (2, False)])
def test_fixed_effects_are_compared_by_their_size_under_the_within_fit(short, agrees):
    changes = f"""
        update anomaly_decomposition
        set fixed_effect_term = if(characteristic = 'size', 0.01, -0.01)
            * if(window_months = 12 and estimator = 'within', {short}, 1)
    """
    [row] = measured("effects_shrink", changes)
    assert (row["first_figure"], row["second_figure"]) == pytest.approx((short / 100, 0.01))
    assert row["agrees"] == agrees


@pytest.mark.parametrize(("large", "agrees"), [(3, True), (1.95, True), (1, False)])
def test_a_fall_in_dispersion_counts_against_the_claim(large, agrees):
    changes = f"""
        update fixed_effect_quantiles set std_dev = {large} / 100
        where specification = 'large' and estimator = 'within' and window_months = 60
    """
    [row] = measured("more_do_not_help", changes, specifications=NESTED)
    assert (row["specification"], row["compared_with"]) == ("small", "large")
    assert (row["first_figure"], row["second_figure"]) == pytest.approx((0.02, large / 100))
    assert row["agrees"] == agrees


@pytest.mark.parametrize(("t_stat", "agrees"), [(2.5, True), (3.5, False)])
def test_phi_is_tested_on_its_yearly_means(t_stat, agrees):
    # Four pairs put the bound at 3.19. Months within a year are all the same.
    mean = t_stat * np.std([0.1, -0.1] * 5, ddof=1) / np.sqrt(10)
    changes = f"""
        update portfolio_exposures
        set phi = if(year(month) % 2 = 0, 0.1, -0.1)
            + if(characteristic = 'size' and exposure_to = 'value', {mean}, 0)
    """
    [row] = measured("phi_has_mean_zero", changes)
    assert (row["second_figure"], row["statistic"]) == pytest.approx((mean, t_stat))
    assert row["agrees"] == agrees


def test_claims_that_the_study_cannot_test_say_what_they_need():
    specifications = {"levels": {"characteristics": ["size"], "changes": False}, **NESTED}
    results = known_results(specifications=specifications, lengths=(6, 12, 24), months=30)
    [paper] = [section for section in gather(results).sections if section.name == "paper"]
    rows = paper.items[0].frame.query("specification == 'levels'")
    assert list(rows["reading"]) == ["Not tested"] * 4
    assert rows["evidence"].str.startswith("It takes").all()


def test_the_stored_summaries_equal_means_taken_in_pandas(warehouse):
    key = ["specification", "window_months", "estimator", "term", "characteristic"]
    stored = warehouse.table("coefficient_summary").set_index(["kind", *key]).sort_index()
    slopes = warehouse.table("coefficients").groupby(key)
    expected = slopes.agg(
        mean_estimate=("estimate", "mean"),
        median_estimate=("estimate", "median"),
        mean_t=("t_stat", "mean"),
    )
    expected.loc[expected.index.get_level_values("estimator") == "recursive", "mean_estimate"] = (
        None
    )
    np.testing.assert_allclose(stored.loc["classical"][expected.columns], expected, atol=1e-12)
    robust = warehouse.table("standard_errors").groupby(["kind", *key]).t_stat.mean()
    np.testing.assert_allclose(stored.mean_t[robust.index], robust, atol=1e-12)
    sizes = warehouse.table("window_fits").groupby(key[:3])[["n_obs", "n_firms"]].mean()
    np.testing.assert_allclose(stored.groupby(key[:3])[["mean_n_obs", "mean_n_firms"]].max(), sizes)

    key = ["specification", "characteristic", "exposure_to"]
    means = warehouse.table("portfolio_exposures").drop(columns="month").groupby(key).mean()
    stored = warehouse.table("exposure_summary").set_index(key).loc[means.index, means.columns]
    np.testing.assert_allclose(stored, means, atol=1e-12)
