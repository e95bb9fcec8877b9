"""The regression table and the decomposition table, as LaTeX for a paper."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from chardemand.warehouse.connection import Connection

_ESTIMATORS = {
    "pooled": "Pooled",
    "within": "Within",
    "jackknife": "Jackknife",
    "two_way": "Two-way",
}
_ERRORS = {
    None: "classical standard errors",
    "heteroskedastic": "heteroskedasticity-robust standard errors",
    "by_firm": "standard errors clustered by firm",
    "by_month": "standard errors clustered by month",
    "by_firm_and_month": "standard errors clustered by firm and month",
    "driscoll_kraay": "Driscoll--Kraay standard errors",
}
_TERMS = {"beta": r"Change in demand, $\beta$", "eta": r"Demand, $\eta$"}
_PARTS = {
    "mean_return": "Return",
    "fixed_effect_term": r"$\Lambda$",
    "own_level_term": r"Own $\beta\Psi$",
    "own_change_term": r"Own $\eta\Phi$",
    "cross_level_term": r"Cross $\beta\Psi$",
    "cross_change_term": r"Cross $\eta\Phi$",
    "residual_term": r"$\Xi$",
}
_SPECIAL = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row, these would be read as options of the line break before them.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
# What fits the text block of a standard article.
_MAX_COLUMNS = 6
_MAX_FLOAT_LINES = 34
_PREAMBLE = "% Written by chardemand. Needs \\usepackage{booktabs,longtable}.\n"


@dataclass(frozen=True)
class _Study:
    specifications: list[str]
    characteristics: list[str]
    error_kind: str | None
    return_name: str
    caveat: str


def latex_tables(connection: Connection) -> dict[str, str]:
    """Each file's name and text."""
    study = _read_study(connection)
    files = {"regressions": _regression_tables, "decomposition": _decomposition_tables}
    return {
        name: _PREAMBLE
        + "\n".join(
            table
            for specification in study.specifications
            for table in tables_of(connection, study, specification)
        )
        for name, tables_of in files.items()
    }


def escape(text: str) -> str:
    plain = re.sub(r"[\s\x00-\x1f\x7f]+", " ", text)
    return "".join(_SPECIAL.get(character, character) for character in plain)


def _read_study(connection: Connection) -> _Study:
    settings = dict(connection.execute("select setting, value from study").fetchall())
    caveat = " The panel is simulated." if settings.get("is_demo") == "true" else ""
    if settings.get("placebo_seed") is not None:
        caveat += " This is a placebo: returns are shuffled among firms within each month."
    return _Study(
        specifications=list(json.loads(settings["specifications"])),
        characteristics=list(json.loads(settings["characteristics"])),
        error_kind=next(iter(json.loads(settings["standard_errors"])), None),
        return_name="log return" if settings["log_returns"] == "true" else "simple return",
        caveat=caveat,
    )


def _regression_tables(connection: Connection, study: _Study, specification: str) -> Iterator[str]:
    slopes = _by_key(
        connection,
        """
        select window_months, estimator, term, characteristic, avg(estimate),
            avg(if($kind is null, coefficients.t_stat, robust.t_stat))
        from coefficients
        left join (select * from standard_errors where kind = $kind) as robust
            using (specification, window_months, window_end, estimator, term, characteristic)
        where specification = $specification and term != 'intercept'
        group by all
        """,
        {"specification": specification, "kind": study.error_kind},
        key_length=4,
    )
    fits = _by_key(
        connection,
        """
        select window_months, estimator, avg(r2), avg(n_obs), avg(n_firms), count(*)
        from window_fits
        where specification = $specification and status != 'too_few_observations'
        group by all
        """,
        {"specification": specification},
        key_length=2,
    )
    windows = sorted({window for window, _ in fits})
    step = _MAX_COLUMNS // max(1, len({estimator for _, estimator in fits}))
    for start in range(0, len(windows), step):
        shown = windows[start : start + step]
        columns = [
            (window, one) for window in shown for one in _ESTIMATORS if (window, one) in fits
        ]
        yield _table(
            caption=f"Rolling panel regressions: {escape(specification)}",
            label=f"regressions-{study.specifications.index(specification) + 1}-{shown[0]}",
            n_values=len(columns),
            head=_regression_head(columns),
            body=[*_slope_lines(study, columns, slopes), r"\midrule", *_fit_lines(columns, fits)],
            note=(
                f"The monthly {study.return_name} is regressed on the scores of the "
                r"characteristics ($\beta$) and on their changes ($\eta$), where those are fitted. "
                r"Each estimate is a mean over rolling windows, times 100. The mean $t$-statistic "
                f"is in parentheses, from {_ERRORS[study.error_kind]}. Windows overlap, so it "
                "describes one window and does not test the mean. $R^2$ leaves out what the fixed "
                f"effects explain.{study.caveat}"
            ),
        )


