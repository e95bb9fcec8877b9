"""The study's own sorts, their alphas, and the characteristics' summary statistics."""

from functools import partial
from typing import Any

import pandas as pd

from chardemand.report import wording
from chardemand.report.charts import BLUE, MONTH, VERMILION, Axis, Charts, Colours
from chardemand.report.content import Column, Dataset, Figure, Plot, Section, Table
from chardemand.report.results import Results
from chardemand.report.sorted_results import WEIGHTINGS, factor_timing, long_only_return, models_of

SORTS_DRAWN, CHARACTERISTICS_MAPPED = 12, 20


def _in_study_order(setting: str, column: str) -> str:
    return (
        f"(select unnest(json_keys(value)) as {column}, generate_subscripts(json_keys(value), 1) "
        f"as position from study where setting = '{setting}')"
    )


_SORTS = _in_study_order("sorts", "sort")
_CHARACTERISTICS = _in_study_order("characteristics", "characteristic")
BY_GROUP = Dataset(
    "returns_by_group",
    ("sort", "weighting"),
    f"""
    select sort, weighting, cast(split_part(portfolio, ',', -1) as int) as group_number,
        position, avg(estimate) as mean_return
    from portfolio_alphas
    inner join {_SORTS} using (sort)
    where model = 'mean' and portfolio not like '%high_minus_low' and position <= {SORTS_DRAWN}
    group by all
    """,
    added="portfolio_alphas",
)
CUMULATIVE = Dataset(
    "cumulative_spreads",
    ("sort", "weighting"),
    f"""
    select sort, weighting, month, position,
        sum(simple_return) over (partition by sort, weighting order by month) as cumulative_return
    from portfolio_returns
    inner join {_SORTS} using (sort)
    where portfolio = 'high_minus_low' and position <= {SORTS_DRAWN}
    """,
    added="portfolio_returns",
)
CORRELATIONS = Dataset(
    "correlations",
    ("one_characteristic",),
    f"""
    with mapped as (from {_CHARACTERISTICS} where position <= {CHARACTERISTICS_MAPPED})
    select one.characteristic as one_characteristic, other.position as other_position,
        one.position, other_characteristic, score_correlation
    from characteristic_correlations
    inner join mapped as one using (characteristic)
    inner join mapped as other on other_characteristic = other.characteristic
    """,
    added="characteristic_correlations",
)
_SPREADS = f"""
    select sort, weighting, model, estimate, t_stat, f_stat, p_value
    from grs_tests
    left join (from portfolio_alphas where portfolio = 'high_minus_low' and term = 'alpha')
        using (sort, weighting, model)
    inner join {_SORTS} using (sort)
    order by position, weighting
"""
_SUMMARY = (
    f"from characteristic_summary inner join {_CHARACTERISTICS} using (characteristic) "
    "order by position"
)
BY_WEIGHTING = Colours(
    {"equal": (WEIGHTINGS["equal"], BLUE), "value": (WEIGHTINGS["value"], VERMILION)}, "weighting"
)
NO_SORTS = "It needs `sorts` in the study file."
NO_SUMMARY = "It needs `sorts`, or `characteristic_summary` in `extras`."


def sorts(results: Results, charts: Charts) -> Section:
    by_group = charts.lines(
        Axis("datum.group_number", "Group", "d"),
        Axis("datum.mean_return", f"Monthly {long_only_return(results)}", ".2%"),
        BY_WEIGHTING,
        panels="sort",
        shared_scale=True,
    )
    total = Axis("datum.cumulative_return", "Sum of returns", ".1%")
    cumulative = charts.lines(MONTH, total, BY_WEIGHTING, panels="sort", shared_scale=True)
    correlation = Axis("datum.score_correlation", "Correlation", ".2f")
    cells = charts.correlation_map(correlation, "one_characteristic", "other_characteristic")
    return Section(
        "sorts",
        "Sorts and alphas",
        "Each month, firms are grouped on last month’s values, and each group earns its members’ "
        "mean simple return. No regression of the sections above enters here. A double sort shows "
        "its second characteristic, averaged over the groups of the first.",
        [
            Figure(
                "returns_by_group",
                "Mean return of each group",
                "Group 1 holds the lowest values. A premium that shows under equal weights alone "
                f"comes from the firms with little weight. Up to {SORTS_DRAWN} sorts are drawn.",
                [Plot(BY_GROUP, by_group)],
                NO_SORTS,
            ),
            Figure(
                "cumulative_spreads",
                "Cumulative high-minus-low returns",
                "The running sum of the highest group’s simple return less the lowest’s, before "
                "any trading cost.",
                [Plot(CUMULATIVE, cumulative)],
                NO_SORTS,
            ),
            *_spread_tables(results),
            _summary_table(results),
            Figure(
                "correlations",
                "Correlations between characteristics",
                "The correlation of two scores across firms, averaged over months, for up to "
                f"{CHARACTERISTICS_MAPPED} characteristics. A regression can hardly tell apart two "
                "that are near ±1.",
                [Plot(CORRELATIONS, cells)],
                NO_SUMMARY,
            ),
        ],
    )


def _spread_tables(results: Results) -> list[Table]:
    models = models_of(results)
    if not models:
        return []
    rows = results.query(_SPREADS)

    def table(name: str, title: str, caption: str, cell: Any) -> Table:
        cells: dict[tuple[str, str], dict[str, str]] = {}
        for row in rows.itertuples():
            key = {"sort": str(row.sort), "weighting": str(row.weighting)}
            cells.setdefault((key["sort"], key["weighting"]), key)[f"in {row.model}"] = cell(row)
        columns = [
            Column("sort", "Sort", wording.text, is_numeric=False),
            Column("weighting", "Weights", str.capitalize, is_numeric=False),
            *(Column(f"in {model}", heading, wording.text) for model, heading in models.items()),
        ]
        caption += factor_timing(results)
        return Table(name, title, caption, pd.DataFrame(list(cells.values())), columns)

    return [
        table(
            "alphas",
            "Returns and alphas of high-minus-low portfolios",
            "The monthly mean, and the alpha that each factor model leaves of it, with Newey-West "
            "t-statistics in parentheses." + " Alphas need `factors`." * (len(models) == 1),
            lambda row: f"{wording.percent(row.estimate)} ({wording.t_value(row.t_stat)})",
        ),
        table(
            "grs",
            "Could every group’s alpha be zero?",
            "The p-value of Gibbons, Ross and Shanken’s test on a sort’s long-only portfolios. "
            f"Under Mean, it tests their mean {long_only_return(results)}s.",
            lambda row: wording.p_value(row.p_value),
        ),
    ]


def _summary_table(results: Results) -> Table:
    raw = {"mean": "Mean", "std_dev": "SD", "p10": "10%", "p50": "Median", "p90": "90%"}
    lags = {"persistence_1": "After 1 month", "persistence_12": "After 12"}
    return Table(
        "characteristic_summary",
        "Summary statistics",
        "The raw values across firms, averaged over months. The last two columns give persistence: "
        "the rank correlation of a firm’s value with its later one.",
        results.query(_SUMMARY) if results.holds("characteristic_summary") else pd.DataFrame(),
        [
            Column("characteristic", "Characteristic", wording.text, is_numeric=False),
            Column("n_firms", "Firms", wording.count),
            *(Column(name, heading, _raw_value) for name, heading in raw.items()),
            *(Column(n, head, partial(wording.number, style=".2f")) for n, head in lags.items()),
        ],
    )


def _raw_value(value: float) -> str:
    return wording.count(value) if 100 <= abs(value) < 1e9 else wording.number(value)
