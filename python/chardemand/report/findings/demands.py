"""Which characteristics are in demand, and since when.

Only windows that share no month count as evidence: the last one, the one that ends W months
before it, and so on. The mean of their n estimates has the standard error √(Σ se²) / n.

A demand must show in both the jackknife and the pooled fit. The pooled fit leaves out the fixed
effects. The jackknife keeps part of the within bias, and averaging windows makes that part
significant: on shuffled returns it finds a demand for momentum.
"""

import math
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from chardemand.report import wording
from chardemand.report.findings.evidence import threshold
from chardemand.report.results import Results, Specification

JACKKNIFE_ONLY, POOLED_ONLY, UNCLEAR = "Could be bias", "Pooled only", "Not clear"
SEPARATE_WINDOWS = """
    with slopes as (
        select characteristic, estimator, window_end, estimate, robust.std_error
        from coefficients
        left join (from standard_errors where kind = $5) as robust
            using (specification, window_months, window_end, estimator, term, characteristic)
        where specification = $1 and window_months = $2 and term = $3
    )
    select characteristic, window_end, leading_fit.estimate, leading_fit.std_error,
        pooled.estimate as pooled_estimate, pooled.std_error as pooled_std_error,
        date_diff('month', window_end, (select max(window_end) from slopes)) as months_back
    from (from slopes where estimator = $4) as leading_fit
    join (from slopes where estimator = 'pooled') as pooled using (characteristic, window_end)
    where months_back % $2 = 0
        and leading_fit.estimate is not null and leading_fit.std_error > 0
        and pooled.estimate is not null and pooled.std_error > 0
    order by window_end
"""


@dataclass(frozen=True)
class Evidence:
    estimate: float
    t_stat: float
    pooled_t_stat: float
    threshold: float

    @property
    def is_significant(self) -> bool:
        return abs(self.t_stat) > self.threshold

    @property
    def is_clear(self) -> bool:
        """Whether the pooled fit confirms it."""
        sign = math.copysign(1, self.estimate)
        return self.is_significant and sign * self.pooled_t_stat > self.threshold


@dataclass(frozen=True)
class Demand:
    """`since` starts the run of separate windows that share the sign of the last one fitted."""

    characteristic: str
    n_windows: int
    overall: Evidence
    last: Evidence
    since: date
    until: date | None  # None where the latest window fits the characteristic

    @property
    def is_recent(self) -> bool:
        return self.last.is_clear and self.until is None

    @property
    def is_found(self) -> bool:
        return self.overall.is_clear or self.is_recent

    @property
    def reading(self) -> str:
        if self.overall.is_clear:
            return "Positive" if self.overall.estimate > 0 else "Negative"
        if self.is_recent:
            return "Lately positive" if self.last.estimate > 0 else "Lately negative"
        if self.overall.is_significant:
            return JACKKNIFE_ONLY
        return POOLED_ONLY if abs(self.overall.pooled_t_stat) > self.overall.threshold else UNCLEAR

    @property
    def strength(self) -> tuple[bool, float]:
        return self.is_found, abs(self.overall.t_stat)


@dataclass(frozen=True)
class DemandFindings:
    sentences: list[str]
    basis: str = ""
    strongest_first: list[Demand] = field(default_factory=list)


def demand_findings(results: Results, specification: Specification, length: int) -> DemandFindings:
    fitted = results.fitted(specification.name, length)
    estimator = "jackknife" if "jackknife" in fitted else "pooled"
    kind = results.error_kinds[0]
    if not fitted:
        return DemandFindings(["No window of this length has enough observations for a fit."])
    if "pooled" not in fitted:
        return DemandFindings([
            "No demand is reported: the fitted estimators demean by firm, which biases the slopes "
            "of characteristics that move with the price. Add `pooled` to `estimators`."
        ])  # fmt: skip
    if kind not in wording.MONTH_ROBUST_KINDS:
        return DemandFindings([
            "No demand is reported: this run’s standard errors treat the firms of one month as "
            "independent, which overstates the evidence. Add `by_month` to `standard_errors`."
        ])  # fmt: skip

    term = "eta" if specification.has_changes else "beta"
    windows = results.query(SEPARATE_WINDOWS, specification.name, length, term, estimator, kind)
    n_tests = len(specification.characteristics)
    demands = [
        _weigh(str(name), rows, length, n_tests) for name, rows in windows.groupby("characteristic")
    ]
    demands.sort(key=lambda demand: demand.strength, reverse=True)
    errors = wording.ERROR_KINDS[kind].replace("Clustered", "clustered")
    basis = f"From {length}-month windows that do not overlap (standard errors: {errors}). "
    if estimator == "jackknife":
        basis += "Figures are the jackknife’s, and count only where the pooled fit confirms them."
    else:
        basis += "Figures are the pooled fit’s. No jackknife checks them against fixed effects."
    return DemandFindings(_sentences(demands, specification), basis, demands)


