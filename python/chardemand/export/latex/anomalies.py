"""Each specification's long-short returns, and their decomposition."""

from collections.abc import Iterator

from chardemand.export.latex.layout import Row, Table, escape, number, p_value
from chardemand.export.latex.notes import newey_west
from chardemand.results import StoredResults

_PARTS = {
    "mean_return": "Spread",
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
    where specification = ? and estimator != 'recursive'
"""


def long_short_tables(results: StoredResults) -> Iterator[Table]:
    """An older warehouse lacks the simple returns, or some of the q-values."""
    q_value, simple_q = (
        results.column_or_null("long_short_summary", one) for one in ("q_value", "simple_q_value")
    )
    kinds = {}
    if results.log_returns and results.holds("long_short_summary.mean_simple_return"):
        kinds["Simple return"] = (
            f"mean_simple_return, simple_t_stat, {simple_q}, simple_annual_sharpe"
        )
    own = "Spread of log returns" if results.log_returns else "Simple return"
    kinds[own] = f"mean_return, t_stat, {q_value}, annual_sharpe"
    query = f"""
        select characteristic, n_months, {", ".join(kinds.values())}
        from long_short_summary where specification = ?
    """
    fraction = float(results.settings["sort_fraction"])
    weights = results.settings.get("portfolio_weights", "equal")
    weighted = "weighted equally" if weights == "equal" else f"weighted by {escape(weights)}"
    for position, specification in enumerate(results.setting("specifications"), start=1):
        found, rows = results.by_key(1, query, specification), []
        for name in (name for name in results.characteristics if (name,) in found):
            n_months, *figures = found[name,]
            cells = []
            for at in range(0, len(figures), 4):
                mean, t, q, sharpe = figures[at : at + 4]
                cells += [number(mean, scale=100), number(t), p_value(q), number(sharpe)]
            rows.append(Row(escape(name), [*cells, number(n_months, 0)]))
        yield Table(
            caption=f"Long--short returns: {escape(specification)}",
            label=f"long-short-{position}",
            corner="Sorted on",
            groups=[*(kind for kind in kinds for _ in range(4)), ""],
            headings=[*["Mean", "$t$", "$q$", "Sharpe"] * len(kinds), "$T$"],
            max_columns=9,
            rows=rows,
            note=(
                rf"The highest {100 * fraction:g}\% of firms less the lowest, {weighted}. Means "
                f"are in percent a month, Sharpe ratios are annual, and $t$ is from "
                f"{newey_west(results)}. $q$ is Benjamini and Hochberg's false discovery rate, and "
                "$T$ the number of months."
                + " No portfolio earns a spread of log returns."
                * results.log_returns
            ),
        )


def decomposition_tables(results: StoredResults) -> Iterator[Table]:
    for position, specification in enumerate(results.setting("specifications"), start=1):
        parts, rows = results.by_key(3, _DECOMPOSITION, specification), []
        for window in sorted({window for window, _, _ in parts}):
            for estimator, title in results.estimators.items():
                names = [n for n in results.characteristics if (window, estimator, n) in parts]
                rows += [Row(f"{title}, {window}-month windows")] * bool(names)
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
                r"and the spread of the residuals ($\Xi$). A bias in the slopes comes back in "
                r"$\Lambda$."
            ),
        )
