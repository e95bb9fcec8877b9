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


def panel_plan(study: "Study") -> dict[str, Any]:
    settings = study.settings
    fixed_words = {
        "return_type", "return_timing", "characteristics_lagged", "log_returns",
        "absolute_prices", "frequency",
    }  # fmt: skip
    in_returns_panel = study.source.get("returns_panel_columns", ())
    value_keys = {column: key for key, column in enumerate(study.value_columns, start=1)}
    return {
        **settings.model_dump(include=fixed_words),
        "has_prices": settings.price_column is not None,
        "has_returns_panel": settings.returns_panel is not None,
        "has_delisting_returns": settings.delisting_return_column is not None,
        "n_values": len(study.value_columns),
        "n_filters": len(settings.filters),
        "value_sources": [int(column in in_returns_panel) for column in study.value_columns],
        "label_sources": {
            cell: int(column in in_returns_panel) for cell, column in label_columns(study).items()
        },
        "filter_sources": [int(one.column in in_returns_panel) for one in settings.filters],
        "price_value": value_keys.get(settings.price_column or ""),
        "characteristics": [
            {
                "key": study.characteristic_keys[name],
                "inputs": [value_keys[column] for column in given.input_columns],
                **given.model_dump(
                    include={"derive", "lag_months", "carry_months", "moves_with_price"}
                ),
            }
            for name, given in study.characteristics.items()
        ],
    }
