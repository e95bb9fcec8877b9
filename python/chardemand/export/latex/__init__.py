"""A paper's tables, as LaTeX."""

from collections.abc import Iterable

from chardemand.export.latex import anomalies, characteristics, regressions, sorts, verdict
from chardemand.export.latex.layout import Table, typeset
from chardemand.report.results import Results
from chardemand.report.wording import PLACEBOS
from chardemand.warehouse.connection import Connection

_FILES = {
    "characteristics": characteristics.summary_tables,
    "correlations": characteristics.correlation_tables,
    "sorts": sorts.portfolio_tables,
    "alphas": sorts.spread_tables,
    "long_short": anomalies.long_short_tables,
    "regressions": regressions.rolling_tables,
    "monthly_demands": regressions.monthly_tables,
    "decomposition": anomalies.decomposition_tables,
    "verdict": verdict.verdict_tables,
}
_PREAMBLE = "% Written by chardemand. Needs \\usepackage{booktabs,longtable}.\n"
# LaTeX gives up when some fifty floats wait for a page.
_MAX_WAITING = 8
_NO_TABLE = "% The study holds no results for this table.\n"


def latex_tables(connection: Connection) -> dict[str, str]:
    """Each file's name and text. All are written, so that none is left from an earlier study."""
    results = Results(connection, "")
    caveat = " The panel is simulated." if results.is_demo else ""
    if results.is_placebo:
        caveat += f" This is a placebo: {PLACEBOS[results.placebo_method]}."
    return {name: _file(tables(results), caveat) for name, tables in _FILES.items()}


def _file(tables: Iterable[Table], caveat: str) -> str:
    texts = [text for table in tables if table.rows for text in typeset(table, caveat)]
    runs = ("\n".join(texts[at : at + _MAX_WAITING]) for at in range(0, len(texts), _MAX_WAITING))
    return _PREAMBLE + ("\\clearpage\n".join(runs) or _NO_TABLE)