def _weigh(name: str, windows: pd.DataFrame, length: int, n_tests: int) -> Demand:
    def evidence(rows: pd.DataFrame) -> Evidence:
        def t_stat(fit: str) -> float:
            return float(rows[f"{fit}estimate"].sum() / np.linalg.norm(rows[f"{fit}std_error"]))

        needed = threshold(n_tests, df=len(rows) * (length - 1))
        return Evidence(float(rows["estimate"].mean()), t_stat(""), t_stat("pooled_"), needed)

    signs = np.sign(windows["estimate"].to_numpy())
    ends = [end.to_period("M") for end in windows["window_end"]]
    first = len(ends) - 1
    while first and signs[first - 1] == signs[-1] and ends[first - 1] == ends[first] - length:
        first -= 1
    return Demand(
        characteristic=name,
        n_windows=len(windows),
        overall=evidence(windows),
        last=evidence(windows.tail(1)),
        since=(ends[first] - (length - 1)).start_time.date(),
        until=None if windows["months_back"].iloc[-1] == 0 else ends[-1].start_time.date(),
    )


def _sentences(demands: list[Demand], specification: Specification) -> list[str]:
    has_changes = specification.has_changes
    sentences = []
    if not has_changes:
        sentences.append(
            "This specification has no change terms, so it does not estimate the demand η. What "
            "follows describes β, the return that goes with a high score."
        )
    if specification.is_synchronous:
        sentences.append(
            "Scores and returns come from the same month here. A characteristic that moves with "
            "the price is then tied to the return by construction, which is no sign of demand."
        )
    found = [demand for demand in demands if demand.is_found]
    sentences += [_describe(demand, has_changes) for demand in found[: wording.MAX_LISTED]]
    if more := [demand.characteristic for demand in found[wording.MAX_LISTED :]]:
        sentences.append(f"The evidence is also clear for {wording.listed(more)}.")

    subject = "demand for" if has_changes else "premium on"
    doubts = {
        JACKKNIFE_ONLY: "The jackknife alone shows a {} {}, which could be bias that it has left.",
        POOLED_ONLY: "Only the pooled fit, which leaves out fixed effects, shows a {} {}.",
        UNCLEAR: "There is no clear {} {}.",
    }
    for reading, sentence in doubts.items():
        if names := [demand.characteristic for demand in demands if demand.reading == reading]:
            listed = wording.listed(names, "or" if reading == UNCLEAR else "and")
            sentences.append(sentence.format(subject, listed))
    estimated = {demand.characteristic for demand in demands}
    if absent := [name for name in specification.characteristics if name not in estimated]:
        sentences.append(f"None of these windows has an estimate for {wording.listed(absent)}.")
    return sentences


def _describe(demand: Demand, has_changes: bool) -> str:
    evidence = demand.overall if demand.overall.is_clear else demand.last
    name, is_positive = demand.characteristic, evidence.estimate > 0
    if has_changes:
        claim = f"Investors {'sought' if is_positive else 'avoided'} firms high in {name}"
    else:
        claim = f"Firms high in {name} earned {'more' if is_positive else 'less'}"
    symbol = "η" if has_changes else "β"
    figures = (
        f"{symbol} = {wording.slope(evidence.estimate)}, t = {wording.t_value(evidence.t_stat)}"
    )
    since = wording.month(demand.since)
    if not demand.overall.is_clear:
        return (
            f"{claim} in the latest window ({figures}), but not clearly over the whole sample. "
            f"The sign has held since {since}."
        )
    if demand.until is not None:
        history = f"Its last window ends in {wording.month(demand.until)}."
    elif (demand.last.estimate > 0) == is_positive:
        history = f"The sign has held since {since}."
    else:
        history = f"The sign has been the opposite since {since}."
    return f"{claim} ({figures}). {history}"
