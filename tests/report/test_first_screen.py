"""What stands above and in the verdict, on tables whose answer is known."""

import pytest

from chardemand.export.latex import latex_tables
from chardemand.report.document import gather
from chardemand.report.page import render_page
from chardemand.report.summary import as_text, summary
from chardemand.results.verdicts import headline, quotation, verdicts_of
from known_tables import VERDICTS, known_results
from page_text import visible_text

NO_WINDOWS = ";".join(
    f"delete from {table}"
    for table in (
        *("window_fits", "coefficients", "standard_errors", "fixed_effect_quantiles"),
        *("anomaly_decomposition", "anomaly_summary", "return_dispersion"),
    )
)


def known(changes="", **options):
    return known_results(VERDICTS + changes, months=12, **options)


def issue(name, severity="warning"):
    return f"insert into input_issues values ('{name}', 'size', '{severity}', 1, 'Why.', 'kept');"


@pytest.mark.parametrize(
    ("change", "line", "words"),
    [
        ("estimate = 0.03", "Found: a demand for size.", "a change of +3.00% in its next month’s"),
        ("estimate = -0.03", "Found: a negative demand for size.", "a change of −3.00%"),
        ("effect = 'premium'", "Found: a premium on size.", "+3.00% in its monthly log return"),
        (
            "verdict = 'fragile'",
            "No premium or demand was found. Fragile: a demand for size.",
            "but this depends on",
        ),
        ("verdict = 'like_reversal'", "No premium or demand was found.", "a reversal of prices."),
        ("verdict = 'not_found'", "No premium or demand was found.", "No premium or demand passes"),
    ],
)
def test_the_headline_and_the_sentence_follow_the_leading_verdict(change, line, words):
    results = known(f"update verdicts set {change} where verdict = 'found'")
    verdicts = verdicts_of(results, results.specifications[0])
    assert headline(verdicts) == line
    assert words in quotation(results, verdicts)


def test_what_is_untested_gives_its_reason_and_nothing_to_quote():
    results = known(
        "update verdicts set verdict = 'untested', estimate = null, std_error = null, low = null, "
        "high = null, p_value = null, adjusted_p = null"
    )
    page = render_page(gather(results))
    for text in (visible_text(page), as_text(summary(results))):
        assert "Nothing could be tested." in text and "A reason." in text
    assert "<blockquote" not in page
    assert "Untested" in latex_tables(results)["verdict"]


@pytest.mark.parametrize(
    ("name", "words", "n_beside"),
    [("factor_months_shifted", "a month off", 0), ("look_ahead", "size seems to hold next", 1)],
)
def test_a_warning_stands_above_the_verdict_and_beside_the_tables_that_it_spoils(
    name, words, n_beside
):
    results = known(issue(name))
    page = render_page(gather(results))
    assert page.index(words) < page.index("Found: a demand")
    table = page.split('id="table-long_short_summary"')[1].split("</table>")[0]
    assert table.count(words) == latex_tables(results)["verdict"].count(words) == n_beside
    assert f"Warning: {name.replace('_', ' ')} (size)" in as_text(summary(results))


@pytest.mark.parametrize("severity", ["warning", "info"])
def test_any_other_warning_is_named_above_the_verdict(severity):
    page = render_page(gather(known(issue("wild_returns", severity))))
    assert ("wild returns." in page.split("Found: a demand")[0]) == (severity == "warning")


@pytest.mark.parametrize(
    ("settings", "is_simulated"),
    [
        ({"panel": "/data/simulated_crsp.csv"}, True),
        ({"panel": "/data/panel.parquet", "simulated": "true"}, True),
        ({"panel": "/simulated_runs/crsp.csv", "simulated": "false"}, False),
    ],
)
def test_a_simulated_panel_says_so_everywhere(settings, is_simulated):
    results = known(**settings)
    document = gather(results)
    texts = [" ".join(document.notices), document.provenance, document.answers[0].quotation]
    texts += [as_text(summary(results)), latex_tables(results)["verdict"]]
    assert {"simulated" in text.lower() for text in texts} == {is_simulated}


def test_controls_are_offered_but_not_drawn_at_first():
    given = {"baseline": {"characteristics": ["size", "value"], "controls": ["value"]}}
    results = known("delete from verdicts where characteristic = 'value'", specifications=given)
    [options] = gather(results).specifications
    assert (options.characteristics, options.shown) == (["size", "value"], ["size"])


def test_a_study_without_windows_reports_and_exports_its_verdict():
    results = known(NO_WINDOWS)
    text = visible_text(render_page(gather(results)))
    assert "Found: a demand for size." in text and "This study has no rolling window." in text
    files = latex_tables(results)
    assert "Found" in files["verdict"] and r"\begin" not in files["regressions"]


@pytest.mark.parametrize(
    ("requested", "kind"),
    [('["by_firm", "by_month"]', "by_firm"), ('["by_month", "by_firm"]', "by_month"), ("[]", None)],
)
def test_the_page_and_latex_take_the_first_kind_of_error_that_the_study_lists(requested, kind):
    both = "insert into standard_errors select * replace ('by_firm' as kind) from standard_errors"
    results = known(both, standard_errors=requested)
    assert gather(results).error_kinds[0] == (kind or "classical")
    assert (kind or "classical").replace("_", " ") in latex_tables(results)["regressions"]


def test_the_page_says_which_month_the_last_scores_are_of():
    performance = """
        create table portfolio_performance as
        select 's' as sort, 'equal' as weighting, '1' as portfolio, 0 as mean_return, 0 as t_stat,
            0 as annual_sharpe, 0 as max_drawdown, 0 as mean_turnover, 0 as break_even_cost,
            0 as net_return, 0 as net_t_stat;
        create table portfolio_returns as
        select *, date '2000-01-31' as month, 1e0 as gross_value, 1e0 as net_value
        from portfolio_performance;
    """
    page = render_page(gather(known(issue("scores_end_early", "info") + performance)))
    assert "size: Why." in page.split('id="section-trading"')[1].split("</section>")[0]
