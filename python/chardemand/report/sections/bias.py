"""The paper's numbers, beside what the method gives where there is nothing to find."""

import pandas as pd

from chardemand.report import wording
from chardemand.report.charts import OFF_SCALE, WINDOW_END, Axis, Charts, by_estimator
from chardemand.report.claims import claims_table
from chardemand.report.content import Column, Dataset, Figure, Plot, Section, Table
from chardemand.report.results import Results

WINDOW = ("specification", "window_months")
WINDOW_BANDS = Dataset(
    "placebo",
    (*WINDOW, "term", "characteristic", "estimator"),
    """
    select specification, window_months, term, characteristic, estimator,
        window_end, observed, placebo_low, placebo_high
    from placebo_window_bands
    where term <> 'intercept' and characteristic not in (
        select column_name from input_issues where issue = 'placebo_cannot_rebuild'
    )
    """,
    added="placebo_window_bands",
)
BIASED_FIGURES = """
    select *, coalesce(term, statistic) as figure,
        case when placebo_low > least(observed, 0) or placebo_high < greatest(observed, 0)
            then placebo_median / nullif(observed, 0) end as share
    from placebo_bands
    where estimator in ('within', 'jackknife')
        and statistic in ('mean_estimate', 'fixed_effect_term', 'fixed_effect_std_dev')
        and figure <> 'intercept'
        and (characteristic is null or not list_contains(?, characteristic))
    order by estimator desc, list_position(?, figure), list_position(?, characteristic)
"""
FIGURES = {
    "beta": "Mean β",
    "eta": "Mean η",
    "fixed_effect_term": "Mean Λ",
    "fixed_effect_std_dev": "Standard deviation of α",
}
TYPICAL_SLOPES = """
    select specification, window_months, term, characteristic, estimator,
        if(estimator = 'recursive', median(estimate), avg(estimate)) as own
    from coefficients
    where term <> 'intercept'
    group by specification, window_months, term, characteristic, estimator
"""


def bias(results: Results, charts: Charts, compared: Results | None) -> Section:
    return Section(
        "bias",
        "The method’s bias",
        "Size and valuation ratios move with the price. Taking out each firm’s mean, as the "
        "paper’s within estimator does, then ties them to returns even where returns are pure "
        "noise. A placebo measures that: it repeats the study on returns that nothing predicts.",
        [
            *(_beside_placebo(results, charts, term) for term in ("beta", "eta")),
            *([_placebo_table(results)] if results.n_draws else []),
            *([_comparison(results, compared)] if compared else []),
            _claims(results),
        ],
    )


def _beside_placebo(results: Results, charts: Charts, term: str) -> Figure:
    symbol = wording.SLOPES[term]
    spec = charts.lines(
        WINDOW_END,
        Axis("datum.observed", symbol),
        by_estimator(results.estimators, results.leading_estimators),
        panels=True,
        band=(Axis("datum.placebo_low", "Placebo, from"), Axis("datum.placebo_high", "to")),
        cut_recursive=True,
    )
    command = wording.placebo_command(results.name)
    return Figure(
        f"{term}_placebo",
        f"{wording.JUDGED[term]}, beside the placebo",
        f"Lines are the estimates of {symbol}. The band of the same colour holds 95% of the "
        "placebo’s draws: a line inside it shows nothing that noise would not, and a band that "
        f"misses zero is bias. Click the legend for other estimators. {OFF_SCALE}",
        [Plot(WINDOW_BANDS, spec, across=("estimator",), fixed={"term": term})],
        "It needs that slope, on a characteristic that a placebo can rebuild."
        if results.n_draws
        else f"It needs {command}.",
    )


def _placebo_table(results: Results) -> Table:
    frame = results.query(
        BIASED_FIGURES, results.beyond_placebo, list(FIGURES), results.characteristics
    )
    return Table(
        "placebo",
        "The paper’s numbers, beside the placebo",
        f"Means over windows, and their range in 95% of {wording.counted(results.n_draws, 'draw')}."
        " The share is the placebo’s median over the observed figure, unless both are noise. A "
        "placebo measures the bias only roughly, so a figure just outside its range is no finding.",
        frame,
        [
            Column("figure", "Figure", FIGURES.__getitem__, is_numeric=False),
            Column("characteristic", "Characteristic", wording.text, is_numeric=False),
            Column("estimator", "Estimator", wording.ESTIMATORS.__getitem__, is_numeric=False),
            Column("observed", "Observed", wording.slope),
            Column("placebo_low", "Placebo, from", wording.slope),
            Column("placebo_high", "to", wording.slope),
            Column("share", "Share reproduced", wording.share),
            Column("p_value", "Placebo p", wording.p_value),
        ],
        follows=WINDOW,
    )


def _comparison(results: Results, compared: Results) -> Table:
    other = compared.query(TYPICAL_SLOPES).rename(columns={"own": "compared"})
    both = results.query(TYPICAL_SLOPES).merge(other)
    keys = [*WINDOW, "term", "characteristic"]
    frame: pd.DataFrame = both.pivot(index=keys, columns="estimator", values=["own", "compared"])
    frame.columns = [f"{estimator}_{side}" for side, estimator in frame.columns]
    order = {name: position for position, name in enumerate(results.characteristics)}
    frame = frame.reset_index().assign(position=lambda rows: rows["characteristic"].map(order))
    return Table(
        "comparison",
        f"Beside {compared.label}",
        "Each estimator’s mean slope over all windows, and the recursive one’s median.",
        frame.sort_values(["term", "position"], ascending=[False, True]),
        [
            Column("characteristic", "Characteristic", wording.text, is_numeric=False),
            Column("term", "Slope", wording.SLOPES.__getitem__, is_numeric=False),
            *(
                Column(f"{estimator}_{side}", f"{label}{suffix}", wording.slope)
                for estimator, label in wording.ESTIMATORS.items()
                for side, suffix in (("own", ""), ("compared", ", compared"))
                if f"{estimator}_{side}" in frame
            ),
        ],
        follows=WINDOW,
    )


def _claims(results: Results) -> Table:
    return Table(
        "claims",
        "The paper’s claims, on these data",
        "A factor agrees if it is between three quarters and four thirds of the paper’s. A fall in "
        "dispersion counts from 5%. Means are over the window ends that both sides have. These use "
        "the paper’s method, so noise and bias can agree with them too.",
        claims_table(results),
        [
            Column("claim", "The paper", wording.text, is_numeric=False),
            Column("evidence", "These data", wording.text, is_numeric=False),
            Column("reading", "Reading", wording.text, is_numeric=False),
        ],
        follows=("specification",),
    )
