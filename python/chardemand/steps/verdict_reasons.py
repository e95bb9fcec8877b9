"""The one sentence that explains each verdict."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from chardemand import wording
from chardemand.estimation.verdict.paths import Choices
from chardemand.steps.survival import Survival
from chardemand.study import Design


@dataclass(frozen=True)
class Circumstances:
    design: Design
    choices: Choices
    n_tests: int
    has_any_fit: bool
    survival: Survival
    is_linked: bool
    overturning: dict[str, float]  # the estimate under each choice that overturns the finding


def reason(row: dict[str, Any], given: Circumstances) -> str:
    """For a row of int_verdicts that has its figures."""
    if row["verdict"] == "untested":
        return _why_untested(row, given)
    return "; ".join([_finding(row, given), *_cautions(row, given)]) + "."


def _why_untested(row: dict[str, Any], given: Circumstances) -> str:
    if row["p_value"] is not None:
        return (
            f"The panel seems to hold only survivors ({given.survival.in_words}), among whom small "
            f"firms have a premium by construction: {given.survival.advice}."
        )
    if not (row["n_months"] or given.has_any_fit):
        whose = " that have it" * given.design.one_at_a_time
        return f"There are too few firms{whose}: no month has more of them than the fit has terms."
    if row["std_error"] is not None:
        return "Its slope is the same in every month, so it has no error to be tested against."
    if row["n_months"]:
        return "In effect fewer than three months say anything about it, which gives no error."
    if row["effect"] == "premium":
        return "No month gives it a slope: it is the same for all firms, or others explain it."
    if given.is_linked:
        return "No month gives it a slope: its rank changes only as prices do, or not at all."
    return "No month gives it a slope: it never changes, or other terms explain its changes."


def _finding(row: dict[str, Any], given: Circumstances) -> str:
    interval = f"{_percent(row['low'])} to {_percent(row['high'])}"
    if row["verdict"] in ("not_found", "like_reversal"):
        # An interval that misses zero must not be said to rule zero out.
        bounds = (
            "and its 95% interval rules out what lies outside"
            if row["low"] <= 0 <= row["high"]
            else "although its 95% interval, taken alone, is"
        )
        return f"{_why_not_found(row, given)}, {bounds} {interval} a month for one unit of score"
    is_positive, size = row["estimate"] > 0, _percent(abs(row["estimate"]))
    if row["effect"] == "premium":
        claim = f"A score one unit higher earns {size} a month {'more' if is_positive else 'less'}"
    else:
        moves = "raises" if is_positive else "lowers"
        claim = f"A rise of one unit in the score {moves} the next month's return by {size}"
    claim += f" (95% interval {interval})"
    if row["verdict"] == "found":
        return f"{claim}, and no single change of choices overturns that"
    rests = [_remainder(choice, one, is_positive) for choice, one in given.overturning.items()]
    return f"{claim}, but {', and '.join(rests)}"


def _remainder(choice: str, estimate: float, is_positive: bool) -> str:
    where, size = wording.CHOICES[choice], _percent(abs(estimate))
    if estimate and (estimate > 0) != is_positive:
        return f"{where} the sign turns, and it is {size} the other way"
    return f"{where} only {size} remains"


def _why_not_found(row: dict[str, Any], given: Circumstances) -> str:
    if row["verdict"] == "like_reversal":
        turns = ", whose p-value is 1 because η and η + β/2 differ in sign,"
        return (
            "Its changes predict returns only while prices' own moves are left in them, as a "
            f"bounce in prices would cause; the rest{turns * (row['p_value'] == 1)} is not found"
        )
    if row["effect"] == "demand" and row["p_value"] == 1:
        return (
            "Its p-value is 1 because its sign depends on when the score's level is dated (η and "
            "η + β/2 differ in sign)"
        )
    if row["low"] <= 0 <= row["high"]:
        return "It cannot be told from zero"
    if row["p_value"] > 0.05:
        return "It cannot be told from a premium that is dated a month earlier"
    return (
        f"It could be chance, as one of {given.n_tests} tests (adjusted p {row['adjusted_p']:.2g})"
    )


def _cautions(row: dict[str, Any], given: Circumstances) -> Iterator[str]:
    if given.design.closest:
        yield "the characteristics closest to it are held fixed"
    if given.design.group_effects:
        yield f"firms are compared within their {given.design.group_effects}"
    if not given.choices.has_size:
        skipped = "" if given.choices.has_weights else " or with value weights"
        yield f"with no `size_characteristic`, it was not repeated among large firms{skipped}"
    elif "value" not in given.choices.weightings:
        yield (
            "it was not repeated with value weights, as the `size_characteristic` looks like a "
            "logarithm or a rank"
        )
    if given.survival.is_biased:
        yield "hardly any firm leaves the panel, so it may hold only survivors"
    if row["has_few_months"]:
        yield f"it rests in effect on {row['df'] + 1:.0f} of {row['n_sample_months']} months"


def _percent(value: float) -> str:
    """To two decimals, unless that would show a figure as 0."""
    if abs(value) >= 0.00005:
        return wording.percent(value)
    return f"{wording.number(100 * value, '.1g')}%"
