"""Each specification's long-short returns, and their decomposition."""

from collections.abc import Iterator

from chardemand.export.latex.layout import Row, Table, escape, number, p_value
from chardemand.export.latex.reading import by_key, newey_west, numbered_specifications
from chardemand.report.results import Results
from chardemand.report.wording import ESTIMATORS

_PARTS = {
    "mean_return": "Return",
    "fixed_effect_term": r"$\Lambda$",
    "own_level_term": r"Own $\beta\Psi$",
    "own_change_term": r"Own $\eta\Phi$",
    "cross_level_term": r"Cross $\beta\Psi$",
    "cross_change_term": r"Cross $\eta\Phi$",
    "residual_term": r"$\Xi$",
}
_DECOMPOSITION = f"""
    select window_months, estimator, characteristic, {", ".join(_PARTS)}
    from anomaly_summary
    where specification = $1 and estimator != 'recursive'
    union all
    select window_months, estimator, characteristic, {", ".join(f"median({p})" for p in _PARTS)}
    from anomaly_decomposition
    where specification = $1 and estimator = 'recursive'
    group by all
"""


def long_short_tables(results: Results) -> Iterator[Table]:
    """An older warehouse has neither the simple returns nor the q-values."""
    own = results.return_name
    kinds = {own: "mean_return, t_stat, annual_sharpe"}
    if results.holds("long_short_summary.mean_simple_return"):
        kinds["simple return"] = "mean_simple_return, simple_t_stat, simple_annual_sharpe"
    q_value = "q_value" if results.holds("long_short_summary.q_value") else "null"
    query = f"""
        select characteristic, n_months, {q_value}, {", ".join(kinds.values())}
        from long_short_summary where specification = ?
    """
    fraction = float(results.settings["sort_fraction"])
    weights = results.settings.get("portfolio_weights", "equal")
    weighted = "weighted equally" if weights == "equal" else f"weighted by {escape(weights)}"
    for position, specification in numbered_specifications(results):
        found, rows = by_key(results, 1, query, specification), []
        for name in (name for name in results.characteristics if (name,) in found):
            n_months, q, *figures = found[name,]
            cells = [number(one, scale=1 if at % 3 else 100) for at, one in enumerate(figures)]
            rows.append(Row(escape(name), [*cells, p_value(q), number(n_months, 0)]))
        yield Table(
            caption=f"Long--short returns: {escape(specification)}",
            label=f"long-short-{position}",
            corner="Sorted on",
            groups=[*(f"{kind.capitalize()}s" for kind in kinds for _ in range(3)), "", ""],
            headings=[*["Mean", "$t$", "Sharpe"] * len(kinds), "$q$", "Months"],
            rows=rows,
            note=(
                rf"The highest {100 * fraction:g}\% of firms less the lowest, {weighted}. Means "
                f"are in percent a month, Sharpe ratios are annual, and $t$ is from "
                f"{newey_west(results)}. $q$ is Benjamini and Hochberg's false discovery rate for "
                f"the mean {own}s."
                + " A mean of log returns is not what a portfolio earns."
                * (own == "log return")
            ),
        )


def decomposition_tables(results: Results) -> Iterator[Table]:
    for position, specification in numbered_specifications(results):
        parts, rows = by_key(results, 3, _DECOMPOSITION, specification), []
        for window in sorted({window for window, _, _ in parts}):
            for estimator, title in ESTIMATORS.items():
                names = [n for n in results.characteristics if (window, estimator, n) in parts]
                medians = " (medians, which need not add up)" * (estimator == "recursive")
                rows += [Row(f"{title}, {window}-month windows{medians}")] * bool(names)
                rows += [
                    Row(escape(n), [number(one, 3, 100) for one in parts[window, estimator, n]])
                    for n in names
                ]
        yield Table(
            caption=f"Decomposition of long--short returns: {escape(specification)}",
            label=f"decomposition-{position}",
            corner="Sorted on",
            headings=list(_PARTS.values()),
            rows=rows,
            note=(
                f"The monthly {results.return_name} of the high leg less the low leg, times 100, "
                r"averaged over rolling windows. It is the sum of the other columns: the spread "
                r"of the firm fixed effects ($\Lambda$), the terms of the levels ($\beta\Psi$) and "
                r"of the changes ($\eta\Phi$) of the sort's own characteristic and of the others, "
                r"and the spread of the residuals ($\Xi$)."
            ),
        )
