"""A placebo, and the price part of a change, follow the month whose price a value holds."""

import numpy as np
import pandas as pd
import pytest
from random_walks import COLUMNS, random_walks

PANEL = random_walks(n_firms=60, n_months=60)
PANEL["month"] = 12 * PANEL.date.dt.year + PANEL.date.dt.month - 1
# F0 is not traded in one December, for which the joined files still have its value.
IS_TRADED = (PANEL.firm != "F0") | (PANEL.date != "2001-12-31")
DECEMBERS = PANEL[PANEL.date.dt.month == 12]
IS_LATE = DECEMBERS.firm.str.endswith("1")

# Each definition, and the power of the price in it. No link is given, so each must be measured.
CASES = {
    "joined": ({"column": "m_cap"}, 1),
    "defined": ({"column": "cap", "lag_months": 6}, 1),
    "both": ({"column": "m_cap", "lag_months": 1}, 1),
    "carried": ({"column": "quarterly", "lag_months": 2, "stands_for_months": 3}, 1),
    "published": ({"column": "y_cap"}, 1),
    "over_current": ({"derive": "ratio", "numerator": "y_book", "denominator": "cap"}, -1),
    "over_december": ({"derive": "ratio", "numerator": "book", "denominator": "y_cap"}, -1),
    "december_over": ({"derive": "ratio", "numerator": "y_cap", "denominator": "book"}, 1),
    "by_company": (
        {"derive": "ratio", "numerator": "y_book", "denominator": "cap"}
        | {"sum_denominator_by": "pair"},
        -1,
    ),
    "yearly_growth": ({"derive": "growth", "column": "y_cap"}, 1),
    "growth": ({"derive": "growth", "column": "cap"}, 1),
}  # fmt: skip
TWO_PRICES = {"derive": "ratio", "numerator": "cap", "denominator": "m_cap"}


@pytest.fixture(scope="module")
def placebo(shared_build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("timing")
    PANEL[["firm", "date", "cap"]].to_parquet(folder / "months.parquet")
    public = DECEMBERS.date + pd.to_timedelta(np.where(IS_LATE, 260, 60), "D")
    years = DECEMBERS[["firm", "date", "cap", "book"]].assign(public=public)
    years.to_parquet(folder / "years.parquet")
    yearly = {"stands_for_months": 12, "available_column": "public", "prefix": "y_"}
    return shared_build(
        "price-timing",
        PANEL[IS_TRADED].assign(pair=PANEL.firm.str[1:].astype(int) // 2),
        **COLUMNS,
        joins=[
            {"file": str(folder / "months.parquet"), "lag_months": 6, "prefix": "m_"},
            {"file": str(folder / "years.parquet"), "lag_months": 6, **yearly},
        ],
        characteristics={name: one for name, (one, _) in CASES.items()} | {"two": TWO_PRICES},
        placebo_seed=1,
        select="+int_moved_values",
    )


def wide(column, rows=PANEL):
    return rows.pivot(index="month", columns="firm", values=column)


def read(placebo, column):
    rows = placebo.query(
        f"select firm_id as firm, month_index as month, {column} as value "
        "from chardemand_internal.int_firm_months "
        "join chardemand_internal.int_moved_values using (row_key, month_index)"
    )
    return wide("value", rows)


def at(values, months):
    """For each month and firm, the firm's value in the month that `months` gives."""
    return months.apply(lambda own: own.map(values[own.name]))


TRADED = wide("price", PANEL[IS_TRADED]).notna()
NOW = pd.DataFrame(dict.fromkeys(TRADED, TRADED.index), TRADED.index).rename_axis(columns="firm")
DECEMBER = (NOW - 6) - (NOW - 5) % 12
# A late report comes out in September, and the one before it has ended in May.
DECEMBER = DECEMBER.mask((NOW - DECEMBER < 9) & NOW.columns.str.endswith("1"))
QUARTER = (NOW - 2) - (NOW - 1) % 3
PRICE_MONTHS = dict.fromkeys(CASES, DECEMBER) | {
    "joined": NOW - 6, "defined": NOW - 6, "both": NOW - 7, "carried": QUARTER,
    "over_current": NOW, "by_company": NOW, "growth": NOW,
}  # fmt: skip


@pytest.fixture(scope="module")
def rebuilt(placebo):
    """Each characteristic, from the market values that the drawn returns would have left."""
    true = np.log(wide("price", PANEL[IS_TRADED])).diff()
    cap = wide("cap") * np.exp((read(placebo, "log_return") - true).fillna(0).cumsum())
    own, book = cap.where(TRADED), wide("book")
    pairs = own.T.groupby(own.columns.str[1:].astype(int) // 2).transform("sum").T
    values = {
        "joined": cap.shift(6),
        "defined": own.shift(6),
        "both": cap.shift(6).where(TRADED).shift(1),
        "carried": at(own, QUARTER),
        "published": at(cap, DECEMBER),
        "over_current": at(book, DECEMBER) / cap,
        "over_december": book / at(cap, DECEMBER),
        "december_over": at(cap, DECEMBER) / book,
        "by_company": at(book, DECEMBER) / pairs,
        "yearly_growth": at(cap, DECEMBER) / at(cap, DECEMBER - 12) - 1,
        "growth": own / own.shift(12) - 1,
    }
    return {name: one.where(TRADED) for name, one in values.items()}


def test_a_link_is_measured_in_the_month_of_its_price(placebo):
    links = placebo.table("chardemand_internal.int_price_links")
    assert links.link.tolist()[:-1] == [link for _, link in CASES.values()]
    assert links.can_rebuild.tolist() == [True] * len(CASES) + [False]
    assert not links.is_a_month_late.any()


@pytest.mark.parametrize(("key", "name"), list(enumerate(CASES, start=1)))
def test_a_placebo_rebuilds_a_value_with_the_price_of_its_own_month(placebo, rebuilt, key, name):
    assert rebuilt[name].notna().mean(axis=None) > 0.4
    pd.testing.assert_frame_equal(read(placebo, f"raw_{key}"), rebuilt[name], rtol=1e-9)


@pytest.mark.parametrize(("key", "name"), list(enumerate(CASES, start=1)))
def test_the_price_part_spans_the_months_between_two_values_prices(placebo, rebuilt, key, name):
    returns, values, months = read(placebo, "log_return"), rebuilt[name], PRICE_MONTHS[name]

    def moved_between(last, first):
        level, n_missing = returns.fillna(0).cumsum(), returns.isna().cumsum()
        is_whole = at(n_missing, last) == at(n_missing, first)
        return np.exp(CASES[name][1] * (at(level, last) - at(level, first))).where(is_whole)

    factor = moved_between(months, months.shift())
    expected = values.shift() * factor
    if "growth" in name:
        expected = (1 + values.shift()) * factor / moved_between(
            months - 12, months.shift() - 12
        ) - 1
    expected = expected.fillna(values).where(values.notna())
    pd.testing.assert_frame_equal(read(placebo, f"raw_moved_{key}"), expected, rtol=1e-9)
