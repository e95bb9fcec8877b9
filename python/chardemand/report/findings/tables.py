"""The tables that stand under the findings."""

import pandas as pd

from chardemand.report import wording
from chardemand.report.content import Column, Table
from chardemand.report.findings import Findings
from chardemand.report.findings.claims import claims_table
from chardemand.report.results import Results

WINDOW = ("specification", "window_months")
MEAN_SLOPES = """
    select specification, window_months, term, characteristic, estimator, avg(estimate) as mean
    from coefficients
    where term <> 'intercept'
    group by all
"""


def finding_tables(
    results: Results, findings: list[Findings], compared: Results | None
) -> list[Table]:
    tables = [_demands(findings), _claims(results)]
    return [*tables, _comparison(results, compared)] if compared else tables


def _demands(findings: list[Findings]) -> Table:
    frame = pd.DataFrame(
        {
            "specification": one.specification,
            "window_months": one.window_months,
            "characteristic": demand.characteristic,
            "reading": demand.reading,
            "estimate": demand.overall.estimate,
            "t_stat": demand.overall.t_stat,
            "pooled_t_stat": demand.overall.pooled_t_stat,
            "n_windows": demand.n_windows,
            "last_estimate": demand.last.estimate,
            "last_t_stat": demand.last.t_stat,
            "since": demand.since,
        }
        for one in findings
        for demand in one.demands.strongest_first
    )
    return Table(
        "demand_evidence",
        "The evidence on demand",
        "η over the windows that do not overlap, and in the last of them; β where a specification "
        "has no change terms. Both t-statistics must pass ±2.5, or more where characteristics are "
        "many or months few.",
        frame,
        [
            Column("characteristic", "Characteristic", wording.text, is_numeric=False),
            Column("reading", "Reading", wording.text, is_numeric=False),
            Column("estimate", "Mean", wording.slope),
            Column("t_stat", "t", wording.t_value),
            Column("pooled_t_stat", "Pooled t", wording.t_value),
            Column("n_windows", "Windows", wording.count),
            Column("last_estimate", "Last window", wording.slope),
            Column("last_t_stat", "Its t", wording.t_value),
            Column("since", "Same sign since", wording.month),
        ],
        follows=WINDOW,
    )


def _claims(results: Results) -> Table:
    return Table(
        "claims",
        "The paper’s claims, on these data",
        "A factor agrees if it is between three quarters and four thirds of the paper’s. A fall in "
        "dispersion counts from 5%. Means are over the window ends that both sides have.",
        claims_table(results),
        [
            Column("claim", "The paper", wording.text, is_numeric=False),
            Column("evidence", "These data", wording.text, is_numeric=False),
            Column("verdict", "Verdict", wording.text, is_numeric=False),
        ],
        follows=("specification",),
    )


def _comparison(results: Results, compared: Results) -> Table:
    keys = [*WINDOW, "term", "characteristic"]
    both = results.query(MEAN_SLOPES).merge(
        compared.query(MEAN_SLOPES), on=[*keys, "estimator"], suffixes=("", "_compared")
    )
    frame = both.pivot(index=keys, columns="estimator", values=["mean", "mean_compared"])
    frame.columns = [f"{estimator}_{side}" for side, estimator in frame.columns]
    order = {name: position for position, name in enumerate(results.characteristics)}
    frame = frame.reset_index().assign(position=lambda rows: rows["characteristic"].map(order))
    return Table(
        "comparison",
        f"Beside {compared.label}",
        "Each estimator’s mean slope over all windows. A slope that a placebo reproduces comes "
        "from the method, and not from the market.",
        frame.sort_values(["term", "position"], ascending=[False, True]),
        [
            Column("characteristic", "Characteristic", wording.text, is_numeric=False),
            Column("term", "Slope", wording.SLOPES.__getitem__, is_numeric=False),
            *(
                Column(f"{estimator}_{side}", f"{label}{suffix}", wording.slope)
                for estimator, label in wording.ESTIMATORS.items()
                for side, suffix in (("mean", ""), ("mean_compared", ", compared"))
                if f"{estimator}_{side}" in frame
            ),
        ],
        follows=WINDOW,
    )
