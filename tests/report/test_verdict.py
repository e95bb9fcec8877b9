"""Verdicts and their words, on tables whose answer is known, and on the demo."""

import math

import pytest
from known_tables import PLACEBO, known_file, known_results
from scipy import stats

from chardemand.cli.run_display import print_verdict
from chardemand.report.verdict import BIAS, FOUND, NOISY, UNTESTED, verdicts
from chardemand.report.verdict.sentences import summary
from chardemand.warehouse.connection import open_results

# 109 windows of 12 months: 11 months at each end lie in fewer than 12 of them.
SEPARATE = 109**2 * 12 / (2 * sum(n**2 for n in range(12)) + 98 * 12**2)
UNREBUILT = (
    "insert into input_issues (issue, column_name) values ('placebo_cannot_rebuild', 'size');"
)


def judged(changes="", **options):
    return verdicts(known_results(changes, **options).connection)[0]


def on_size(changes, term="eta", **options):
    return judged(changes, **options).by_characteristic()["size"][term]


def size_slopes(term="eta", **by_estimator):
    return "".join(
        f"""update coefficients set estimate = {value}
        where term = '{term}' and characteristic = 'size' and estimator = '{estimator}';"""
        for estimator, value in by_estimator.items()
    )


def placebo_reproduces(share):
    return f"{PLACEBO} update placebo_bands set placebo_median = {share} * observed;"


def test_a_demand_is_found_without_a_placebo():
    verdict = judged(size_slopes(recursive=-0.02))
    [row] = verdict.having(FOUND)
    t_stat = -2 * math.sqrt(SEPARATE)
    assert (row.estimate, row.t_stat) == pytest.approx((-0.02, t_stat))
    assert row.p_value == pytest.approx(2 * 2 * stats.t.cdf(t_stat, 11))
    assert summary(verdict)[0] == (FOUND, "Investors avoid firms high in size.")


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [
        pytest.param(size_slopes(recursive=0.005), NOISY, id="overlap is no evidence"),
        pytest.param(size_slopes(pooled=1, jackknife=1), NOISY, id="others find nothing"),
        pytest.param(size_slopes(within=0.2), BIAS, id="within alone"),
        pytest.param(size_slopes(within=0.02, recursive=0.008), NOISY, id="nearly confirmed"),
        pytest.param(size_slopes(within=0.2) + placebo_reproduces(0.6), BIAS, id="reproduced"),
        pytest.param(size_slopes(within=0.2) + placebo_reproduces(0.1), NOISY, id="outside band"),
        pytest.param(
            size_slopes(within=0.2) + placebo_reproduces(0.1) + UNREBUILT, BIAS, id="not cleared"
        ),
        pytest.param(
            size_slopes(within=0.2, recursive=0.02) + placebo_reproduces(0.9), FOUND, id="both"
        ),
        pytest.param(
            size_slopes(recursive=0.02) + PLACEBO + "update placebo_bands set placebo_high = 3",
            BIAS,
            id="the placebo gives such a recursive t",
        ),
        pytest.param(
            size_slopes(recursive="if(year(window_end) < 2005, 0.06, 0.001)"), FOUND, id="moving"
        ),
        pytest.param(size_slopes(recursive="null"), UNTESTED, id="no estimate"),
    ],
)
def test_the_rule(changes, outcome):
    assert on_size(changes).outcome == outcome


def test_the_same_evidence_is_no_finding_among_94_characteristics():
    many = {"wide": {"characteristics": ["size", *(f"c{n}" for n in range(93))]}}
    changes = size_slopes(recursive=0.025)
    assert on_size(changes, months=24).outcome == FOUND
    assert on_size(changes, months=24, specifications=many).outcome == NOISY


