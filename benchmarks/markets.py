"""Simulated markets with nothing to find, or with one planted demand."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from chardemand.theory import Economy, simulate

FIRMS = 200
# A return needs two months of scores before it.
_LEAD_MONTHS = 2
_UNWANTED = {"taste": 0, "taste_volatility": 0}
# With no lasting trends and one slope of demand, prices are random walks.
_NOISE = {"latent_volatility": 0, "price_slope_dispersion": 0, "exit_rate": 0, "entry_rate": 0}
_DELISTING = {"delisting_rate": 0.025 / 12, "entry_rate": 0.025 / 12}


@dataclass(frozen=True)
class Kind:
    """`economy`, `value` and `study` are settings. `small_firms_demand` is planted afterwards."""

    economy: dict[str, Any] = field(default_factory=dict)
    value: dict[str, Any] = field(default_factory=dict)
    study: dict[str, Any] = field(default_factory=dict)
    months: int = 120
    small_firms_demand: float = 0


NOTHING_TO_FIND = {
    "delisting by size": Kind(_DELISTING, study={"windows": [60], "estimators": ["recursive"]}),
    "a filter on size": Kind(study={"filters": [{"column": "size", "min_quantile": 0.5}]}),
    "a bounce of 3%": Kind({"price_bounce": 0.03}),
    "annual updates": Kind(_DELISTING, {"report_month": 6}),
    "annual updates, 60 months": Kind(_DELISTING, {"report_month": 6}, months=60),
}
PLANTED = {
    # The demand's error averages 0.00107 here, so its expected t is 4.2.
    "a demand": Kind(_DELISTING, {"taste": 0.0045}),
    "a demand among small firms": Kind(_DELISTING, small_firms_demand=0.03),
}
KINDS = NOTHING_TO_FIND | PLANTED


def market(kind: Kind, seed: int) -> pd.DataFrame:
    """Size is price × shares. Value is an ordinary characteristic, which prices do not move."""
    traits = {
        "size": _UNWANTED | {"persistence": 0.9999, "moves_with_price": True},
        "value": _UNWANTED | kind.value,
    }
    shape = {"firms": FIRMS, "months": kind.months + _LEAD_MONTHS, "characteristics": traits}
    panel = simulate(
        Economy.parse(_NOISE | kind.economy | shape | {"seed": seed})
    ).panel.to_pandas()
    if kind.small_firms_demand:
        firm = panel["firm_id"]
        is_small = panel["size"].groupby(panel["month"]).rank(pct=True) <= 0.5
        planted = kind.small_firms_demand * panel["value"].groupby(firm).diff() * is_small
        growth = np.exp(planted.groupby(firm).shift().fillna(0).groupby(firm).cumsum())
        panel[["price", "size"]] = panel[["price", "size"]].mul(growth, axis=0)
    return panel
