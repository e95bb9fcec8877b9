"""The part of the plan that says how a placebo replaces the returns."""

from typing import TYPE_CHECKING, Any

from chardemand.settings import Characteristic

if TYPE_CHECKING:
    from chardemand.study.study import Study


def _given_link(characteristic: Characteristic) -> int | None:
    """The power of the price in the value, or None where it must be measured."""
    if characteristic.moves_with_price is None:
        return {"market_cap": 1, "per_market_cap": -1}.get(characteristic.derive or "")
    return {True: 1, False: 0, "inverse": -1}[characteristic.moves_with_price]


def placebo_plan(study: "Study") -> dict[str, Any]:
    settings = study.settings
    return {
        "placebo_method": None if settings.placebo_seed is None else settings.placebo_method,
        "given_links": [
            (study.characteristic_keys[name], _given_link(given))
            for name, given in study.characteristics.items()
            if given.input_columns
        ],
    }
