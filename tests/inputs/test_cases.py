"""Odd inputs are mended or asked about, in whichever way they are brought. Nothing is built.

A case spoils the market, and gives back a check of what is read. `asks` lists its open questions.
"""

import numpy as np
import pandas as pd
import pytest
from case_market import MONTHS, SIZE, WAYS, Market, cell
from reading import read

from chardemand.inputs import read_links

CASES = []
BOOK = {"derive": "per_market_cap", "numerator": "ceq", "price": "prc", "shares": "shrout"}


def case(*asks, ways=WAYS):
    def register(spoil):
        CASES.extend(pytest.param(spoil, asks, way, id=f"{spoil.__name__}-{way}") for way in ways)

    return register


def delays(found, at=0):
    join = found.settings.joins[at]
    return join.lag_months, join.stands_for_months, join.available_column


def book_to_market(found):
    return found.settings.characteristics["book_to_market"]


@case()
def nothing_wrong(m):
    return lambda found: not found.mends


# What `init` knows, every way in knows.


@case()
def delisting_returns(m):
    m.delist(110, "2018-03", ret=0.02, dlret=-0.6, dlstcd=552)
    return lambda found: (
        cell(found, "delisting_return", 110, "2018-03") == -0.6
        and found.settings.delisting_code_column == "dlstcd"
    )


@case()
def delisting_returns_in_no_vendors_layout(m):
    m.delist(110, "2018-03", **{"Delisting Return": -0.6})
    m.panel = m.panel.rename(columns={"permno": "ticker"})
    return lambda found: cell(found, "delisting_return", 110, "2018-03") == -0.6


@case()
def delisting_returns_that_the_return_holds(m):
    m.delist(110, "2018-03", ret=-0.6, dlret=-0.6)
    m.own["delisting_return_column"] = "dlret"
    return lambda found: not any(found["delisting_return"])


@case()
def daily_rows_under_a_named_return(m):
    days = dict(zip(MONTHS, pd.bdate_range("2020-01-01", periods=len(MONTHS)), strict=True))
    m.panel["date"] = m.panel.date.map(days)
    return lambda found: found.settings.frequency == "daily"


@case()
def yearly_rows_joined_without_a_lag(m):
    rows = m.panel[m.panel.date.dt.month == 12]
    m.join("yearly.csv", rows[["permno", "date"]].assign(y=m.draw(0, 1, len(rows))))
    m.own["characteristics"] = ["y"]
    return lambda found: delays(found) == (6, 12, None) and "y" in found.study.value_columns


@case(ways=["own study"])
def yearly_rows_whose_ids_stand_in_merged_cells(m):
    rows = m.panel[m.panel.date.dt.month == 12]
    ids = rows.permno.astype(str).mask(rows.permno.duplicated())
    m.join("yearly.csv", rows[["date"]].assign(permno=ids, y=rows.x), fill_keys_down=True)
    return lambda found: delays(found) == (6, 12, None)


@case(ways=["own study"])
def a_lag_of_zero_is_kept(m):
    rows = m.panel[m.panel.date.dt.month == 12]
    m.join("yearly.csv", rows[["permno", "date"]].assign(y=rows.x), lag_months=0)
    return lambda found: delays(found) == (0, 12, None)


@case(ways=["own study"])
def a_lag_in_the_definition_is_not_doubled(m):
    rows = m.panel[m.panel.date.dt.month == 12]
    m.join("yearly.csv", rows[["permno", "date"]].assign(y=rows.x))
    m.own["characteristics"] = {"y": {"column": "y", "lag_months": 6, "stands_for_months": 12}}
    return lambda found: delays(found) == (0, None, None)


@case(ways=["files alone", "own study"])
def a_yearly_panel_beside_monthly_returns(m):
    m.files["returns.csv"] = m.panel[["permno", "date", "ret"]]
    m.panel = m.panel.loc[m.panel.date.dt.month == 12, ["permno", "date", "x"]]
    m.study["returns_panel"], m.own["characteristics"] = "returns.csv", ["x"]
    return lambda found: found.settings.characteristics["x"].lag_months == 6


@case()
def late_reports_negative_equity_and_share_classes(m):
    reports = m.accounts("QE", ceqq=400.0)
    reports["rdq"] = reports.datadate + pd.Timedelta(days=45)
    m.panel["permco"] = m.panel.permno.clip(102)
    m.own["characteristics"]["book_to_market"] = BOOK | {"numerator": "ceqq"}
    return lambda found: (
        delays(found) == (4, 3, "rdq")
        and book_to_market(found).positive_only
        and book_to_market(found).sum_denominator_by == "permco"
    )


