"""The rows of input_issues that rest on the price links or on the verdict."""

import pyarrow as pa

from chardemand.inputs.oddities import ACCEPTED, Note, noted
from chardemand.steps.engine import Relation, collect, subset
from chardemand.steps.notes import note_table
from chardemand.steps.survival import SURVIVORS_ONLY, Survival
from chardemand.study import Study


def verdict_notes(
    study: Study, price_links: Relation, survival: Relation, verdicts: Relation
) -> pa.Table:
    notes = [
        *_price_link_notes(study, price_links),
        *_survivor_notes(Survival.read(study, survival)),
        *_few_months_notes(verdicts),
    ]
    return note_table(notes)


def _price_link_notes(study: Study, price_links: Relation) -> list[Note]:
    names, notes = list(study.characteristics), []
    for link in collect(price_links).to_pylist():
        name = names[link["characteristic_key"] - 1]
        if link["can_rebuild"] is False:
            seen = (
                f"its rank moves with returns (correlation {link['return_correlation']:.2f}), so a "
                "placebo would hide its bias; use `derive`, or the unranked, unlagged value with "
                "`moves_with_price` unset"
            )
            notes.append(noted("placebo_cannot_rebuild", name, "warning", 0, seen, "kept"))
    return notes


def _survivor_notes(survival: Survival) -> list[Note]:
    if not survival.hardly_any_leave:
        return []
    seen = f"{survival.in_words}, so those that failed may be missing"
    severity, action = (
        ("warning", f"no premium is tested; {survival.advice}")
        if survival.is_biased
        else (ACCEPTED, "taken as it is, since `accept` lists it")
    )
    return [noted(SURVIVORS_ONLY, None, severity, survival.n_returns, seen, action)]


def _few_months_notes(verdicts: Relation) -> list[Note]:
    """One for each characteristic, of its test with the fewest."""
    columns = ("characteristic", "effect", "specification", "df", "n_sample_months")
    tests = collect(subset(verdicts, "has_few_months", *columns))
    tests = tests.sort_by([(one, "descending") for one in ("df", "specification", "effect")])
    seen = {
        name: f"its {effect} in {specification} rests in effect on {df + 1:.0f} of {months} months"
        for name, effect, specification, df, months in zip(*tests.to_pydict().values(), strict=True)
    }
    action = "kept; its error and its p-value allow for that"
    return [
        noted("few_informative_months", name, "warning", 0, one, action)
        for name, one in seen.items()
    ]
