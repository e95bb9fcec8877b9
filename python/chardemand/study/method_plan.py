"""The part of the plan that takes the SQL models from the panel to the firms' means."""

from typing import TYPE_CHECKING, Any

from chardemand.study.design import MIN_JACKKNIFE_MONTHS

if TYPE_CHECKING:
    from chardemand.study.study import Study


def method_plan(study: "Study") -> dict[str, Any]:
    settings = study.settings
    fixed_words = {"score_method", "sort_fraction", "estimators", "extras"}
    return {
        **settings.model_dump(include=fixed_words),
        "weight_key": study.characteristic_keys.get(settings.portfolio_weights or ""),
        "size_key": study.characteristic_keys.get(study.size_characteristic or ""),
        "has_dynamic_entry": any(one.min_coverage is not None for one in study.designs),
        "has_weights": any(one.weights is not None for one in study.designs),
        "ranked_within": [
            study.characteristic_keys[name]
            for name, given in study.characteristics.items()
            if given.rank_within is not None
        ],
        "has_whole_span": "all" in settings.windows,
        "sorts_on_scores": study.sorts_on_scores,
        "windows": settings.window_lengths,
        "min_jackknife_months": MIN_JACKKNIFE_MONTHS,
        "n_terms": max(len(design.terms) for design in study.designs),
        "n_sorts": max(len(design.characteristics) for design in study.designs),
        "specifications": [
            {
                "key": design.key,
                "characteristics": [study.characteristic_keys[n] for n in design.characteristics],
                "lag": int(design.timing == "predictive"),
                "months_read": design.months_read,
                "identity": design.identity,
                "changes": design.changes,
                "fills_zero": design.fills_zero,
                "sorts_on_levels": design.sorts_on_levels,
                "n_terms": len(design.terms),
                "min_coverage": design.min_coverage,
                "weight_key": study.characteristic_keys.get(design.weights or ""),
                "first_month": design.first_month,
                "last_month": design.last_month,
            }
            for design in study.designs
        ],
    }
