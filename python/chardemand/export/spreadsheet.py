"""Write one result table as an Excel workbook."""

import datetime
import math
import tempfile
from pathlib import Path

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from chardemand.warehouse.connection import Connection, quote_name
from chardemand.warehouse.tables import ResultTable

MAX_DATA_ROWS = 1_048_575
MAX_CELL_CHARACTERS = 32_767
# Excel counts a 29 February 1900 that never was, so programs disagree about earlier dates.
_FIRST_DATE = datetime.date(1900, 3, 1)


def why_not_a_sheet(connection: Connection, table: ResultTable) -> str | None:
    """The limit of Excel's that the table passes, if any."""
    lengths = ["0", *(f"max(length({quote_name(name)}))" for name in table.text_columns)]
    ((n_rows, longest),) = connection.execute(
        f"select count(*), greatest({', '.join(lengths)}) from ({table.select})"
    ).fetchall()
    if n_rows > MAX_DATA_ROWS:
        return f"it has {n_rows:,} rows, and a sheet holds {MAX_DATA_ROWS:,}"
    if longest > MAX_CELL_CHARACTERS:
        return f"a value has {longest:,} characters, and a cell holds {MAX_CELL_CHARACTERS:,}"
    return None


def write_workbook(connection: Connection, table: ResultTable, file: Path) -> None:
    """The rows on a first sheet, and the descriptions of the columns on a second."""
    try:
        with (
            tempfile.TemporaryDirectory(dir=file.parent) as scratch,
            xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch}) as workbook,
        ):
            _write_rows(workbook, connection, table)
            about = workbook.add_worksheet("about")
            about.set_column(0, 0, 28)
            columns = [(column.name, column.description) for column in table.columns]
            for row, (name, text) in enumerate([(table.name, table.description), *columns]):
                about.write_string(row, 0, name)
                about.write_string(row, 1, text or "")
    except FileCreateError as error:
        raise OSError(str(error)) from error


def _write_rows(workbook: xlsxwriter.Workbook, connection: Connection, table: ResultTable) -> None:
    sheet = workbook.add_worksheet(table.name)
    bold = workbook.add_format({"bold": True})
    day = workbook.add_format({"num_format": "yyyy-mm-dd"})
    sheet.freeze_panes(1, 0)
    for position, column in enumerate(table.columns):
        sheet.set_column(position, position, max(14, len(column.name) + 4))
        sheet.write_string(0, position, column.name, bold)

    row = 0
    connection.execute(table.select_in_order)
    while batch := connection.fetchmany(10_000):
        for values in batch:
            row += 1
            # The general `write` would turn some text into formulas and links.
            for position, value in enumerate(values):
                if isinstance(value, str):
                    _write_text(sheet, row, position, value)
                elif isinstance(value, bool):
                    sheet.write_boolean(row, position, value)
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(row, position, value)
                elif isinstance(value, datetime.date) and value >= _FIRST_DATE:
                    sheet.write_datetime(row, position, value, day)
                elif value is not None:
                    sheet.write_string(row, position, str(value))
    sheet.autofilter(0, 0, row, len(table.columns) - 1)


def _write_text(sheet: xlsxwriter.worksheet.Worksheet, row: int, position: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup, and would write it unescaped.
        sheet.write_rich_string(row, position, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, position, text)
