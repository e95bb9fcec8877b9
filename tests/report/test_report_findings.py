"""The findings' wording, on tables whose answer is known."""

import pytest
from known_tables import known_results

from chardemand.report.findings import all_findings
from chardemand.report.findings.evidence import threshold
from chardemand.report.results import Results
from chardemand.warehouse.connection import open_results

SIZE_ETA = "term = 'eta' and characteristic = 'size'"
NO_DEMAND = ["There is no clear demand for size or value."]


def findings(changes="", **options):
    return all_findings(known_results(changes, **options))[0]


def size_demand(value, where="true"):
    return f"update coefficients set estimate = {value} where {SIZE_ETA} and {where};"


def test_a_lasting_demand_is_named_with_its_start():
    # Ten separate years: the mean is (7 * 0.03 - 3 * 0.01) / 10, and its error 0.01 / sqrt(10).
    found = findings(size_demand("if(year(window_end) >= 2003, 0.03, -0.01)"))
    assert found.demands.sentences == [
        "Investors sought firms high in size (η = 0.0180, t = 5.7). "
        "The sign has held since January 2003.",
        "There is no clear demand for value.",
    ]
    assert "jackknife" in found.demands.basis and "clustered by month" in found.demands.basis


def test_a_demand_that_has_turned_says_so():
    found = findings(size_demand("if(year(window_end) >= 2008, 0.01, -0.03)"))
    assert found.demands.sentences[0].startswith("Investors avoided firms high in size")
    assert found.demands.sentences[0].endswith("the opposite since January 2008.")


def test_a_demand_in_the_latest_window_alone_is_not_called_lasting():
    [sentence, _] = findings(size_demand(0.04, "year(window_end) = 2009")).demands.sentences
    assert "in the latest window (η = 0.0400, t = 4.0), but not clearly over the whole" in sentence


def test_overlapping_windows_do_not_add_up_to_evidence():
    # t is 0.5 in each of 109 windows: 5.2 were they independent, but 1.6 over the separate ten.
    demands = findings(size_demand(0.005)).demands
    assert demands.sentences == NO_DEMAND
    assert demands.strongest_first[0].overall.t_stat == pytest.approx(0.5 * 10**0.5)


def test_a_within_estimate_is_a_warning_and_never_a_demand():
    found = findings(size_demand(-0.2, "estimator = 'within'"))
    assert found.demands.sentences == NO_DEMAND
    assert set(found.warnings) == {"eta", "effects"}
    assert (
        "For size it averages −0.2000, against 0.0000 with the jackknife" in found.warnings["eta"]
    )


def test_estimators_that_agree_raise_no_warning():
    assert findings(size_demand("if(estimator = 'within', -0.21, -0.2)")).warnings == {}


@pytest.mark.parametrize(
    ("jackknife", "pooled", "sentence"),
    [
        (-0.05, 0, "The jackknife alone shows a demand for size, which could be bias"),
        (-0.05, 0.05, "The jackknife alone shows a demand for size, which could be bias"),
        (0, -0.05, "Only the pooled fit, which leaves out fixed effects, shows a demand for size"),
        (-0.05, -0.02, "Investors avoided firms high in size (η = −0.0500"),
    ],
)
def test_a_demand_must_show_in_the_jackknife_and_the_pooled_fit(jackknife, pooled, sentence):
    found = findings(size_demand(f"if(estimator = 'pooled', {pooled}, {jackknife})"))
    assert found.demands.sentences[0].startswith(sentence)


def test_without_the_jackknife_the_pooled_fit_speaks_and_no_source_is_named():
    found = findings(
        size_demand("if(estimator = 'within', -0.2, 0.02)"), estimators=["pooled", "within"]
    )
    assert found.demands.sentences[0].startswith("Investors sought firms high in size (η = 0.0200")
    assert "pooled" in found.demands.basis
    assert found.anomalies[-1].startswith("No source is named")
    assert set(found.warnings) == {"eta", "beta", "effects"}