@case()
def accounts_in_two_formats_and_unresearched_links(m):
    reports = m.accounts(ceq=400.0, indfmt="INDL")
    m.files["funda.csv"] = pd.concat([reports, reports.assign(indfmt="FS", ceq=1.0)])
    links = m.files["ccm.csv"].assign(linktype="LC")
    m.files["ccm.csv"] = pd.concat([links, links.assign(linktype="LD", permno=101)])
    m.own["characteristics"]["book_to_market"] = BOOK
    return lambda found: (
        set(found["ceq"]) == {None, 400} and read_links(found.study, None).read_all().num_rows == 30
    )


@case(ways=["own study"])
def a_loss_over_positive_equity_is_a_value(m):
    m.accounts(ceq=400.0, ib=-5.0)
    m.own["characteristics"] = {"roe": {"derive": "ratio", "numerator": "ib", "denominator": "ceq"}}
    return lambda found: not found.settings.characteristics["roe"].positive_only


@case()
def excess_returns(m):
    m.panel = m.panel.rename(columns={"ret": "ret_exc"})
    m.own["return_column"] = "ret_exc"
    return lambda found: found.settings.returns_are_excess


@case(ways=["files alone", "init"])
def funds_among_the_shares(m):
    m.panel["shrcd"] = np.where(m.panel.permno > 125, 73, 10)
    return lambda found: [bool(one) for one in found["failed_filter"]] == list(m.panel.permno > 125)


@case()
def a_market_value_under_another_name(m):
    m.panel = m.panel.assign(MktCap=m.panel.pop("prc") * m.panel.pop("shrout"))
    m.own |= {"characteristics": ["x", "MktCap"], "sorts": {"x": {"by": "x", "weights": "MktCap"}}}
    return lambda found: found.study.size_characteristic == "MktCap"


@case(ways=["own study"])
def each_key_undoes_its_mend(m):
    m.delist(110, "2018-03", dlret=-0.6, dlstcd=552)
    merge_reports(m, rdq=pd.Timedelta(days=75))
    m.panel["permco"] = m.panel.permno.clip(102)
    m.accounts(ceq=-400.0, indfmt="INDL", rdq=lambda rows: rows.datadate + pd.Timedelta(days=300))
    m.joins[0] |= {"lag_months": 0, "stands_for_months": 1, "available_column": None, "where": []}
    ratio = BOOK | {"positive_only": False, "sum_denominator_by": None}
    m.own["characteristics"] = {"value": ratio, "sales": {"column": "sales", "lag_months": 0}}
    m.own["delisting_return_column"] = None
    return lambda found: (
        not (found.mends or any(found["delisting_return"]) or found.settings.joins[0].where)
        and delays(found) == (0, 1, None)
        and found.settings.delisting_code_column is None
    )


# The field's own definitions.


def as_ciz(m):
    m.panel = m.panel.rename(columns={"ret": "MthRet", "date": "MthCalDt"})
    m.own["return_column"] = "MthRet"


@case()
def delisting_twice(m):
    m.delist(110, "2018-03", ret=-0.64, DelRet=-0.6)
    as_ciz(m)
    m.own["delisting_return_column"] = "DelRet"
    return lambda found: not any(found["delisting_return"])


@case()
def a_payoff_that_ciz_leaves_out_of_the_return(m):
    m.panel["MthDelFlg"] = "N"
    m.delist(110, "2018-03", ret=-0.1, DelRet=-0.5, MthDelFlg="M")
    m.delist(111, "2018-03", ret=-0.4, DelRet=-0.3, MthDelFlg="A")
    as_ciz(m)
    return lambda found: list(filter(None, found["delisting_return"])) == [-0.5]


@case(ways=["files alone", "init"])
def ciz_rows_that_do_not_trade(m):
    m.panel = m.panel.assign(PrimaryExch="Q", ConditionalType="RW", TradingStatusFlg="A")
    for firm, name in enumerate(["PrimaryExch", "ConditionalType", "TradingStatusFlg"], start=101):
        m.panel.loc[m.panel.permno == firm, name] = "X"
    as_ciz(m)
    return lambda found: [bool(one) for one in found["failed_filter"]] == list(m.panel.permno < 104)


def merge_reports(m, **dates):
    """Each row gets its firm's last year end, and that year's `sales`."""
    ends = m.panel.date + pd.Timedelta(days=1) - pd.offsets.YearEnd()
    sales = m.panel.groupby(["permno", ends]).x.transform("first")
    m.panel = m.panel.assign(datadate=ends, sales=sales, x=m.draw(0, 1, len(ends)))
    m.panel = m.panel.assign(**{name: ends + delay for name, delay in dates.items()})
    m.own["characteristics"] = ["x", "sales"]


@case()
def accounts_in_the_panel(m):
    merge_reports(m, rdq=pd.Timedelta(days=75))
    return lambda found: (
        delays(found) == (0, 15, "rdq")
        and {"x", "reported_sales"} <= set(found.study.value_columns)
        and "sales" not in found.study.value_columns
    )


