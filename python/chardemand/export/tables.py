"""The result tables as they leave the warehouse."""

import json
import os
import re
from dataclasses import replace

from chardemand.warehouse.input_files import input_paths
from chardemand.warehouse.sql import Connection, quote_name, quote_text
from chardemand.warehouse.tables import ResultTable, result_tables

# These views repeat each observation once for every window that holds it.
WINDOW_ROW_VIEWS = ("window_members", "demeaned_observations")
# Holdings have a row for each portfolio, firm and month, of which a trader needs the last.
HOLDINGS = "portfolio_holdings"
_NAMING_FILES = ("study", "input_issues", "input_checks", "join_coverage")


def shared_tables(connection: Connection, *, window_rows: bool = False) -> list[ResultTable]:
    """Inputs are named without their folders, which are no business of whoever gets a copy."""
    folders = _input_folders(connection)
    tables = []
    for table in result_tables(connection):
        if table.name in _NAMING_FILES and folders:
            table = replace(table, rows=_without(folders, table))
        elif table.name == HOLDINGS and not window_rows:
            table = replace(table, rows=_last_holdings(connection))
        if window_rows or table.name not in WINDOW_ROW_VIEWS:
            tables.append(table)
    return tables


def _last_holdings(connection: Connection) -> str:
    """A sort holds firms until its last return at least. The date spares the earlier months."""
    ((since,),) = connection.execute(
        "select coalesce(min(month), date '0001-01-01') "
        "from (select max(month) as month from portfolio_returns group by sort)"
    ).fetchall()
    return f"""(
        from {HOLDINGS} where month >= date '{since}'
        qualify month = max(month) over (partition by sort)
    )"""


def _input_folders(connection: Connection) -> list[str]:
    """Each as it is and as JSON writes it, the longest first."""
    folders = set()
    for path in filter(os.path.isabs, input_paths(connection)):
        for start in (path, re.split(r"[*?[]", path)[0]):
            folder = os.path.dirname(start)
            if folder != os.path.dirname(folder):
                folders |= {folder + os.sep, json.dumps(folder + os.sep, ensure_ascii=False)[1:-1]}
    return sorted(folders, key=len, reverse=True)


def _without(folders: list[str], table: ResultTable) -> str:
    pattern = quote_text("|".join(map(re.escape, folders)))
    columns = (
        f"regexp_replace({name}, {pattern}, '', 'g') as {name}"
        for name in map(quote_name, table.text_columns)
    )
    return f"(select * replace ({', '.join(columns)}) from {quote_name(table.name)})"
