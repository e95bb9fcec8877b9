"""The part of the plan that takes the SQL models from rows to the panel."""

import re
from typing import TYPE_CHECKING, Any

from chardemand.settings import Characteristic
from chardemand.study.labels import is_tested_on_reading, source_of, source_of_label, study_labels

if TYPE_CHECKING:
    from chardemand.study.study import Study

_BOOK_EQUITY = re.compile(
    r"(ceq|seq|teq|be)q?|book(equity|value)?|(common|total|shareholders)equity"
)


def _summed_as_given(study: "Study") -> dict[str, list[int]]:
    """The characteristics whose raw values enter the running sums, which bound their size."""
    keys, specifications = study.characteristic_keys, study.settings.specifications.values()
    weights = {keys[one.weights] for one in specifications if one.weights is not None}
    is_unranked = study.settings.score_method == "none"
    unranked = {keys[name] for one in study.designs for name in one.characteristics if is_unranked}
    return {"summed_raw": sorted(weights | unranked), "regression_weights": sorted(weights)}


def _join_of(study: "Study", column: str) -> int:
    """The source of a joined column. It is 0 for the panel's, and for `returns_panel`'s."""
    source = source_of(study, column)
    return source if source > study.settings.returns_source else 0


def _price_timings(study: "Study", given: Characteristic) -> list[dict[str, int]]:
    """The joins that may date the price in a value.

    A ratio of two files has two: `side` 1 is its numerator's, and -1 its denominator's.
    """
    columns = [given.price] if given.price else given.input_columns
    sources = list(dict.fromkeys(_join_of(study, column) for column in columns))
    sides = [1, -1] if len(sources) == 2 else [0] * len(sources)
    return [{"side": side, "source": one} for side, one in zip(sides, sources, strict=True)]


def _may_rank_negative_equity(given: Characteristic) -> bool:
    """Whether it is a ratio of book equity, and the study leaves `positive_only` open."""
    names = (
        re.sub("[^a-z]", "", one.lower()) for one in (given.numerator, given.denominator) if one
    )
    return "positive_only" not in given.model_fields_set and any(map(_BOOK_EQUITY.fullmatch, names))


def panel_plan(study: "Study") -> dict[str, Any]:
    settings, labels = study.settings, study_labels(study)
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
            cell: source_of_label(study, label) for cell, label in labels.cells.items()
        },
        "lagged_labels": [cell for cell, label in labels.cells.items() if label.is_lagged],
        "filter_sources": [
            source_of(study, one.column) if is_tested_on_reading(one) else None
            for one in settings.filters
        ],
        "rule_labels": [
            cell for cell, one in labels.cells.items() if one.kind in ("test", "number")
        ],
        "rule_values": labels.values,
        "month_filters": labels.filters,
        "flags": labels.flags,
        "quantiles": [one | {"key": key} for key, one in enumerate(labels.quantiles, start=1)],
        "daily_sources": list(filter(settings.is_daily, settings.sources)),
        "n_further_files": len(settings.further_files),
        "join_lags": [one.lag_months for one in settings.further_files],
        "price_value": value_keys.get(settings.price_column or ""),
        "characteristics": [
            {
                "key": study.characteristic_keys[name],
                "inputs": [value_keys[column] for column in given.input_columns],
                "carry_months": given.months_standing - 1,
                "price_timings": _price_timings(study, given),
                "grows_in_join": given.derive == "growth" and _join_of(study, str(given.column)),
                "may_rank_negative_equity": _may_rank_negative_equity(given),
                "sums_denominator": given.sum_denominator_by is not None,
                **given.model_dump(include={"derive", "scale", "lag_months", "positive_only"}),
            }
            for name, given in study.characteristics.items()
        ],
    }