@case()
def accounts_in_the_panel_with_no_date_of_publication(m):
    merge_reports(m)
    return lambda found: delays(found) == (6, 12, None)


@case()
def accounts_in_the_panel_that_are_lagged_already(m):
    merge_reports(m, rdq=pd.Timedelta(days=75))
    m.panel[["datadate", "rdq"]] -= pd.Timedelta(days=365)
    return lambda found: not found.settings.joins


@case()
def fama_and_frenchs_book_equity(m):
    items = {"seq": 100, "ceq": 80, "pstk": 7, "at": 300, "lt": 210, "txditc": 11, "pstkrv": 13}
    reports = m.accounts(**{name: float(value) for name, value in items.items()})
    lacking = {"00102": ["seq"], "00103": ["seq", "ceq", "txditc"], "00104": ["pstkrv"]}
    for company, names in lacking.items():
        reports.loc[reports.gvkey == company, names] = np.nan
    m.own["characteristics"]["book_to_market"] = BOOK | {"numerator": "book_equity"}
    expected = [100 + 11 - 13, 80 + 7 + 11 - 13, 300 - 210 - 13, 100 + 11 - 7]
    companies = ("00101", *lacking)
    return lambda found: (
        expected == [cell(found, "book_equity", one, "2016-12", 1) for one in companies]
    )


@case()
def a_ready_book_to_market_that_is_negative(m):
    ratio = np.exp(m.panel.x) * np.where(m.panel.permno == 105, -1, 1)
    m.panel = m.panel.assign(bm=ratio, P2B=1 / ratio, be_me=m.panel.x, btm=ratio.rank() - 1)
    m.own["characteristics"] = names = ["bm", "P2B", "be_me", "btm"]
    # The last two are standardised, and ranked.
    return lambda found: (
        [found.settings.characteristics[one].positive_only for one in names]
        == [True, True, False, False]
    )


def split(m, firm, month):
    """Two for one. Gives the factor that brings each price to today's shares."""
    is_before = (m.panel.permno == firm) & (m.panel.date < month)
    m.panel.loc[is_before, "prc"] *= 2
    return np.where(is_before, 2, 1)


@case()
def compustats_monthly_securities(m):
    total = m.panel.prc * 1.5
    m.panel = m.panel.assign(ajexm=split(m, 105, "2017"), trfm=1.5).drop(columns=["ret", "shrout"])
    m.panel = m.panel.rename(columns={"permno": "gvkey", "date": "datadate", "prc": "prccm"})
    m.own = {"price_column": "prccm", "characteristics": ["x"]}
    return lambda found: (
        np.allclose(found["return_value"], total) and found.study.value_columns == ["x"]
    )


@case()
def compustats_monthly_return_is_in_percent(m):
    m.panel = m.panel.assign(trt1m=100 * m.panel.pop("ret"))
    m.panel = m.panel.rename(columns={"permno": "gvkey", "date": "datadate", "prc": "prccm"})
    m.own = {"return_column": "trt1m", "characteristics": ["x"]}
    return lambda found: found.settings.return_type == "percent"


@case()
def crsps_prices_with_their_factor(m):
    adjusted = m.panel.prc.copy()
    m.panel = m.panel.assign(cfacpr=split(m, 105, "2017")).drop(columns=["ret", "shrout"])
    m.own = {"price_column": "prc", "characteristics": ["x"]}
    return lambda found: np.allclose(found["return_value"], adjusted)


@case()
def compustat_global(m):
    m.accounts(ceq=400.0, indfmt="INDL", datafmt="HIST_STD", popsrc="I", consol="C")
    m.own["characteristics"]["book_to_market"] = BOOK
    return lambda found: not any(found["failed_where"]) and len(found.settings.joins[0].where) == 4


# Two readings that give different results.


def with_yen(m):
    m.panel["currency"] = np.where(m.panel.permno > 125, "JPY", "USD")


@case("look_ahead_where")
def penny_stocks_dropped_with_their_returns(m):
    m.study["where"] = [{"column": "prc", "min": 5}]
    return lambda found: "move it to `filters`" in found.questions["look_ahead_where"]


@case()
def rows_dropped_whatever_their_returns(m):
    m.study["where"] = [{"column": "prc", "min": 0}, {"column": "date", "min": "2016-06"}]


@case()
def penny_stocks_dropped_before_their_forward_returns(m):
    m.study |= {"where": [{"column": "prc", "min": 5}], "return_timing": "next_month"}


@case("several_currencies")
def sizes_in_several_currencies(m):
    with_yen(m)
    return lambda found: "`{column: currency, in: [JPY]}`" in found.questions["several_currencies"]


@case()
def several_currencies_that_are_accepted(m):
    with_yen(m)
    m.study["accept"] = ["several_currencies"]


