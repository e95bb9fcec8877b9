"""The part of the plan that takes the SQL models from the panel to sorted portfolios."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from chardemand.study.study import Study


def sorts_plan(study: "Study") -> dict[str, Any]:
    return {"sorts": []}
