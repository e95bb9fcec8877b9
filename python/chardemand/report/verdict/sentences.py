"""The verdicts in plain words, for the page and the terminal."""

from collections.abc import Iterator

from chardemand.report import wording
from chardemand.report.results import Results
from chardemand.report.verdict import BIAS, FOUND, NOISY, UNTESTED, Verdict, Verdicts

_FINDINGS = {
    "eta": ("Investors seek firms high in {}.", "Investors avoid firms high in {}."),
    "beta": ("Firms earn more while high in {}.", "Firms earn less while high in {}."),
    "fixed_effect_term": (
        "Fixed effects add to the return of sorting on {}.",
        "Fixed effects take from the return of sorting on {}.",
    ),
}
_SUBJECTS = {
    "eta": "the demand for {} (η)",
    "beta": "the slope on the level of {} (β)",
    "fixed_effect_term": "the fixed effects of sorting on {} (Λ)",
}


def summary(verdicts: Verdicts) -> list[tuple[str, str]]:
    """Each outcome that there is something to say of, with its sentences."""
    if len(verdicts.having(UNTESTED)) == len(verdicts.rows):
        return [(UNTESTED, "No result here can be called a finding yet.")]
    said = {
        FOUND: " ".join(_findings(verdicts)),
        "no finding": ""
        if verdicts.having(FOUND)
        else "No estimate stands out from noise and bias.",
        BIAS: _bias(verdicts),
        NOISY: _noisy(verdicts),
    }
    return [(outcome, text) for outcome, text in said.items() if text]


def bias_warning(verdicts: Verdicts, term: str) -> str:
    """What a figure of `term` must say of its within and jackknife estimates, if anything."""
    names = [row.characteristic for row in verdicts.having(BIAS, term)]
    if names:
        subject = _SUBJECTS[term].format(wording.listed(names))
        return f"Not distinguishable from the method’s bias: {subject}."
    if all(row.outcome == UNTESTED for row in verdicts.rows):
        return "Within estimates are biased where a characteristic moves with the price."
    return ""


def placebo_advice(results: Results) -> str:
    if results.n_draws or results.is_placebo:
        return ""
    command = wording.placebo_command(results.name)
    return f"To see how much of each estimate the method makes from noise, run {command}."


def amount(row: Verdict, value: float) -> str:
    """`value`, in the unit of the row's term."""
    return wording.slope(value) if row.term in wording.SLOPES else wording.percent(value)


def _findings(verdicts: Verdicts) -> Iterator[str]:
    for term, sentences in _FINDINGS.items():
        rows = sorted(verdicts.having(FOUND, term), key=lambda row: -abs(row.t_stat))
        for sign, sentence in zip((1, -1), sentences, strict=True):
            if names := [row.characteristic for row in rows if sign * row.estimate > 0]:
                yield sentence.format(wording.listed(names))


def _subjects(rows: list[Verdict], *more: str) -> str:
    parts = [
        subject.format(wording.listed(names))
        for term, subject in _SUBJECTS.items()
        if (names := [row.characteristic for row in rows if row.term == term])
    ]
    text = "; ".join([*parts, *more])
    return f"{text[0].upper()}{text[1:]}." if text else ""


def _noisy(verdicts: Verdicts) -> str:
    """Most figures are noisy, so only those of the first term are named."""
    rows = verdicts.having(NOISY)
    named = [row for row in rows if row.term == rows[0].term]
    n_more = len(rows) - len(named)
    return _subjects(named, *[wording.counted(n_more, "other estimate")] * bool(n_more))


def _bias(verdicts: Verdicts) -> str:
    """With a placebo, the largest of the doubtful slopes serves as an example."""
    rows = verdicts.having(BIAS)
    slopes = [row for row in rows if row.term in wording.SLOPES and row.placebo_share > 0]
    if not slopes:
        return _subjects(rows)
    row = max(slopes, key=lambda row: abs(row.within))
    return (
        f"{_subjects(rows)} The paper’s estimator puts {wording.SLOPES[row.term]} on "
        f"{row.characteristic} at {wording.slope(row.within)}, and gives "
        f"{wording.share(row.placebo_share)} of that on pure noise."
    )
