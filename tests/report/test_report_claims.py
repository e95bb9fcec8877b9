"""The paper's four claims, on tables whose answer is known."""

import numpy as np
import pytest
from known_tables import known_results

from chardemand.report import claims
from chardemand.report.claims import AGREES, DIFFERS, UNTESTED

NESTED = {
    "small": {"characteristics": ["size"]},
    "large": {"characteristics": ["size", "value"]},
}


def outcome(test, changes="", lengths=(12, 60), **options):
    results = known_results(changes, lengths=lengths, **options)
    return test(results, results.specifications[0])


@pytest.mark.parametrize(("short", "verdict"), [(2, AGREES), (1.2, DIFFERS), (3, DIFFERS)])
def test_dispersion_is_compared_where_both_lengths_have_a_window(short, verdict):
    changes = f"""
        update return_dispersion set std_dev = std_dev * {short} where window_months = 12;
        update return_dispersion set std_dev = 9 where year(window_end) < 2004;
    """
    evidence, found = outcome(claims.dispersion_halves, changes)
    assert evidence.endswith(f"and 2.00% at 60, a factor of {short:.2f}.")
    assert found == verdict


@pytest.mark.parametrize(("short", "verdict"), [(5, AGREES), (2, DIFFERS)])
def test_fixed_effects_are_compared_by_their_size_under_the_within_fit(short, verdict):
    changes = f"""
        update anomaly_decomposition
        set fixed_effect_term = if(characteristic = 'size', 0.01, -0.01)
            * if(window_months = 12 and estimator = 'within', {short}, 1)
    """
    assert outcome(claims.effects_shrink, changes) == (
        f"The within |Λ| averages {short}.00% at 12 months and 1.00% at 60, a factor of "
        f"{short}.00. With the jackknife: 1.00% at 12 months and 1.00% at 60, a factor of 1.00.",
        verdict,
    )


@pytest.mark.parametrize(("large", "verdict"), [(3, AGREES), (1.95, AGREES), (1, DIFFERS)])
def test_a_fall_in_dispersion_counts_against_the_claim(large, verdict):
    changes = f"""
        update fixed_effect_quantiles set std_dev = {large} / 100
        where specification = 'large' and estimator = 'within'
    """
    results = known_results(changes, specifications=NESTED)
    for specification in results.specifications:
        evidence, found = claims.more_do_not_help(results, specification)
        assert evidence.endswith(f"goes from 2.00% to {large:.2f}% at 12 months.")
        assert found == verdict


@pytest.mark.parametrize(("t_stat", "verdict"), [(2.5, AGREES), (3.5, DIFFERS)])
def test_phi_is_tested_on_its_yearly_means(t_stat, verdict):
    # Four pairs and ten years put the threshold at 3.11. Months within a year are all the same.
    mean = t_stat * np.std([0.1, -0.1] * 5, ddof=1) / np.sqrt(10)
    changes = f"""
        update portfolio_exposures set phi = {mean} + if(year(month) % 2 = 0, 0.1, -0.1)
        where characteristic = 'size' and exposure_to = 'value'
    """
    evidence, found = outcome(claims.phi_has_mean_zero, changes)
    assert f"for {int(verdict == DIFFERS)} of 4 pairs" in evidence
    assert evidence.endswith(f"{mean:.3f}: the size sort’s exposure to changes in value.")
    assert found == verdict


@pytest.mark.parametrize(
    "specifications",
    [
        {"levels": {"characteristics": ["size"], "changes": False}, **NESTED},
        {"levels": {"characteristics": ["other"], "changes": False}},
    ],
)
def test_claims_that_the_study_cannot_test_say_what_they_need(specifications):
    table = claims.claims_table(known_results(specifications=specifications))
    rows = table[table["specification"] == "levels"]
    assert list(rows["reading"]) == [UNTESTED] * 4
    assert rows["evidence"].str.startswith("It takes").all()


def test_other_lengths_give_figures_but_no_verdict():
    evidence, verdict = outcome(claims.dispersion_halves, lengths=(6, 12, 24))
    assert "2.00% at 6 months and 2.00% at 24" in evidence
    assert verdict == UNTESTED
