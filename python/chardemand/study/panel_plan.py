"""The part of the plan that takes the SQL models from rows to the panel."""

from typing import TYPE_CHECKING, Any

from chardemand.settings import Filter

if TYPE_CHECKING:
    from chardemand.study.study import Study


def group_columns(study: "Study") -> dict[str, str]:
    """The text cells of stg_rows, each with its `rank_within` column."""
    return {
        f"group_{study.characteristic_keys[name]}": given.rank_within
        for name, given in study.characteristics.items()
        if given.rank_within is not None
    }


def subset_rules(study: "Study") -> dict[str, Filter]:
    """The flags of stg_rows, each with the rule of its sort's `breakpoints`."""
    sorts = enumerate(study.settings.sorts.values(), start=1)
    return {f"in_subset_{key}": sort.breakpoints for key, sort in sorts if sort.breakpoints}


def label_columns(study: "Study") -> dict[str, str]:
    """The cells of stg_rows that are not numbers, each with the file's column that fills it."""
    return group_columns(study) | {cell: rule.column for cell, rule in subset_rules(study).items()}


def source_of(study: "Study", column: str) -> int:
    """The file that holds a column: 0 is the panel, and the further files count from 1."""
    return int(study.source.get("holders", {}).get(column, 0))


def _summed_as_given(study: "Study") -> dict[str, list[int]]:
    """The characteristics whose raw values enter the running sums, which bound their size."""
    keys, specifications = study.characteristic_keys, study.settings.specifications.values()
    weights = {keys[one.weights] for one in specifications if one.weights is not None}
    is_unranked = study.settings.score_method == "none"
    unranked = {keys[name] for one in study.designs for name in one.characteristics if is_unranked}
    return {"summed_raw": sorted(weights | unranked), "regression_weights": sorted(weights)}


def panel_plan(study: "Study") -> dict[str, Any]:
    settings = study.settings
    fixed_words = {
        "return_type", "return_timing", "characteristics_lagged", "log_returns",
        "absolute_prices", "frequency", "drop_padded_prices",
    }  # fmt: skip
    value_keys = {column: key for key, column in enumerate(study.value_columns, start=1)}
    return {
        **settings.model_dump(include=fixed_words),
        **_summed_as_given(study),
        "has_prices": settings.price_column is not None,
        "has_returns_panel": settings.returns_panel is not None,
        "has_delisting_returns": settings.delisting_return_column is not None,
        "n_values": len(study.value_columns),
        "value_sources": [source_of(study, column) for column in study.value_columns],
        "label_sources": {
            cell: source_of(study, column) for cell, column in label_columns(study).items()
        },
        "filter_sources": [source_of(study, one.column) for one in settings.filters],
        "daily_sources": list(filter(settings.is_daily, settings.sources)),
        "n_further_files": len(settings.further_files),
        "price_value": value_keys.get(settings.price_column or ""),
        "characteristics": [
            {
                "key": study.characteristic_keys[name],
                "inputs": [value_keys[column] for column in given.input_columns],
                **given.model_dump(include={"derive", "scale", "lag_months", "carry_months"}),
            }
            for name, given in study.characteristics.items()
        ],
    }
