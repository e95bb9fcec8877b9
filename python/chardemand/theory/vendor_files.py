"""A simulated market, in the shape of CRSP's, Compustat's and Kenneth French's files."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from chardemand.errors import InputError
from chardemand.months import month_ends
from chardemand.theory.economy import FIRST_YEAR, Economy
from chardemand.theory.trading import Market, trade

FILES = [f"simulated_{name}.csv" for name in ("crsp", "compustat", "links", "factors")]
_UNWANTED = {"taste": 0, "taste_volatility": 0}
_TRAITS = {
    "size": {**_UNWANTED, "persistence": 0.9999, "moves_with_price": True},
    "profitability": {
        "taste": 0.03,
        "taste_volatility": 0,
        "persistence": 0.97,
        "report_months": 12,
    },
    "book": {**_UNWANTED, "persistence": 0.997, "report_months": 12},
    "leverage": {**_UNWANTED, "persistence": 0.99, "report_months": 12},
}
_REPORTING_DELAY = 6
_RISK_FREE_PERCENT = 0.2


def vendor_economy(settings: dict[str, Any]) -> Economy:
    """Agents demand profitability, as the accounts show it, and nothing else."""
    if "characteristics" in settings:
        raise InputError("--vendor-files has its own `characteristics`. Remove that key.")
    return Economy.parse({"firms": 200, "months": 180, **settings, "characteristics": _TRAITS})


def save_vendor_files(economy: Economy, folder: Path) -> None:
    months = pd.concat(map(_firm_months, trade(economy)), ignore_index=True)
    firms = months.groupby("permno")
    months["ret"] = months["prc"] / firms["prc"].shift() - 1
    months["exchcd"] = np.where(
        firms["shrout"].transform("first") > months["shrout"].median(), 1, 3
    )
    crsp = months[["permno", "date", "exchcd", "prc", "ret", "shrout"]].sort_values(
        ["permno", "date"]
    )
    accounts = months.drop_duplicates(["gvkey", "datadate"]).sort_values(["gvkey", "datadate"])
    accounts = accounts[["gvkey", "datadate", "at", "ceq", "gp"]].assign(
        indfmt="INDL", datafmt="STD"
    )
    links = months.groupby("gvkey", as_index=False).agg(
        lpermno=("permno", "first"), linkdt=("datadate", "min"), linkenddt=("date", "max")
    )
    is_open = links["linkenddt"] == months["date"].max()
    links["linkenddt"] = links["linkenddt"].astype(str).mask(is_open, "E")

    folder.mkdir(parents=True, exist_ok=True)
    tables = (crsp, accounts, links.assign(linktype="LC", linkprim="P"))
    for name, table in zip(FILES[:-1], tables, strict=True):
        table.to_csv(folder / name, index=False, float_format="%.6g", lineterminator="\n")
    factors = _factors(months).to_csv(date_format="%Y%m", float_format="%.2f", lineterminator="\n")
    (folder / FILES[-1]).write_text(f"This file was created from a simulated market.\n\n{factors}")


def _firm_months(market: Market) -> pd.DataFrame:
    """Each firm's quote, and the accounts that the agents see. Those are in millions."""
    keys, shares = market.firms.keys, market.firms.shares[:, 0]
    _, profitability, book, leverage = market.values.T
    equity = 10 * shares * np.exp(0.5 * book + 0.005 * market.month)
    assets = equity * (1 + np.exp(0.4 * leverage))
    month = 12 * FIRST_YEAR + market.month - 1
    age = market.firms.report_ages(market.month, 12)
    return pd.DataFrame(
        {
            "permno": 10_000 + keys,
            "date": month_ends([month])[0],
            "prc": np.exp(market.log_prices),
            "shrout": np.ceil(1000 * shares).astype(int),
            "gvkey": [f"{key:06d}" for key in keys],
            "datadate": month_ends(month - age - _REPORTING_DELAY),
            "at": assets,
            "ceq": equity,
            "gp": assets * (0.3 + 0.1 * profitability),
        }
    )


def _factors(months: pd.DataFrame) -> pd.DataFrame:
    """In percent: the market by value, and equally weighted halves by size and book-to-market."""
    size = (months["prc"] * months["shrout"]).groupby(months["permno"]).shift()
    value = months["ceq"].groupby(months["permno"]).shift() / size

    def mean(weights: pd.Series) -> pd.Series:
        weights = weights.where(size.notna())
        earned = (weights * months["ret"]).groupby(months["date"]).sum()
        return 100 * earned / weights.groupby(months["date"]).sum()

    def high_less_low(values: pd.Series) -> pd.Series:
        is_high = 1.0 * (values > values.groupby(months["date"]).transform("median"))
        return mean(is_high) - mean(1 - is_high)

    factors = {
        "Mkt-RF": mean(size) - _RISK_FREE_PERCENT,
        "SMB": -high_less_low(size),
        "HML": high_less_low(value),
        "RF": _RISK_FREE_PERCENT,
    }
    return pd.DataFrame(factors).dropna().rename_axis(None)
