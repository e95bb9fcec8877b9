"""The part of the plan that tells the SQL models which columns each sort reads."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from chardemand.study.study import Study


def sorts_plan(study: "Study") -> dict[str, Any]:
    keys = study.characteristic_keys
    return {
        "sorts": [
            {
                "key": key,
                "by": [
                    {"key": keys[name], "on_score": bool(study.characteristics[name].rank_within)}
                    for name in sort.by
                ],
                "weight_key": None if sort.weights is None else keys[sort.weights],
                "has_subset": sort.breakpoints is not None,
            }
            for key, sort in enumerate(study.settings.sorts.values(), start=1)
        ]
    }
