"""The rolling panel regressions, and the monthly cross-sections."""

import json
from collections.abc import Iterator

from chardemand.export.latex.layout import RULE, Row, Table, escape, number, p_value, with_t
from chardemand.export.latex.reading import by_key, newey_west, numbered_specifications
from chardemand.report.results import Results
from chardemand.report.wording import ESTIMATORS

TERMS = {"beta": r"Change in demand, $\beta$", "eta": r"Demand, $\eta$"}
_ERRORS = {
    None: "classical standard errors",
    "heteroskedastic": "heteroskedasticity-robust standard errors",
    "by_firm": "standard errors clustered by firm",
    "by_month": "standard errors clustered by month",
    "by_firm_and_month": "standard errors clustered by firm and month",
    "driscoll_kraay": "Driscoll--Kraay standard errors",
}
_FIT_DIGITS = {"Mean $R^2$": 3, "Mean observations": 0, "Mean firms": 0, "Windows": 0}
_MAX_COLUMNS = 6
# A window with weak instruments can give a recursive estimate, and an R², of any size.
_SLOPES = """
    select window_months, estimator, term, characteristic,
        if(estimator = 'recursive', median(estimate), avg(estimate)),
        avg(if($2 is null, coefficients.t_stat, robust.t_stat))
    from coefficients
    left join (select * from standard_errors where kind = $2) as robust
        using (specification, window_months, window_end, estimator, term, characteristic)
    where specification = $1 and term != 'intercept'
    group by window_months, estimator, term, characteristic
"""
_FITS = """
    select window_months, estimator, avg(r2) filter (estimator != 'recursive'), avg(n_obs),
        avg(n_firms), count(*)
    from window_fits
    where specification = ? and status != 'too_few_observations'
    group by all
"""


def rolling_tables(results: Results) -> Iterator[Table]:
    kind = next(iter(json.loads(results.settings["standard_errors"])), None)
    for position, specification in numbered_specifications(results):
        slopes = by_key(results, 4, _SLOPES, specification, kind)
        fits = by_key(results, 2, _FITS, specification)
        windows, estimators = sorted({n for n, _ in fits}), {one for _, one in fits}
        step = _MAX_COLUMNS // max(1, len(estimators))
        medians = " (for the recursive fit, a median)" if "recursive" in estimators else ""
        for start in range(0, len(windows), step):
            shown = windows[start : start + step]
            columns = [(n, one) for n in shown for one in ESTIMATORS if (n, one) in fits]
            fit_rows = [
                Row(title, [number(fits[column][at], digits) for column in columns])
                for at, (title, digits) in enumerate(_FIT_DIGITS.items())
            ]
            yield Table(
                caption=f"Rolling panel regressions: {escape(specification)}",
                label=f"regressions-{position}-{shown[0]}",
                groups=[f"{n}-month windows" for n, _ in columns],
                headings=[ESTIMATORS[one] for _, one in columns],
                rows=[*_slope_rows(results, columns, slopes), RULE, *fit_rows],
                note=(
                    f"The monthly {results.return_name} is regressed on the scores of the "
                    r"characteristics ($\beta$) and on their changes ($\eta$), where those are "
                    f"fitted.{_weights(results, specification)} Each estimate is a mean over "
                    f"rolling windows{medians}, times 100. The mean $t$-statistic is in "
                    f"parentheses, from {_ERRORS[kind]}. Windows overlap, so it describes one "
                    "window and does not test the mean. $R^2$ leaves out what the fixed effects "
                    "explain."
                ),
            )


def _slope_rows(results: Results, columns: list[tuple[int, str]], slopes: dict) -> Iterator[Row]:
    for term, title in TERMS.items():
        fitted = {name for _, _, its_term, name in slopes if its_term == term}
        if fitted:
            yield Row(title)
        for name in (name for name in results.characteristics if name in fitted):
            cells = [slopes.get((*column, term, name), (None, None)) for column in columns]
            yield from with_t(escape(name), cells, digits=3, scale=100)


def _weights(results: Results, specification: str) -> str:
    weights = json.loads(results.settings["specifications"])[specification].get("weights")
    return f" Firms are weighted by {escape(weights)}." if weights else ""


def monthly_tables(results: Results) -> Iterator[Table]:
    q_value = "q_value" if results.holds("demand_summary.q_value") else "null"
    query = f"""
        select term, characteristic, estimate, t_stat, {q_value}, n_months
        from demand_summary where specification = ?
    """
    for position, specification in numbered_specifications(results):
        found = by_key(results, 2, query, specification)
        rows = []
        for term, title in TERMS.items():
            names = [name for name in results.characteristics if (term, name) in found]
            rows += [Row(title)] * bool(names)
            for name in names:
                mean, t, q, n_months = found[term, name]
                cells = [number(mean, 3, 100), number(t), p_value(q), number(n_months, 0)]
                rows.append(Row(escape(name), cells))
        yield Table(
            caption=f"Fama--MacBeth regressions: {escape(specification)}",
            label=f"monthly-demands-{position}",
            headings=["Mean", "$t$", "$q$", "Months"],
            rows=rows,
            note=(
                f"Each month, the {results.return_name} is regressed across firms on the scores "
                f"and their changes, where those are fitted.{_weights(results, specification)} The "
                f"mean slope is times 100, and $t$ is from {newey_west(results)}. $q$ is Benjamini "
                "and Hochberg's false discovery rate, over each panel's characteristics."
            ),
        )
