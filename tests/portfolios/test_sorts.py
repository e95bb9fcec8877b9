"""Sorted portfolios, against a loop in pandas and against tidyfinance."""

import numpy as np
import pandas as pd
import pytest
import tidyfinance

from chardemand.errors import InputError
from chardemand.settings import load_settings
from messy_panels import month_number
from sorted_study import MONTH_OF_TOTAL_LOSS, N_MONTHS, SORTS, STUDY, sorted_panel
from sorts_by_loop import sort_by_loop
from warehouses import build

COUNTED = (
    "sort_without_breakpoints", "member_without_return", "member_without_weight", "empty_portfolio",
)  # fmt: skip
CRSP_SORTS = {
    "deciles": {"by": "Mkt", "groups": 10, "weights": "Mkt"},
    "prices": {
        "by": "PRC", "groups": [30, 70], "weights": "Mkt",
        "breakpoints": {"column": "strategy_rule", "in": [0]},
    },
}  # fmt: skip


def returns_of(warehouse, sort):
    rows = warehouse.query("select * exclude (sort) from portfolio_returns where sort = ?", sort)
    rows["month"] = month_number(rows.month)
    return rows.set_index(["weighting", "portfolio", "month"]).sort_index()


def assert_same(found, expected):
    assert len(expected) > 50
    pd.testing.assert_frame_equal(
        found, expected, check_dtype=False, check_index_type=False, rtol=0, atol=1e-12
    )


def assert_equals_loop(warehouse, panel, name, sort):
    expected, notes = sort_by_loop(panel, sort)
    assert_same(returns_of(warehouse, name), expected)
    issues = warehouse.query("select issue, n_rows from input_issues where column_name = ?", name)
    counted = dict(issues.itertuples(index=False))
    assert {issue: counted.get(issue, 0) for issue in COUNTED} == {i: notes[i] for i in COUNTED}


def assert_equals_tidyfinance(warehouse, panel, name, sort):
    """Conventions agree where no firm stands on a breakpoint, and every member has a return."""
    by, groups, rule = sort["by"], sort["groups"], sort.get("breakpoints")
    rows = panel.dropna(subset=by).drop(columns="ret").assign(month=lambda rows: rows.month + 1)
    rows["exchange"] = (
        np.where(rows[rule["column"]].isin(rule["in"]), "in", "out") if rule else "in"
    )
    is_count = isinstance(groups, int)
    shares = np.arange(1, groups) / groups if is_count else np.array(groups) / 100

    def is_off_breakpoints(firms):
        breakpoints = firms[by][firms.exchange == "in"].quantile(shares).to_numpy()
        return not np.isclose(firms[[by]], breakpoints, rtol=1e-9).any()

    cuts = {"n_portfolios": groups} if is_count else {"percentiles": shares.tolist()}
    columns = {"id": "firm", "date": "month", "ret_excess": "ret", "mktcap_lag": sort["weights"]}
    peer = tidyfinance.compute_portfolio_returns(
        rows.groupby("month")
        .filter(is_off_breakpoints)
        .merge(panel[["firm", "month", "ret"]], "left"),
        by,
        "univariate",
        breakpoint_options_main=tidyfinance.breakpoint_options(**cuts, breakpoints_exchanges="in"),
        data_options=tidyfinance.data_options(**columns),
        cap_weight_exchanges=None,
        quiet=True,
    ).to_pandas()
    peer = peer.rename(columns={"ret_excess_ew": "equal", "ret_excess_vw": "value"})
    peer = peer.melt(["portfolio", "month"], ["equal", "value"], "weighting", "simple_return")
    peer = peer.dropna().astype({"portfolio": str}).set_index(["weighting", "portfolio", "month"])
    assert_same(returns_of(warehouse, name).loc[peer.index, ["simple_return"]], peer)


@pytest.mark.parametrize("name", SORTS)
def test_sorts_and_their_notes_equal_a_loop(sorted_warehouse, name):
    assert_equals_loop(sorted_warehouse, sorted_panel(), name, SORTS[name])


def test_the_panel_gives_cause_for_every_note(sorted_warehouse):
    assert set(sorted_warehouse.table("input_issues").issue) >= set(COUNTED)


def test_a_sort_on_ranks_within_groups_uses_the_score(sorted_warehouse):
    panel = sorted_panel()
    sizes = panel.groupby(["month", "exchange"])["size"]
    panel["rank"] = (sizes.rank() - 0.5) / sizes.transform("count")
    assert_equals_loop(sorted_warehouse, panel, "within", {"by": "rank", "groups": 2})


def test_a_total_loss_counts_in_full(sorted_warehouse):
    panel = sorted_panel()
    is_lost = (panel.ret == -1) & (panel.month == MONTH_OF_TOTAL_LOSS)
    unharmed, _ = sort_by_loop(panel.assign(ret=panel.ret.mask(is_lost, 0)), SORTS["deciles"])
    found = returns_of(sorted_warehouse, "deciles").loc["equal"].drop("high_minus_low")
    lost = (found.simple_return - unharmed.loc["equal"].simple_return) * found.n_firms
    assert lost[lost.abs() > 1e-9].tolist() == pytest.approx([-1])


def test_appending_twelve_months_moves_no_earlier_return(sorted_warehouse, tmp_path):
    shorter = sorted_panel().query(f"month < {N_MONTHS - 12}")
    earlier = build(tmp_path, shorter, select="+portfolio_returns", **STUDY)
    for name in STUDY["sorts"]:
        later = returns_of(sorted_warehouse, name).query(f"month < {N_MONTHS - 12}")
        assert_same(returns_of(earlier, name), later)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_deciles_equal_tidyfinance(sorted_warehouse):
    assert_equals_tidyfinance(sorted_warehouse, sorted_panel(), "deciles", SORTS["deciles"])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_crsp_equals_the_loop_and_tidyfinance(reference_dir, tmp_path):
    path = reference_dir / "data" / "vendor" / "crsp_yyyymm.csv"
    warehouse = build(
        tmp_path, select="+portfolio_returns +input_issues", panel=str(path), id_column="permno",
        date_column="date", return_column="RET", characteristics=["Mkt", "PRC"],
        absolute_prices=False, sorts=CRSP_SORTS,
    )  # fmt: skip
    panel = pd.read_csv(path).rename(columns={"permno": "firm", "RET": "ret"})
    panel["month"] = 12 * (panel.Year - 2001) + panel.Month - 1
    for name, sort in CRSP_SORTS.items():
        assert_equals_loop(warehouse, panel, name, sort)
        assert_equals_tidyfinance(warehouse, panel, name, sort)


@pytest.mark.parametrize(
    ("sort", "message"),
    [
        ({"by": "sise"}, "did you mean `size`"),
        ({"by": "size", "weights": "cap"}, "names `cap`"),
        ({"by": ["size", "size"]}, "listed twice"),
        ({"by": "size", "groups": 1}, "count of 2 or more"),
        ({"by": "size", "groups": [70, 30]}, "rising percentiles"),
        ({"by": "size", "groups": [30, 100]}, "below 100"),
        ({"by": "size", "groups": [0.3, 0.7]}, "Write 30 for 30%"),
        ({"by": "size", "dependent": True}, "needs two characteristics"),
        ({"by": ["size", "momentum"], "groups": [30, 70]}, r"\[2, \[30, 70\]\]"),
        ({"by": ["size", "momentum"], "groups": [2, 3, 4]}, "two entries"),
    ],
)
def test_a_bad_sort_is_refused(sort, message):
    with pytest.raises(InputError, match=message):
        load_settings({"sorts": {"mine": sort}})