@case("several_currencies")
def accounts_in_several_currencies_over_one_market_value(m):
    m.accounts(ceq=400.0, currency=lambda rows: np.where(rows.gvkey > "00125", "CAD", "USD"))
    m.own["characteristics"]["book_to_market"] = BOOK


@case("column_in_two_files")
def a_column_that_two_files_give_differently(m):
    m.join("more.csv", m.panel[["permno", "date"]].assign(x=-m.panel.x, y=m.panel.x**2))


@case("column_in_two_files", ways=["own study"])
def a_label_that_two_files_give_differently(m):
    m.panel["sector"] = np.where(m.panel.permno % 2, "Banks", "Mines")
    m.join("more.csv", m.panel[["permno", "date"]].assign(sector="Banks"))
    m.own["filters"] = [{"column": "sector", "not_in": ["Banks"]}]


@case()
def a_column_that_two_files_give_alike(m):
    m.join("more.csv", m.panel[["permno", "date", "x"]].assign(y=m.panel.x**2))


@case("unadjusted_prices")
def an_unadjusted_price_and_no_shares(m):
    names = {"permno": "Stkcd", "date": "Trdmnt", "prc": "Mclsprc"}
    m.panel = m.panel.drop(columns=["ret", "shrout"]).rename(columns=names)
    m.own = {"price_column": "Mclsprc", "characteristics": ["x"]}


@case("delisting_returns")
def a_delisting_return_that_was_merged_onto_every_row(m):
    m.panel["dlret"] = np.where(m.panel.permno % 2, -0.3, np.nan)


@case("delisting_returns")
def a_delisting_return_beside_log_returns(m):
    m.delist(110, "2018-03", dlret=-0.6)
    m.study |= {"return_type": "log"}
    m.panel = m.panel.rename(columns={"ret": "log_ret"})
    m.own["return_column"] = "log_ret"


@case("delisting_twice", ways=["own study"])
def a_delisting_return_beside_an_adjusted_return(m):
    m.delist(110, "2018-03", ret=-0.64, dlret=-0.6)
    m.panel = m.panel.rename(columns={"ret": "ret_adj"})
    m.own |= {"return_column": "ret_adj", "delisting_return_column": "dlret"}


@case("accounts_in_the_panel")
def a_ratio_that_may_hold_unpublished_accounts(m):
    merge_reports(m, rdq=pd.Timedelta(days=75))
    m.panel["yield"] = np.exp(m.panel.pop("sales")) / m.panel.prc
    m.own["characteristics"] = ["x", "yield"]


@case("several_currencies", "column_in_two_files")
def two_questions_at_once(m):
    with_yen(m)
    m.join("more.csv", m.panel[["permno", "date"]].assign(x=-m.panel.x, y=m.panel.x**2))


# Ordinary, and once refused.


def as_tidyfinance(m):
    value = m.panel.prc * m.panel.shrout / 1000
    m.panel = m.panel.assign(date=m.panel.date - pd.offsets.MonthBegin(), mktcap=value)
    m.panel = m.panel.assign(
        mktcap_lag=value.groupby(m.panel.permno).shift(), ret_excess=m.panel.ret
    )
    reports = m.accounts(seq=410.0, be=400.0, txditc=5.0)
    reports.insert(1, "date", reports.datadate - pd.offsets.MonthBegin())
    ratio = {"derive": "ratio", "numerator": "be", "denominator": "mktcap"}
    m.own["characteristics"] = {"size": SIZE, "book_to_market": ratio}


@case()
def tidyfinances_three_tables(m):
    as_tidyfinance(m)
    return lambda found: (
        delays(found) == (6, 12, None)
        and book_to_market(found).input_columns == ["be", "mktcap"]
        and book_to_market(found).scale == 1
        and "mktcap_lag" not in found.study.value_columns
    )


@case(ways=["init"])
def tidyfinances_panel_that_names_each_gvkey(m):
    as_tidyfinance(m)
    del m.files["ccm.csv"]
    m.panel["gvkey"] = "00" + m.panel.permno.astype(str)

    def check(found):
        links = read_links(found.study, None).read_all().to_pandas().astype(str)
        spans = set(zip(links.valid_from, links.valid_to, strict=True))
        return len(links) == 30 and spans == {("2016-01-01", "2019-12-31")}

    return check


@pytest.mark.parametrize(("spoil", "asks", "way"), CASES)
def test_a_case_has_its_end(spoil, asks, way, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    market = Market()
    check = spoil(market)
    found = market.read(way, tmp_path)
    assert set(found.questions) == set(asks), found.questions
    assert check is None or check(found), found.settings.given()

    # A stored study is read again, as it is by the placebo.
    again = read(**found.settings.given())
    assert again.settings == found.settings and again.table.equals(found.table)
