"""Daily rows become months."""

import numpy as np
import pandas as pd
import pytest
from panel_cases import ACCOUNTS, COLUMNS, KEYS, assert_same_values, firm_months, issues

from warehouses import build

DEFINITIONS = {"x": "x", "volatility": {"derive": "volatility"}}
DAILY = {**COLUMNS, "frequency": "daily", "characteristics": DEFINITIONS, "select": ACCOUNTS}
DAILY["windows"] = [2]


@pytest.fixture(scope="module")
def days():
    """The first month and the last are unfinished."""
    rng = np.random.default_rng(4)
    index = pd.MultiIndex.from_product(
        [list("ABCD"), pd.bdate_range("2019-12-23", "2020-09-01")], names=["firm", "date"]
    )
    days = index.to_frame(index=False).assign(
        ret=rng.normal(0, 2, len(index)),
        x=rng.random(len(index)),
        price=rng.uniform(5, 9, len(index)),
    )
    for column in ("ret", "x", "price"):
        days.loc[rng.random(len(days)) < 0.2, column] = np.nan
    days["listed"] = (rng.random(len(days)) < 0.7).astype(float)
    days["firm_id"], days["month_index"] = (
        days.firm,
        12 * days.date.dt.year + days.date.dt.month - 1,
    )
    return days[(days.firm != "B") | (days.date.dt.month != 4)]


def test_daily_returns_compound_and_last_values_stand(days, tmp_path):
    days = days.drop(columns="price")
    file = pd.concat([days, days.head(30)]).sample(frac=1, random_state=0)
    settings = {"return_type": "percent", "filters": [{"column": "listed", "min": 1}]}
    warehouse = build(tmp_path, file, return_column="ret", **DAILY, **settings)
    ours, is_whole = firm_months(warehouse, DEFINITIONS), days.date.between("2020-01", "2020-08-31")
    note = issues(warehouse)["unfinished_month", "panel.parquet"]
    assert note.example.endswith("2019-12 and 2020-09")
    assert note.n_rows == (~is_whole).sum() + (~is_whole).head(30).sum()

    days = days[is_whole]
    months = days.assign(log=np.log1p(days.ret / 100)).groupby(KEYS)
    expected = {"outcome": months.log.sum(), "x": months.x.last(), "volatility": months.log.std()}
    assert_same_values(ours, pd.DataFrame(expected))
    last_filled = days.dropna(subset=["ret", "x"], how="all").groupby(KEYS).listed.last()
    assert list(ours.is_scored) == list(last_filled == 1)


def test_daily_prices_give_returns_between_month_ends(days, tmp_path):
    file = days.sample(frac=1, random_state=0)
    ours = firm_months(build(tmp_path, file, price_column="price", **DAILY), DEFINITIONS)

    # December's last price starts January's return, so only September is left out.
    priced = (
        days[days.date < "2020-09"]
        .dropna(subset="price")
        .assign(level=lambda rows: np.log(rows.price))
    )
    steps = priced.groupby("firm")[["level", "month_index"]].diff()
    months = priced.assign(log=steps.level.where(steps.month_index <= 1)).groupby(KEYS)
    closing = months["level"].last()
    outcome = (closing - closing.rename(lambda month: month + 1, level=1)).reindex(closing.index)
    assert outcome.isna().sum() == 5  # each firm's first month, and B's after its gap
    assert_same_values(ours, pd.DataFrame({"outcome": outcome, "volatility": months.log.std()}))