def test_the_placebos_share_is_given_unless_it_cannot_rebuild_the_characteristic():
    changes = size_slopes("beta", within=-0.2) + placebo_reproduces(1.1)
    assert dict(summary(judged(changes)))[BIAS] == (
        "The slope on the level of size (β). The paper’s estimator puts β on size at −0.2000, and "
        "gives 110% of that on pure noise."
    )
    assert math.isnan(on_size(size_slopes(within=0.001) + placebo_reproduces(10)).placebo_share)
    verdict = judged(changes + UNREBUILT)
    row = verdict.by_characteristic()["size"]["beta"]
    assert math.isnan(row.placebo_share) and math.isnan(row.placebo_p_value)
    assert verdict.notes[0].startswith("The placebo says nothing of size")


@pytest.mark.parametrize(("residual", "outcome"), [(0, FOUND), (-0.1, BIAS)])
def test_fixed_effects_count_only_where_the_residuals_do_not_take_them_back(residual, outcome):
    changes = f"""
        update anomaly_decomposition set fixed_effect_term = 0.1, residual_term = {residual};
        update portfolio_exposures set psi = -0.5, phi = 0.25 where exposure_to = 'value';
    """
    row = on_size(changes, "fixed_effect_term")
    bound = 0.01 * (1 + 0.5 + 0.25) + 0.001 * math.sqrt(120 / 12)
    assert row.std_error == pytest.approx(bound / math.sqrt(SEPARATE))
    assert (row.outcome, row.within) == (outcome, pytest.approx(0.1))


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"estimators": ["pooled", "within", "jackknife"]}, "needs `recursive` in `estimators`"),
        ({"standard_errors": '["by_firm"]'}, "needs `by_month` in `standard_errors`"),
        ({"lengths": [3]}, "4 months or more"),
        ({}, "size and value. The tables `window_fits` and `standard_errors` say why"),
    ],
)
def test_a_warehouse_that_cannot_support_a_verdict_says_what_it_needs(options, advice):
    changes = "update coefficients set estimate = 1; update standard_errors set std_error = null"
    verdict = judged(changes, **options)
    assert verdict.having(UNTESTED) == verdict.rows
    assert advice in verdict.notes[0]


def test_levels_alone_are_not_called_demands():
    levels = {"levels": {"characteristics": ["size"], "changes": False}}
    verdict = judged(size_slopes("beta", recursive=0.02), specifications=levels)
    assert summary(verdict)[0] == (FOUND, "Firms earn more while high in size.")
    assert "does not estimate the demand" in verdict.notes[0]


def test_nothing_is_found_under_synchronous_timing():
    same_month = {"now": {"characteristics": ["size"], "timing": "synchronous"}}
    verdict = judged(size_slopes(recursive=1), specifications=same_month)
    assert summary(verdict) == [
        ("no finding", "No estimate stands out from noise and bias."),
        (BIAS, "The demand for size (η)."),
        (NOISY, "The slope on the level of size (β); 1 other estimate."),
    ]
    assert "`timing: predictive`" in verdict.notes[0]


def test_the_terminal_leads_with_the_longest_window_and_names_the_placebo(tmp_path, capsys):
    changes = size_slopes(recursive="if(window_months = 60, 0.04, 0)")
    print_verdict(known_file(tmp_path / "my study.duckdb", changes, lengths=[12, 60]))
    printed = capsys.readouterr().out
    assert "baseline, 60-month windows\n  Found: Investors seek firms high in size." in printed
    assert "found eta size 0.0400 4.9 < 0.001 0.0000" in " ".join(printed.split())
    assert f"`chardemand placebo --db '{tmp_path}/my study.duckdb'`" in printed
    assert printed.isascii()


def test_the_demos_true_demands_are_found_and_its_size_is_called_bias(demo):
    with open_results(demo.path) as connection:
        widest = max(verdicts(connection), key=lambda one: len(one.rows))
    signs = {(row.term, row.characteristic): row.estimate > 0 for row in widest.having(FOUND)}
    assert signs == {
        ("eta", "price_to_book"): False,
        ("eta", "volatility"): False,
        ("eta", "momentum"): True,
        ("eta", "profit_margin"): True,
    }
    assert widest.by_characteristic()["size"]["beta"].outcome == BIAS
