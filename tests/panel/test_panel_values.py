"""Values that would be misread in silence: padding, codes, wild or gross returns, and odd ids."""

import numpy as np
import pandas as pd
import pytest
from panel_cases import ACCOUNTS, COLUMNS, JANUARY_2020, as_file, firm_months, issues

from chardemand.guard.dead_firms import shares_a_run
from warehouses import build

N_MONTHS = 24
STUDY = {**COLUMNS, "return_column": "ret", "characteristics": ["x"], "windows": [4]}


def plain_panel(n_firms=40):
    rng = np.random.default_rng(3)
    keys = [[f"F{firm}.B" for firm in range(n_firms)], JANUARY_2020 + np.arange(N_MONTHS)]
    panel = pd.MultiIndex.from_product(keys, names=["firm", "month"]).to_frame(index=False)
    return panel.assign(
        ret=rng.normal(0, 0.05, len(panel)).round(4), x=rng.lognormal(5, 2, len(panel))
    )


PLAIN = plain_panel()
ROW = np.arange(len(PLAIN))


def rows_of(firm, months):
    return (PLAIN.firm == f"F{firm}.B") & (PLAIN.month - JANUARY_2020).isin(months)


# Firm 1 is dead for 9 months. Firm 2 has two still months at its end, and firm 3 some in between.
IS_PADDED = rows_of(1, range(15, 24))
IS_STILL = IS_PADDED | rows_of(2, [22, 23]) | rows_of(3, range(5, 12))
# Five more died at different times, and their last price is converted from another currency.
IS_CONVERTED = np.any([rows_of(firm, range(firm, 24)) for firm in range(10, 15)], axis=0)


@pytest.fixture(scope="module")
def doubtful(shared_build):
    rng = np.random.default_rng(4)
    exchange_rate = rng.normal(0, 0.02, N_MONTHS)[ROW % N_MONTHS] + rng.normal(0, 3e-4, len(ROW))
    returns = PLAIN.ret.mask(IS_STILL, 0).mask(IS_CONVERTED, exchange_rate)
    panel = PLAIN.assign(
        firm=PLAIN.firm.replace({"F5.B": "A B"}).mask(rows_of(5, [3]), "A\u00a0B"),
        ret=returns.mask(rows_of(7, [2]), 9999).mask(rows_of(8, [4]), 12),
        coded=PLAIN.x.mask(ROW % 50 == 0, -99.99),
        single=PLAIN.x.mask(ROW % 96 == 0, -99.99).astype("float32"),
        inside=pd.Series(rng.normal(0, 5000, len(ROW))).mask(ROW % 20 == 0, -99),
        undeclared=PLAIN.x.mask(ROW % 20 == 0, -999).mask(ROW % 20 == 1, -888),
        top=pd.Series(rng.random(len(ROW))).mask(ROW == 5, 9999),
        percentile=ROW % 100,
    )
    names = ["x", "single", "inside", "undeclared", "top", "percentile"]
    characteristics = {"coded": {"column": "coded", "missing_codes": -99.99}}
    characteristics |= {name: name for name in names}
    settings = STUDY | {"characteristics": characteristics}
    # The download ends with the new month's bar, and one more row for today.
    bar = PLAIN[PLAIN.month == JANUARY_2020].drop(columns="month")
    today = [bar.assign(date=pd.Timestamp(2022, 1, day), ret=day / 100) for day in (1, 27)]
    file = pd.concat([as_file(panel), *today])
    return shared_build("doubtful-values", file, select=ACCOUNTS, **settings)


def test_a_month_with_one_more_row_for_today_is_left_out(doubtful):
    assert len(firm_months(doubtful, "x")) == len(PLAIN)
    found = issues(doubtful)
    note = found["unfinished_month", "panel.parquet"]
    assert note.example == "panel.parquet covers only part of 2022-01"
    assert (
        found["rows_read", ""].n_rows - note.n_rows == found["rows_kept", ""].n_rows == len(PLAIN)
    )


def test_firms_that_end_on_the_same_returns_get_a_warning(doubtful):
    warning = issues(doubtful)["shared_last_returns", "ret"]
    assert warning.severity == "warning" and warning.example.startswith("5 firms, such as F10.B")


@pytest.mark.parametrize("volatility", [0.1, 0.002])
def test_live_firms_share_no_run_of_returns(volatility):
    rng = np.random.default_rng(5)
    runs = rng.normal(0, 0.04, 6) + rng.normal(0, volatility, (10_000, 6))
    runs[:3] = runs[0]  # one company's share classes
    assert not shares_a_run(runs).any()


