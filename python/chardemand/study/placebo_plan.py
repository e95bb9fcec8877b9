"""The part of the plan that says how a placebo replaces the returns."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from chardemand.study.study import Study


def placebo_plan(study: "Study") -> dict[str, Any]:
    return {"placebo_seed": study.settings.placebo_seed}
