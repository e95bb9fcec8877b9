"""A ragged panel with heavy ties and awkward weights, its sorts, and factors in French's layout."""

import numpy as np
import pandas as pd

from messy_panels import COLUMNS, messy_panel, month_end, month_number

N_MONTHS, MONTH_WITHOUT_NYSE, MONTH_OF_TOTAL_LOSS = 48, 9, 20
MONTHS_WITHOUT_FACTORS = (5, 30, 31)
NYSE = {"column": "exchange", "in": ["NYSE"]}
AWKWARD_NAME = "R&D_% {x} #1"
SORTS = {
    "deciles": {"by": "size", "groups": 10, "weights": "size"},
    "nyse": {"by": "value", "groups": 3, "weights": "size", "breakpoints": NYSE},
    AWKWARD_NAME: {"by": "rating", "groups": [12.5, 50, 70], "weights": "value"},
    "independent": {
        "by": ["size", "value"], "groups": [2, [30, 70]], "weights": "size", "breakpoints": NYSE,
    },
    "dependent": {
        "by": ["rating", "value"], "groups": [3, 2], "dependent": True, "breakpoints": NYSE,
    },
}  # fmt: skip
CHARACTERISTICS = ["size", "value", "rating"]
STUDY = {
    **COLUMNS,
    "characteristics": {
        **{name: name for name in CHARACTERISTICS},
        "own_size": {"column": "size", "rank_within": "exchange"},
    },
    "specifications": {
        "baseline": {"characteristics": CHARACTERISTICS},
        AWKWARD_NAME: {"characteristics": ["size"], "changes": False},
    },
    "windows": [6, 12],
    "estimators": ["pooled", "within", "jackknife", "recursive"],
    "extras": ["monthly_demands"],
    "sorts": {**SORTS, "within": {"by": "own_size", "groups": 2}},
}


def sorted_panel():
    panel = messy_panel(seed=3, n_firms=110, n_months=N_MONTHS)
    panel["month"] = month_number(panel.date)
    # Tenths put many firms exactly on a breakpoint, also on one between two NYSE firms.
    panel["value"] = panel["value"].round(1)
    is_nyse = (panel.firm.str[1:].astype(int) % 3 == 1) & (panel.month != MONTH_WITHOUT_NYSE)
    panel["exchange"] = np.where(is_nyse, "NYSE", "NASDAQ")
    panel.loc[(panel.firm == "F1") & (panel.month == MONTH_OF_TOTAL_LOSS), "ret"] = -1.0
    return panel


def factor_returns():
    """In percent, by the panel's month."""
    names = ["Mkt-RF", "SMB", "HML", "RMW", "CMA", "Mom", "RF"]
    draws = np.random.default_rng(4).normal(0.3, 3, (N_MONTHS + 6, len(names)))
    factors = pd.DataFrame(draws, range(-3, N_MONTHS + 3), names)
    factors["RF"] = factors.RF.abs() / 20
    return factors.round(2).drop(list(MONTHS_WITHOUT_FACTORS))


def write_as_french(path, factors):
    def lines(label_of, rows):
        cells = (",".join([label_of(at), *(f"{x:8.2f}" for x in row)]) for at, *row in rows)
        return ["," + ",".join(factors.columns), *cells, ""]

    text = [
        "This file was created for a test, in the layout of the data library.",
        "Its numbers, all of them, are drawn at random.",
        "",
        *lines(lambda month: f"{month_end(month):%Y%m}", factors.itertuples()),
        " Annual Factors: January-December ",
        *lines(lambda year: f"  {2001 + year}", factors.loc[0:2].itertuples()),
        "Copyright 2024 Nobody",
    ]
    path.write_bytes("\r\n".join(text).encode())
    return str(path)