@pytest.mark.parametrize(
    ("changes", "estimators", "advice"),
    [
        ("", ["within", "jackknife", "two_way"], "Add `pooled`"),
        ("delete from standard_errors", ["pooled"], "Add `by_month`"),
        ("update standard_errors set kind = 'by_firm'", ["pooled"], "Add `by_month`"),
        ("update coefficients set estimate = null", ["pooled"], "enough observations"),
    ],
)
def test_no_demand_is_reported_from_untrustworthy_results(changes, estimators, advice):
    [sentence] = findings(size_demand(1) + changes, estimators=estimators).demands.sentences
    assert advice in sentence and "Investors" not in sentence


def test_levels_alone_are_not_called_demands():
    found = findings(
        "update coefficients set estimate = -0.02 where characteristic = 'size'",
        specifications={"levels": {"characteristics": ["size"], "changes": False}},
    )
    assert "does not estimate the demand" in found.demands.sentences[0]
    assert found.demands.sentences[1].startswith("Firms high in size earned less (β = −0.0200")


def test_synchronous_timing_is_flagged():
    same_month = {"now": {"characteristics": ["size"], "timing": "synchronous"}}
    assert "by construction" in findings(specifications=same_month).demands.sentences[0]


def test_windows_without_an_estimate_are_left_out_and_said_to_be():
    found = findings(
        size_demand("if(year(window_end) <= 2005, 0.03, null)")
        + "update coefficients set estimate = null where characteristic = 'value'"
    )
    assert found.demands.sentences == [
        "Investors sought firms high in size (η = 0.0300, t = 7.3). "
        "Its last window ends in December 2005.",
        "None of these windows has an estimate for value.",
    ]


def test_the_threshold_rises_with_more_tests_and_fewer_months():
    assert threshold(3, df=1000) == 2.5
    assert threshold(100, df=1e9) == pytest.approx(3.4808, abs=1e-4)
    assert threshold(1, df=2) == pytest.approx(4.3027, abs=1e-4)


def size_anomaly(jackknife, within=None, t_stat=4):
    """The size sort earns 1% a month, split into (fixed effects, own level, other levels)."""
    changes = f"""
        update long_short_summary set mean_return = 0.01, t_stat = {t_stat}
        where characteristic = 'size';
    """
    for estimator, (effects, own, cross) in {
        "jackknife": jackknife,
        "within": within or jackknife,
    }.items():
        changes += f"""
            update anomaly_summary set mean_return = 0.01, fixed_effect_term = {effects},
                own_level_term = {own}, cross_level_term = {cross}
            where characteristic = 'size' and estimator = '{estimator}';
        """
    return findings(changes).anomalies[0]


def test_an_anomaly_is_traced_to_its_largest_term():
    assert size_anomaly((0.001, 0.002, 0.007)) == (
        "Firms high in size earned 1.00% a month more than firms low in it (t = 4.0). "
        "Its largest part comes from the levels of the other characteristics (0.70%)."
    )


def test_the_within_fixed_effects_are_never_an_anomalys_source():
    sentence = size_anomaly(jackknife=(0, 0.01, 0), within=(0.33, -0.32, 0))
    assert sentence.endswith("comes from the level of its own score (1.00%).")


def test_nor_are_the_jackknifes_where_they_look_like_leftover_bias():
    sentence = size_anomaly(jackknife=(0.08, -0.07, 0), within=(0.33, -0.32, 0))
    assert "No term clearly carries it: the largest, the firms’ fixed effects (8.00%)" in sentence


def test_terms_that_cancel_are_said_to():
    assert "Large terms offset each other" in size_anomaly((0.08, -0.07, 0))


def test_a_weak_return_is_said_to_be_possibly_chance():
    assert "(t = 1.5, which could be chance)" in size_anomaly((0, 0.01, 0), t_stat=1.5)


def test_a_sort_that_earns_nothing_gets_no_source():
    anomalies = findings("update long_short_summary set t_stat = 0.2").anomalies
    assert anomalies == ["Sorting on size or value earned no clear return."]


def test_the_demos_true_demands_are_found_and_its_idle_characteristic_is_not(demo):
    with open_results(demo.path) as connection:
        found = all_findings(Results(connection, "demo"))
    widest = max(found, key=lambda one: len(one.demands.strongest_first))
    readings = {one.characteristic: one.reading for one in widest.demands.strongest_first}
    assert readings == {
        **dict.fromkeys(["size", "price_to_book", "volatility"], "Negative"),
        **dict.fromkeys(["momentum", "profit_margin"], "Positive"),
        "asset_growth": "Not clear",
    }
