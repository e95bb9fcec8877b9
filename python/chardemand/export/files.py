"""Write a warehouse's results to files."""

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from chardemand import wording
from chardemand.errors import BuildError, InputError
from chardemand.export.latex import latex_tables
from chardemand.export.spreadsheet import why_not_a_sheet, write_workbook
from chardemand.results import open_stored
from chardemand.results.verdicts import has_verdicts
from chardemand.warehouse.connection import Connection, quote_name, quote_text
from chardemand.warehouse.tables import ResultTable, result_tables

_COPY_OPTIONS = {"parquet": "format parquet", "csv": "format csv, header"}


@dataclass
class Export:
    """The files that were written, and what the user should know about them."""

    files: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def export_results(
    db: Path,
    out: Path,
    file_format: str,
    *,
    window_rows: bool = False,
    compare: Sequence[Path] = (),
) -> Export:
    """Write one file for each table. None appears in `out` until all are complete."""
    if any(path.exists() and not path.is_dir() for path in (out, *out.parents)):
        raise InputError(f"{out} is a file, or inside one. Give --out a folder.")
    if compare and file_format != "latex":
        raise InputError("--compare sets warehouses side by side in LaTeX. Add --format latex.")
    with open_stored(db, compare) as sources:
        connection = sources[0].connection
        try:
            out.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".chardemand-", dir=out.absolute()) as folder:
                export = Export()
                if file_format == "latex":
                    for name, text in latex_tables(*sources).items():
                        Path(folder, f"{name}.tex").write_text(text, encoding="utf-8")
                    export.warnings += [
                        f"{one.name}: {wording.NO_VERDICT}"
                        for one in sources
                        if not has_verdicts(one)
                    ]
                    left_out = []
                else:
                    tables = result_tables(connection, window_rows=window_rows)
                    left_out = _write_tables(connection, tables, Path(folder), file_format, export)
                for file in sorted(Path(folder).iterdir()):
                    os.replace(file, out / file.name)
                    export.files.append(out / file.name)
                # A file from an earlier export would pass for part of this one.
                for name in left_out:
                    (out / name).unlink(missing_ok=True)
        except (OSError, duckdb.Error) as error:
            raise BuildError(f"Could not export to {out}: {error}") from error
    return export


def _write_tables(
    connection: Connection,
    tables: list[ResultTable],
    folder: Path,
    file_format: str,
    export: Export,
) -> list[str]:
    """Returns the names of the files that the format could not hold."""
    left_out = []
    for table in tables:
        file = folder / f"{table.name}.{file_format}"
        if file_format != "xlsx":
            connection.execute(
                f"copy ({table.select_in_order}) to {quote_text(file)} "
                f"({_COPY_OPTIONS[file_format]})"
            )
        elif reason := why_not_a_sheet(connection, table):
            left_out.append(file.name)
            export.warnings.append(
                f"`{table.name}` is left out: {reason}. Export it as parquet or csv."
            )
        else:
            write_workbook(connection, table, file)
        if file_format == "csv" and _has_formula_text(connection, table):
            export.warnings.append(
                f"{file.name} holds text that a spreadsheet would run as a formula. "
                "For a spreadsheet, export xlsx, which keeps it as text."
            )
    return left_out


def _has_formula_text(connection: Connection, table: ResultTable) -> bool:
    tests = [
        f"(left({name}, 1) in ('=', '+', '-', '@') and try_cast({name} as double) is null)"
        for name in map(quote_name, table.text_columns)
    ]
    query = f"{table.select} where {' or '.join(tests) or 'false'} limit 1"
    return bool(connection.execute(query).fetchall())
