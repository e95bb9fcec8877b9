"""Word the findings on sorts, costs and factors, as rows of input_issues."""

from collections.abc import Iterator, Sequence

import pandas as pd
import pyarrow as pa

from chardemand.inputs.factor_choice import risk_free_rate
from chardemand.inputs.factors import Factor
from chardemand.inputs.oddities import Note, noted
from chardemand.months import month_indexes
from chardemand.settings import Settings
from chardemand.settings.factors import RISK_FREE
from chardemand.steps.engine import Relation, collect, subset
from chardemand.steps.notes import month_name, note_table
from chardemand.study import Study

# By the column of int_sort_months that counts it: the issue, its severity, what it is, and its end.
_OF_SORTS = {
    "n_without_breakpoints": (
        "sort_without_breakpoints", "warning",
        "firm-months for which the breakpoints subset was empty", "left out of the sort",
    ),
    "n_without_return": (
        "member_without_return", "info",
        "firm-months held without a return", "left out of the portfolio",
    ),
    "n_without_weight": (
        "member_without_weight", "warning",
        "firm-months with a missing, zero or negative weight", "left out of the value weights",
    ),
    "n_empty": (
        "empty_portfolio", "info",
        "portfolio-months without a firm that has a return and a weight",
        "left without a return; a spread takes the outermost groups that have firms",
    ),
    "n_without_spread": (
        "month_without_spread", "warning",
        "months in which the firms do not fill two groups", "left out of the spread",
    ),
}  # fmt: skip
_OF_COSTS = {
    "n_missing": (
        "missing_trading_cost", "info", "firm-months without a cost",
        "charged the median cost of the month, or else of the last month that has costs",
    ),
    "n_impossible": (
        "impossible_trading_cost", "warning", "firm-months with a cost below 0, or of 100% or more",
        "charged as if it were missing",
    ),
}  # fmt: skip


def portfolio_issues(
    study: Study,
    sort_months: Relation,
    usual_costs: Relation,
    factor_fits: Relation,
    factors: Sequence[Factor],
) -> pa.Table:
    settings = study.settings
    months, tests = _frame(sort_months), _frame(subset(factor_fits, "portfolio is null", "*"))
    notes = [
        *(one for name in settings.sorts for one in _of_sort(name, months, settings)),
        *_counted(_OF_COSTS, "trading_cost", _frame(usual_costs)),
        *_of_models(tests),
        *_of_the_rate(settings, factors),
    ]
    return note_table(notes)


def _frame(relation: Relation) -> pd.DataFrame:
    frame: pd.DataFrame = collect(relation).to_pandas()
    return frame


def _counted(
    kinds: dict[str, tuple[str, str, str, str]], about: str, months: pd.DataFrame
) -> Iterator[Note]:
    for column, (issue, severity, what, action) in kinds.items():
        if len(cases := months[months[column] > 0]):
            seen = f"{what}, first in {month_name(cases['month_index'].min())}"
            yield noted(issue, about, severity, cases[column].sum(), seen, action)


def _of_sort(name: str, months: pd.DataFrame, settings: Settings) -> Iterator[Note]:
    sort, own = settings.sorts[name], months[months["sort"] == name]
    # The portfolios formed in the panel's last month have nothing to earn, and need no count.
    past = own[own["month_index"] <= own["last_earned"]]
    yield from _counted(_OF_SORTS, name, past)
    if not past["has_equal"].any():
        seen = "too few months have firms with the values to sort on, and then a return"
        yield noted("empty_sort", name, "warning", 0, seen, "no portfolios")
        return
    last_earned = own["last_earned"].max()
    if sort.last_month and month_indexes(sort.last_month) <= last_earned:
        return
    coming = own[own["month_index"] == last_earned + 1]
    for weighting, lack, what in [
        ("equal", "nothing can be sorted", "holdings"),
        *[("value", f"no member has a `{sort.weights}`", "value weights")] * bool(sort.weights),
    ]:
        if not coming[f"has_{weighting}"].any():
            held = past.loc[past[f"has_{weighting}"], "month_index"]
            seen = f"{lack} in {month_name(last_earned)}"
            if len(held):
                seen = (
                    f"the last {what} are those of {month_name(held.max())}, which is over: {seen}"
                )
            action = f"no {what} for the month after the panel"
            yield noted("holdings_end_early", name, "info", 0, seen, action)
            return


def _of_models(tests: pd.DataFrame) -> Iterator[Note]:
    for model, own in tests[tests["n_months_lost"] > 0].groupby("model"):
        worst = own.loc[own["n_months_lost"].idxmax()]
        seen = f"months of returns without a factor or the risk-free rate in {worst['lacking']}"
        seen += f", first in {month_name(own['first_month_lost'].min())}"
        n_months, action = own["n_months_lost"].max(), "left out of the alphas"
        yield noted("missing_factor_months", str(model), "warning", n_months, seen, action)
    for model, stand_ins in tests.groupby("model")["stand_ins"].first().dropna().items():
        action = "fitted, and marked in `stand_ins`; add French's own file for this model"
        yield noted("stand_in_factors", str(model), "info", 0, stand_ins, action)
    for sort, own in tests[tests["n_impossible"] > 0].groupby("sort"):
        seen = "alphas or GRS tests with too few months, or collinear series"
        seen += f", as under {own['model'].min()}"
        n_fits = own["n_impossible"].sum()
        yield noted("factor_fit_impossible", str(sort), "warning", n_fits, seen, "left null")


def _of_the_rate(settings: Settings, factors: Sequence[Factor]) -> Iterator[Note]:
    has_models = settings.sorts and (factors or settings.factor_models)
    if has_models and not settings.returns_are_excess and risk_free_rate(factors) is None:
        action = (
            "long-only portfolios have no alpha and no Sharpe ratio; add a file that has it, or "
            "set `returns_are_excess: true` if the panel's returns are over it already"
        )
        seen = f"no factor file has the risk-free rate, `{RISK_FREE}`"
        yield noted("no_risk_free_rate", RISK_FREE, "warning", 0, seen, action)
