"""The part of the plan that tells the SQL models what each sort reads, and what trading costs."""

from typing import TYPE_CHECKING, Any

from chardemand.settings.method import specification_key
from chardemand.settings.sorts import Change, Forecast, Signal

if TYPE_CHECKING:
    from chardemand.study.study import Study


def sorts_plan(study: "Study") -> dict[str, Any]:
    settings = study.settings
    cost, column = settings.trading_cost, settings.cost_column
    return {
        "sorts": [
            {
                "key": key,
                "by": [_signal(study, one) for one in sort.by],
                "weight_key": study.characteristic_keys.get(sort.weights or ""),
                "has_subset": sort.breakpoints is not None,
                "rebalance_month": sort.rebalance_month,
            }
            for key, sort in enumerate(settings.sorts.values(), start=1)
        ],
        "flat_cost": cost if isinstance(cost, float) else None,
        "cost_value": None if column is None else study.value_columns.index(column) + 1,
    }


def _signal(study: "Study", signal: Signal) -> dict[str, Any]:
    if isinstance(signal, Forecast):
        name, length = signal.fit(study.settings)
        fit = {"specification_key": specification_key(name), "window_months": length}
        return {"kind": "forecast", "estimator": signal.forecast, **fit}
    if isinstance(signal, Change):
        return {"kind": "change", "key": study.characteristic_keys[signal.change]}
    kind = "score" if study.characteristics[signal].rank_within else "raw"
    return {"kind": kind, "key": study.characteristic_keys[signal]}
