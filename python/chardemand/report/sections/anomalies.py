"""The paper's two-legged sorts: what they earned, and where that came from."""

import json

from chardemand import wording
from chardemand.report.charts import BLUE, GREY, MONTH, ORANGE, Axis, Charts, Colours
from chardemand.report.content import Column, Dataset, Figure, Plot, Section, Table, words
from chardemand.results import StoredResults

SIMPLE_RETURN = "long_short_returns.long_short_simple_return"
SOURCES = Dataset(
    "sources",
    ("specification", "characteristic"),
    """
    select specification, characteristic, source as part, estimate, std_error
    from anomaly_sources
    """,
    added="anomaly_sources.source",
)
NO_SORTS = "It needs a month with firms in both legs of a sort."


def anomalies(results: StoredResults, charts: Charts) -> Section:
    share = wording.number(results.setting("sort_fraction", 0.5), ".0%")
    return Section(
        "anomalies",
        "Where anomalies come from",
        f"Each month, buy the {share} of firms that were highest on a characteristic a month "
        f"before, and sell the lowest {share}. This is what that earns, and why.",
        [
            *([_sources(results, charts)] if results.holds("anomaly_sources.source") else []),
            _long_short_summary(results),
            _cumulative(results, charts),
        ],
    )


def _sources(results: StoredResults, charts: Charts) -> Figure:
    colours = Colours({"total": ("The whole spread", GREY), "part": ("A part of it", BLUE)}, "role")
    x = Axis("datum.estimate", f"Monthly spread of {results.return_name}s", ".2%")
    spec = charts.bars(x, f"{json.dumps(wording.SOURCES)}[datum.part]", "std_error", colours)
    spec["transform"][:0] = [
        {"calculate": "datum.part == 'total' ? 'total' : 'part'", "as": "role"},
        {"calculate": f"indexof({json.dumps(list(wording.SOURCES))}, datum.part)", "as": "place"},
    ]
    return Figure(
        "anomaly_sources",
        "The sources of each sort’s spread",
        "Each month’s spread between the legs splits exactly, by that month’s slopes, into the "
        "level and the change of the sort’s own characteristic, those of the others, and a "
        "residual. Bars are means over months, and add up to the total. Lines span 1.96 "
        "Newey-West errors on each side.",
        [Plot(SOURCES, spec)],
        NO_SORTS,
    )


def _has_simple_returns(results: StoredResults) -> bool:
    return results.holds(SIMPLE_RETURN)


def _which_return(results: StoredResults) -> str:
    if not results.log_returns:
        return ""
    if _has_simple_returns(results):
        return "A portfolio earns the simple return. The model explains the spread of log returns."
    return "No portfolio earns a spread of log returns: build again to add the simple ones."


def _long_short_summary(results: StoredResults) -> Table:
    frame = results.query(
        "select * from long_short_summary order by list_position(?, characteristic)",
        results.characteristics,
    )
    simple = [
        Column("mean_simple_return", "Simple return", wording.percent),
        Column("simple_t_stat", "Its t", wording.t_value),
        Column("simple_q_value", "Its q", wording.p_value),
        Column("simple_annual_sharpe", "Its Sharpe ratio", wording.ratio),
    ]
    spread = [
        Column("mean_return", f"Spread of {results.return_name}s", wording.percent),
        Column("t_stat", "Its t", wording.t_value),
        Column("q_value", "Its q", wording.p_value),
    ]
    # Without log returns, the two are the same.
    has_both = results.log_returns or "simple_q_value" not in frame
    return Table(
        "long_short_summary",
        "What each sort earned",
        "The high leg less the low leg: monthly means and annual Sharpe ratios, before any trading "
        f"cost. {_which_return(results)} {wording.Q_VALUE * ('q_value' in frame)}",
        frame,
        [
            words("characteristic", "Sort"),
            *(column for column in simple + spread * has_both if column.name in frame),
            Column("n_months", "Months", wording.count),
        ],
        follows=("specification",),
        errors="Newey-West",
    )


def _cumulative(results: StoredResults, charts: Charts) -> Figure:
    styles = {"long_short_return": (f"Spread of {results.return_name}s", ORANGE)}
    if has_both := results.log_returns and _has_simple_returns(results):
        styles = {"long_short_simple_return": ("Simple return", BLUE), **styles}
    sums = ",\n    ".join(f"sum({column}) over so_far as {column}" for column in styles)
    dataset = Dataset(
        "cumulative",
        ("specification", "characteristic"),
        f"select specification, characteristic, month,\n    {sums}\nfrom long_short_returns\n"
        "window so_far as (partition by specification, characteristic order by month)",
        added=SIMPLE_RETURN if has_both else None,
    )
    y = Axis("datum.value", "Sum of monthly returns", ".1%")
    return Figure(
        "cumulative_returns",
        "Cumulative long-short returns",
        "The running sum of the high leg’s monthly return less the low leg’s. A falling line "
        f"means that the low leg did better. {_which_return(results)}",
        [Plot(dataset, charts.lines(MONTH, y, Colours(styles), panels=True, shared_scale=True))],
        NO_SORTS,
    )
