"""Firms whose prices are random walks, so that nothing predicts a return."""

import numpy as np
import pandas as pd

from chardemand.months import month_ends


def random_walks(n_firms=100, n_months=48):
    """The panel, with columns that follow the price in the ways that vendors' columns do."""
    rng = np.random.default_rng(0)
    returns = pd.DataFrame(
        rng.normal(0, 0.08, (n_months, n_firms)) + rng.normal(0, 0.04, (n_months, 1)),
        pd.Index(month_ends(12 * 2000 + np.arange(n_months)), name="date"),
        pd.Index([f"F{firm}" for firm in range(n_firms)], name="firm"),
    )
    price = 20 * np.exp(returns.cumsum())
    cap = price * rng.lognormal(0, 1, n_firms)
    quarterly = cap.iloc[2::3].reindex(cap.index)
    columns = {
        "price": price,
        "shares": cap / price,
        "cap": cap,
        "book": np.exp(rng.normal(0, 0.02, cap.shape).cumsum(axis=0)) * cap.iloc[0].to_numpy(),
        "noise": rng.normal(size=cap.shape),
        "losses": -cap,
        "quarterly": quarterly,
        "repeated": quarterly.ffill(),
        "lagged": cap.shift(),
        "ranked": cap.rank(axis=1, pct=True),
        "logged": np.log(1000 * cap),
        "vendor_momentum": price.shift() / price.shift(12) - 1,
    }
    wide = {name: pd.DataFrame(one, cap.index, cap.columns) for name, one in columns.items()}
    return pd.DataFrame({name: one.stack() for name, one in wide.items()}).reset_index()


COLUMNS = {"id_column": "firm", "date_column": "date", "price_column": "price"}
