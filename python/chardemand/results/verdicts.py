"""The table `verdicts`, and what it says in words."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

from chardemand import wording
from chardemand.results.stored import Specification, StoredResults

_SCORE_STEPS = {
    "midrank": " (from the median firm to the 84th percentile)",
    "ecdf": " (from the median firm to the 84th percentile)",
    "uniform": " (from the lowest firm to the highest)",
    "none": " (one unit of its raw value)",
}
_CLOSING_WORDS = {
    "found": "",
    "fragile": ", but this depends on the sample or the weights",
    "like_reversal": ", which cannot be told from a reversal of prices",
    "not_found": "",
}
# By effect, and by whether the estimate is above zero.
_FINDINGS = {
    ("demand", True): "a demand for {}",
    ("demand", False): "a negative demand for {}",
    ("premium", True): "a premium on {}",
    ("premium", False): "a negative premium on {}",
}


@dataclass(frozen=True)
class Verdict:
    effect: str
    characteristic: str
    verdict: str
    reason: str
    estimate: float | None
    std_error: float | None
    low: float | None
    high: float | None
    p_value: float | None
    adjusted_p: float | None
    n_months: int | None


def has_verdicts(results: StoredResults) -> bool:
    return results.holds("verdicts.adjusted_p")


def verdicts_of(results: StoredResults, specification: Specification) -> list[Verdict]:
    """Findings first, and within each verdict the strongest evidence."""
    if not has_verdicts(results):
        return []
    rows = results.rows(
        f"""
        select {", ".join(field.name for field in fields(Verdict))}
        from verdicts
        where specification = ?
        order by list_position(?, verdict), p_value, list_position(?, characteristic), effect desc
        """,
        specification.name,
        list(wording.VERDICTS),
        specification.characteristics,
    )
    return [Verdict(*row) for row in rows]


def headline(verdicts: list[Verdict]) -> str:
    """What was found, in a line."""
    if all(one.verdict == "untested" for one in verdicts):
        return "Nothing could be tested."
    found, fragile = ("; ".join(_named(verdicts, one)) for one in ("found", "fragile"))
    first = f"Found: {found}." if found else "No premium or demand was found."
    return first + (f" Fragile: {fragile}." if fragile else "")


def _named(verdicts: list[Verdict], verdict: str) -> Iterator[str]:
    alike = [one for one in verdicts if one.verdict == verdict]
    for kind, words in _FINDINGS.items():
        names = [
            one.characteristic for one in alike if (one.effect, (one.estimate or 0) > 0) == kind
        ]
        if names:
            yield words.format(wording.listed(names))


def quotation(results: StoredResults, verdicts: list[Verdict]) -> str:
    """The leading estimate, as a sentence that can stand in a paper. Empty if there is none."""
    if not verdicts or verdicts[0].verdict == "untested":
        return ""
    one = verdicts[0]
    size, step = wording.number(one.estimate, "+.2%"), score_step(results)
    score = f"a firm’s {one.characteristic} score"
    if one.effect == "demand":
        claim = f"a rise of one in {score}{step} is followed by a change of {size} in its next "
        claim += f"month’s {results.return_name}"
    else:
        claim = f"each unit of {score}{step} goes with a difference of {size} in its monthly "
        claim += results.return_name
    if one.verdict == "not_found":
        claim = f"no premium or demand passes Holm’s test at 5%; the closest is that {claim}"
    evidence = (
        f"95% interval {wording.interval(one.low, one.high)}; Holm-adjusted "
        f"{wording.p_is(one.adjusted_p)}; {wording.count(one.n_months)} months"
    )
    if results.is_placebo or results.is_simulated:
        claim = f"in {'placebo' if results.is_placebo else 'simulated'} data, {claim}"
    return wording.sentence(f"{claim} ({evidence}){_CLOSING_WORDS[one.verdict]}")


def score_step(results: StoredResults) -> str:
    """What one unit of score is, in brackets after a space."""
    return _SCORE_STEPS[results.settings.get("score_method", "midrank")]


def meanings(results: StoredResults) -> str:
    return (
        f"The premium is the monthly {results.return_name} that goes with a score higher by one"
        f"{score_step(results)}. The demand is the {results.return_name} in the month after a "
        "score rises by one."
    )
