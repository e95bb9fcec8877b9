"""Say so where the last forecasts and optimal weights are for a month that is over."""

from collections.abc import Iterator

from chardemand.inputs.oddities import Note, noted
from chardemand.steps.engine import Relation, collect, subset
from chardemand.steps.notes import month_name
from chardemand.study import Study


def forecast_notes(study: Study, last_scores: Relation) -> Iterator[Note]:
    why = "the later months lack a characteristic"
    if study.settings.characteristics_lagged:
        why = "each row holds the characteristics of the month before"
    elif study.settings.return_timing == "next_month":
        why = "each row holds the return of the month after"
    for one in collect(subset(last_scores, "last_scored < last_earned", "*")).to_pylist():
        seen = (
            f"the last scores are those of {month_name(one['last_scored'])}, though returns run to "
            f"{month_name(one['last_earned'])}, because {why}"
        )
        action = (
            "the last forecasts and optimal weights use them, and are for "
            f"{month_name(one['last_scored'] + 1)}, which is over"
        )
        yield noted("scores_end_early", one["specification"], "info", 0, seen, action)
