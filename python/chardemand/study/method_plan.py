"""The part of the plan that takes the SQL models from the panel to the firms' means."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from chardemand.study.study import Study

# Fewer sort faster, but each batch adds a join: with 3, 500 characteristics run out of memory.
_RANKED_AT_ONCE = 4
# In int_scores: the month itself, and the one and two months after it.
_MONTH_COLUMNS = ("month_index", "month_plus_1", "month_plus_2")


def method_plan(study: "Study") -> dict[str, Any]:
    settings = study.settings
    fixed_words = {"score_method", "sort_fraction", "estimators", "extras"}
    return {
        **settings.model_dump(include=fixed_words),
        "weight_key": study.characteristic_keys.get(settings.portfolio_weights or ""),
        "size_key": study.characteristic_keys.get(study.size_characteristic or ""),
        "has_weights": any(one.weights is not None for one in study.designs),
        "ranked_within": [
            study.characteristic_keys[name]
            for name, given in study.characteristics.items()
            if given.rank_within is not None
        ],
        "characteristic_keys": list(study.characteristic_keys.values()),
        "rank_batches": _rank_batches(study),
        "has_whole_span": "all" in settings.windows,
        "sorts_on_scores": study.sorts_on_scores,
        "windows": settings.window_lengths,
        "n_terms": max(len(design.terms) for design in study.designs),
        "specifications": [
            {
                "key": design.key,
                "characteristics": design.characteristic_keys,
                "regressors": design.score_columns,
                "return_month": _MONTH_COLUMNS[design.months_read[0]],
                "lag": int(design.timing == "predictive"),
                "months_read": design.months_read,
                "identity": design.identity,
                "changes": design.changes,
                "fills_zero": design.fills_zero,
                "n_terms": len(design.terms),
                "min_coverage": design.min_coverage,
                "weight_key": study.characteristic_keys.get(design.weights or ""),
                "first_month": design.first_month,
                "last_month": design.last_month,
            }
            for design in study.designs
        ],
    }


def _rank_batches(study: "Study") -> list[dict[str, Any]]:
    """Small groups of characteristics, with the columns that a firm shares with its peers."""
    by_peers = defaultdict(list)
    for name, key in study.characteristic_keys.items():
        is_grouped = study.characteristics[name].rank_within is not None
        by_peers[f"month_index, group_{key}" if is_grouped else "month_index"].append(key)
    return [
        {"peers": peers, "characteristics": keys[start : start + _RANKED_AT_ONCE]}
        for peers, keys in by_peers.items()
        for start in range(0, len(keys), _RANKED_AT_ONCE)
    ]