def _regression_head(columns: list[tuple[int, str]]) -> list[str]:
    windows = [window for window, _ in columns]
    titles, rules = [], []
    for window in dict.fromkeys(windows):
        first, width = windows.index(window) + 2, windows.count(window)
        titles.append(rf"\multicolumn{{{width}}}{{c}}{{{window}-month windows}}")
        rules.append(rf"\cmidrule(lr){{{first}-{first + width - 1}}}")
    estimators = [_ESTIMATORS[estimator] for _, estimator in columns]
    return [_row("", titles), " ".join(rules), _row("", estimators)]


def _slope_lines(study: _Study, columns: list[tuple[int, str]], slopes: dict) -> Iterator[str]:
    for term, title in _TERMS.items():
        fitted = {name for _, _, its_term, name in slopes if its_term == term}
        if fitted:
            yield _heading(title, len(columns))
        for name in (name for name in study.characteristics if name in fitted):
            cells = [slopes.get((*column, term, name), (None, None)) for column in columns]
            # The star keeps a page break from parting an estimate and its t.
            yield _row(escape(name), [_number(mean, scale=100) for mean, _ in cells]) + "*"
            yield _row("", ["" if t is None else f"({_number(t, digits=2)})" for _, t in cells])


def _fit_lines(columns: list[tuple[int, str]], fits: dict) -> Iterator[str]:
    titles = {"Mean $R^2$": 3, "Mean observations": 0, "Mean firms": 0, "Windows": 0}
    for position, (title, digits) in enumerate(titles.items()):
        yield _row(title, [_number(fits[column][position], digits=digits) for column in columns])


def _decomposition_tables(
    connection: Connection, study: _Study, specification: str
) -> Iterator[str]:
    parts = _by_key(
        connection,
        f"select window_months, estimator, characteristic, {', '.join(_PARTS)} "
        "from anomaly_summary where specification = $specification",
        {"specification": specification},
        key_length=3,
    )
    body = []
    for window in sorted({window for window, _, _ in parts}):
        for estimator, title in _ESTIMATORS.items():
            names = [name for name in study.characteristics if (window, estimator, name) in parts]
            if names:
                body.append(_heading(f"{title}, {window}-month windows", len(_PARTS)))
            for name in names:
                values = parts[window, estimator, name]
                body.append(_row(escape(name), [_number(one, scale=100) for one in values]))
    if body:
        yield _table(
            caption=f"Decomposition of long--short returns: {escape(specification)}",
            label=f"decomposition-{study.specifications.index(specification) + 1}",
            n_values=len(_PARTS),
            head=[_row("Sorted on", list(_PARTS.values()))],
            body=body,
            note=(
                f"The monthly {study.return_name} of the high leg less the low leg, times 100, "
                r"averaged over rolling windows. It is the sum of the other columns: the spread "
                r"of the firm fixed effects ($\Lambda$), the terms of the levels ($\beta\Psi$) and "
                r"of the changes ($\eta\Phi$) of the sort's own characteristic and of the others, "
                rf"and the spread of the residuals ($\Xi$).{study.caveat}"
            ),
        )


def _by_key(connection: Connection, query: str, values: dict[str, Any], key_length: int) -> dict:
    rows = connection.execute(query, values).fetchall()
    return {row[:key_length]: row[key_length:] for row in rows}


def _number(value: float | None, *, digits: int = 3, scale: int = 1) -> str:
    if value is None or not math.isfinite(value):
        return "--"
    return "$" + f"{value * scale:z,.{digits}f}".replace(",", "{,}") + "$"


def _row(title: str, cells: list[str]) -> str:
    return " & ".join([title, *cells]) + r" \\"


def _heading(title: str, n_values: int) -> str:
    return rf"\addlinespace \multicolumn{{{n_values + 1}}}{{@{{}}l}}{{\emph{{{title}}}}} \\*"


def _table(
    *, caption: str, label: str, n_values: int, head: list[str], body: list[str], note: str
) -> str:
    """A float, or a table that runs over pages where one would not hold it."""
    layout = f"{{@{{}}l{'r' * n_values}@{{}}}}"
    title = rf"\caption{{{caption}}}\label{{tab:{label}}}"
    style = r"\footnotesize\setlength{\tabcolsep}{3.5pt}"
    ruled_head = [r"\toprule", *head, r"\midrule"]
    if len(body) <= _MAX_FLOAT_LINES:
        lines = [
            *(r"\begin{table}[htbp]", title, r"\smallskip" + style, r"{\centering"),
            *(rf"\begin{{tabular}}{layout}", *ruled_head, *body, r"\bottomrule"),
            *(r"\end{tabular}\par}", r"\smallskip", note, r"\end{table}"),
        ]
    else:
        lines = [
            *(r"\begingroup" + style, rf"\begin{{longtable}}{layout}", title + r" \\"),
            *(*ruled_head, r"\endfirsthead", *ruled_head, r"\endhead", *body, r"\bottomrule"),
            *(r"\end{longtable}", rf"\noindent {note}\par\endgroup"),
        ]
    return "\n".join(lines) + "\n"
