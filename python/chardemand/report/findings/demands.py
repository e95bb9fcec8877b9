"""Which characteristics are in demand, and since when.

Only windows that share no month count as evidence: the last one, the one that ends W months
before it, and so on. The mean of their n estimates has the standard error √(Σ se²) / n.
"""

import math
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from chardemand.report import wording
from chardemand.report.findings.evidence import clear_of_bias, threshold
from chardemand.report.results import Results, Specification

SEPARATE_WINDOWS = """
    with slopes as (
        select * from coefficients
        where specification = $1 and window_months = $2 and term = $3
    )
    select trusted.characteristic, trusted.window_end, trusted.estimate, robust.std_error,
        coalesce(within_fit.estimate, trusted.estimate) as uncorrected,
        trusted.window_end = (select max(window_end) from slopes) as is_latest
    from slopes as trusted
    join standard_errors as robust
        using (specification, window_months, window_end, estimator, term, characteristic)
    left join slopes as within_fit
        on within_fit.estimator = 'within' and trusted.estimator = 'jackknife'
        and within_fit.window_end = trusted.window_end
        and within_fit.characteristic = trusted.characteristic
    where trusted.estimator = $4 and robust.kind = $5
        and date_diff('month', trusted.window_end, (select max(window_end) from slopes)) % $2 = 0
        and trusted.estimate is not null and robust.std_error > 0
    order by trusted.window_end
"""


@dataclass(frozen=True)
class Evidence:
    estimate: float
    t_stat: float
    is_significant: bool
    is_clear: bool  # still significant once any bias left over is allowed for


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
    def strength(self) -> tuple[bool, float]:
        return self.is_found, abs(self.overall.t_stat)


@dataclass(frozen=True)
class DemandFindings:
    sentences: list[str]
    basis: str = ""
    strongest_first: list[Demand] = field(default_factory=list)


def demand_findings(results: Results, specification: Specification, length: int) -> DemandFindings:
    fitted = results.fitted(specification.name, length)
    estimator = next((one for one in ("jackknife", "pooled") if one in fitted), None)
    kind = results.error_kinds[0]
    if not fitted:
        return DemandFindings(["No window of this length has enough observations for a fit."])
    if estimator is None:
        return DemandFindings([
            "No demand is reported: the fitted estimators demean by firm, which biases the slopes "
            "of characteristics that move with the price. Add `jackknife` (for windows of 4 months "
            "or more) or `pooled` to `estimators`."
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
    basis = f"From the {estimator} estimates in {length}-month windows that do not overlap"
    basis += f" (standard errors: {errors})."
    if estimator == "pooled":
        basis += " They leave out fixed effects; the jackknife, which allows for them, is absent."
    elif "within" not in fitted:
        basis += " Without `within` in `estimators`, the bias left in them cannot be gauged."
    return DemandFindings(_sentences(demands, specification), basis, demands)


def _weigh(name: str, windows: pd.DataFrame, length: int, n_tests: int) -> Demand:
    def evidence(rows: pd.DataFrame) -> Evidence:
        estimate = float(rows["estimate"].mean())
        error = math.sqrt((rows["std_error"] ** 2).sum()) / len(rows)
        needed = error * threshold(n_tests, df=len(rows) * (length - 1))
        margin = clear_of_bias(estimate, float(rows["uncorrected"].mean()))
        return Evidence(estimate, estimate / error, abs(estimate) > needed, margin > needed)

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
        until=None if windows["is_latest"].iloc[-1] else ends[-1].start_time.date(),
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

    rest = [demand for demand in demands if not demand.is_found]
    subject = "demand for" if has_changes else "premium on"
    if doubtful := [one.characteristic for one in rest if one.overall.is_significant]:
        sentences.append(
            f"The apparent {subject} {wording.listed(doubtful)} could be bias that the jackknife "
            "has not removed."
        )
    if unclear := [one.characteristic for one in rest if not one.overall.is_significant]:
        sentences.append(f"There is no clear {subject} {wording.listed(unclear, 'or')}.")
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
            f"The estimate has had this sign since {since}."
        )
    span = wording.counted(demand.n_windows, "separate window")
    if demand.until is not None:
        history = f"The last of them ends in {wording.month(demand.until)}."
    elif (demand.last.estimate > 0) == is_positive:
        history = f"The estimate has had this sign since {since}."
    else:
        history = f"The estimate has had the opposite sign since {since}."
    return f"{claim} ({figures}, over {span}). {history}"