def test_padded_prices_get_a_warning_that_names_the_setting(doubtful):
    warning = issues(doubtful)["padded_prices", "ret"]
    assert (warning.severity, warning.n_rows) == ("warning", 9)
    assert "firm F1.B in 2021-04" in warning.example
    assert "`drop_padded_prices: true`" in warning.action


def test_the_setting_removes_the_padding_alone(tmp_path):
    prices = (1 + PLAIN.ret.mask(IS_STILL, 0)).groupby(PLAIN.firm).cumprod()
    settings = STUDY | {"return_column": None, "price_column": "ret", "drop_padded_prices": True}
    warehouse = build(tmp_path, as_file(PLAIN.assign(ret=prices)), select=ACCOUNTS, **settings)
    kept = PLAIN[~IS_PADDED]
    assert set(firm_months(warehouse, "x").index) == set(zip(kept.firm, kept.month, strict=True))
    found = issues(warehouse)
    assert found["padded_prices", "ret"].n_rows == 9
    assert [key for key, row in found.items() if row.severity == "warning"] == []


def test_a_characteristics_own_codes_are_missing(doubtful):
    values = firm_months(doubtful, ["coded"]).coded
    assert (values.isna().sum(), values.min() > 0) == (20, True)
    assert issues(doubtful)["missing_code", "coded"].n_rows == 20


def test_codes_that_are_read_as_values_get_warnings_and_true_values_none(doubtful):
    found = {
        key: row for key, row in issues(doubtful).items() if "_code" in key[0] or "code_" in key[0]
    }
    assert {key: row.n_rows for key, row in found.items() if row.severity == "warning"} == {
        ("code_in_other_column", "single"): 10,
        ("undeclared_code", "inside"): 48,
        ("undeclared_code", "undeclared"): 96,
        ("undeclared_code", "top"): 1,
        ("undeclared_code", "ret"): 1,
    }
    assert found["code_in_other_column", "single"].example.startswith("-99.99 ")
    warning = found["undeclared_code", "undeclared"]
    assert warning.example.startswith("-999 ")
    assert "-888" in warning.example
    assert "`missing_codes`" in warning.action


def test_the_wildest_returns_are_listed(doubtful):
    warning = issues(doubtful)["wild_returns", "ret"]
    assert (warning.severity, warning.n_rows) == ("warning", 2)
    assert warning.example == (
        "+999,900.00% for firm F7.B in 2020-03; +1,200.00% for firm F8.B in 2020-05"
    )


def test_ids_that_differ_by_a_kind_of_space_get_a_warning(doubtful):
    assert issues(doubtful)["similar_ids", "firm"].example == "A B and A<U+00A0>B"


def test_gross_returns_are_read_and_a_last_date_short_of_the_months_end_is_not(tmp_path):
    panel = PLAIN.assign(ret=1 + PLAIN.ret.mask(ROW == 9, -1))
    today = as_file(panel[panel.month == JANUARY_2020]).assign(date=pd.Timestamp("2022-01-14"))
    file = pd.concat([as_file(panel), today])
    warehouse = build(tmp_path, file, select=ACCOUNTS, **STUDY, return_type="gross")
    assert issues(warehouse)["unfinished_month", "panel.parquet"].n_rows == len(today)
    expected = panel.set_index(["firm", "month"]).ret.sort_index() - 1
    assert firm_months(warehouse, "x").simple_return.tolist() == pytest.approx(expected.tolist())
    warnings = [key for key, row in issues(warehouse).items() if row.severity == "warning"]
    assert warnings == [("total_loss", "ret")]


def test_a_half_matched_file_of_returns_gets_a_warning_with_ids_from_each_side(tmp_path):
    returns = PLAIN.assign(
        firm=PLAIN.firm.mask(ROW < 15 * N_MONTHS, PLAIN.firm.str.replace(".", "-"))
    )
    as_file(returns).drop(columns="x").to_parquet(tmp_path / "returns.parquet")
    settings = STUDY | {"returns_panel": str(tmp_path / "returns.parquet")}
    warehouse = build(tmp_path, as_file(PLAIN).drop(columns="ret"), select=ACCOUNTS, **settings)
    warning = issues(warehouse)["few_ids_match", "firm"]
    assert (warning.severity, warning.n_rows) == ("warning", 15 * N_MONTHS)
    assert "Unmatched in panel.parquet: `F0.B`" in warning.example
    assert "Unmatched in returns.parquet: `F0-B`" in warning.example
