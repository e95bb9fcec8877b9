"""Write demo_panel.csv from demo_economy.yml: python seeds/make_demo.py

The panel holds raw values in familiar units. Each rises with the value that the agents rank,
so the warehouse's scores are the agents' own, apart from ties made by rounding.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from chardemand.settings.yaml_files import read_yaml_map
from chardemand.theory import Economy
from chardemand.theory.simulation import firm_rows
from chardemand.theory.trading import Market, trade

SEEDS = Path(__file__).parent


def raw_values(market: Market) -> pa.Table:
    size, price_to_book, momentum, volatility, asset_growth, profit_margin = market.values.T
    columns = {
        "log_price": market.log_prices,
        "size": size.round(1),  # price times shares, in millions
        "price_to_book": (2.5 * np.exp(0.7 * price_to_book)).round(4),
        "momentum": (0.06 + 0.28 * momentum).round(4),
        "volatility": (0.27 * np.exp(0.35 * volatility)).round(4),  # annualized
        "asset_growth": np.expm1(0.06 + 0.14 * asset_growth).round(4),
        "profit_margin": (0.09 + 0.12 * np.sinh(profit_margin / 2)).round(4),
    }
    return firm_rows(market.firms.keys, market.month, columns)


def demo_panel() -> pd.DataFrame:
    economy = Economy.parse(read_yaml_map(SEEDS / "demo_economy.yml"))
    panel = pa.concat_tables(raw_values(market) for market in trade(economy)).to_pandas()
    # No firm comes back after it has left, so its previous row is its previous month.
    log_returns = panel.pop("log_price").groupby(panel["firm_id"]).diff()
    panel.insert(2, "return", np.expm1(log_returns).round(5))
    return panel


if __name__ == "__main__":
    demo_panel().to_csv(SEEDS / "demo_panel.csv", index=False, lineterminator="\n")
