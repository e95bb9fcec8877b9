"""Copy a warehouse's results to PostgreSQL, in one transaction.

Tables are emptied and filled, never dropped, so the grants and views on them stay. They are
emptied with DELETE: TRUNCATE would block readers, and show an older snapshot an empty table.
"""

import contextlib
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from chardemand.errors import BuildError, InputError, require_extra
from chardemand.export.postgres import fetch, qualified, refuse_losses
from chardemand.export.tables import shared_tables
from chardemand.warehouse.connection import open_results
from chardemand.warehouse.sql import Connection, quote_name
from chardemand.warehouse.tables import ResultTable, result_keys

_TYPES = {
    "BIGINT": "bigint",
    "BOOLEAN": "boolean",
    "DATE": "date",
    "DOUBLE": "double precision",
    "INTEGER": "integer",
    "VARCHAR": "text",
}
_MAX_NAME_BYTES = 63
_FORBIDDEN, _STILL_REFERENCED = "42501", "23503"
_EXAMPLE = "postgresql://user@host:5432/database"


def publish_results(
    db: Path, url: str, schema: str = "chardemand", *, window_rows: bool = False
) -> dict[str, int]:
    """Replace the results in `schema`. Returns the number of rows of each table."""
    secrets = _secrets_in(url)
    if not schema or len(schema.encode()) > _MAX_NAME_BYTES or schema.startswith("pg_"):
        raise InputError(
            f"--schema needs a name of 1 to {_MAX_NAME_BYTES} bytes that does not start with pg_."
        )
    require_extra("postgres", "Publishing", "adbc_driver_postgresql")
    from adbc_driver_postgresql import dbapi

    with open_results(db) as connection:
        tables = shared_tables(connection, window_rows=window_rows)
        is_connected = False
        try:
            with dbapi.connect(url) as server, server.cursor() as cursor:
                is_connected = True
                n_rows = _replace_results(connection, cursor, schema, tables)
                server.commit()
                # The results are in place, so failing to tidy up is no reason to report failure.
                with contextlib.suppress(dbapi.Error):
                    server.adbc_connection.set_autocommit(True)
                    names = ", ".join(qualified(schema, table.name) for table in tables)
                    cursor.execute(f"vacuum (analyze, truncate false) {names}")
                return n_rows
        except dbapi.Error as error:
            reason, state = str(error), error.sqlstate
    # Raised out here so that no traceback carries the driver's own text, which can quote the URL.
    for secret in secrets:
        reason = reason.replace(secret, "***")
    if not is_connected:
        raise InputError(f"Cannot connect to PostgreSQL. Check --to and the password.\n{reason}")
    if state == _FORBIDDEN:
        raise InputError(
            f"This PostgreSQL user may not write to the schema `{schema}`. Publish as the owner "
            f"of its tables, or choose another --schema.\n{reason}"
        )
    if state == _STILL_REFERENCED:
        raise InputError(
            "A table of yours has a foreign key to the results, so nothing was published. Make "
            "that key `on delete no action deferrable`, and delete your rows for any results that "
            f"the study no longer has.\n{reason}"
        )
    raise BuildError(f"Publishing failed, and the server keeps its earlier results.\n{reason}")


def _secrets_in(url: str) -> list[str]:
    """Each spelling of the URL's passwords, longest first. No error here quotes the URL."""
    parts = re.fullmatch(r"postgres(?:ql)?://(?:([^@/]*)@)?([^@?]*)(?:\?(.*))?", url, re.DOTALL)
    if not url.startswith(("postgresql://", "postgres://")):
        raise InputError(f"--to must be a URL such as {_EXAMPLE}.")
    # The driver would take the rest of such a password for a host or a database, and print it.
    if parts is None or any("=" not in pair or "@" in pair for pair in _pairs(parts[3])):
        raise InputError(
            f"--to is not a valid URL such as {_EXAMPLE}. Write @ as %40, / as %2F and & as %26 "
            "in a name or a password, or put the password in PGPASSWORD."
        )
    written = [(parts[1] or "").partition(":")[2]]
    for key, _, value in (pair.partition("=") for pair in _pairs(parts[3])):
        if "password" in unquote(key).lower():
            written.append(value)
    return sorted({*written, *map(unquote, written)} - {""}, key=len, reverse=True)


def _pairs(query: str | None) -> list[str]:
    return query.split("&") if query else []


def _replace_results(
    connection: Connection, cursor: Any, schema: str, tables: list[ResultTable]
) -> dict[str, int]:
    # A second publisher waits here, and must then see the first one's rows to delete them.
    cursor.execute("set transaction isolation level read committed")
    fetch(cursor, "select true from pg_advisory_xact_lock(hashtext($1))", f"chardemand {schema}")
    # `create schema if not exists` needs a right on the database even when the schema is there.
    if not fetch(cursor, "select true from pg_namespace where nspname = $1", schema):
        cursor.execute(f"create schema {quote_name(schema)}")

    is_ours = _existing_relations(cursor, schema)
    if taken := [f"`{table.name}`" for table in tables if is_ours.get(table.name) is False]:
        raise InputError(
            f"The schema `{schema}` already holds {', '.join(taken)}, which chardemand did not "
            "publish. Rename yours, or choose another --schema."
        )
    # A key of the user's to a result then holds, provided that the result comes back.
    cursor.execute("set constraints all deferred")
    columns = {table.name: [column.name for column in table.columns] for table in tables}
    # This also empties the tables of an earlier publish that this one leaves out.
    for name in filter(is_ours.get, result_keys()):
        refuse_losses(cursor, schema, name, columns.get(name, []))
        _identify_rows(cursor, schema, name)
        # `only` spares a table that inherits from ours.
        cursor.execute(f"delete from only {qualified(schema, name)}")

    n_rows = {}
    for table in tables:
        if table.name in is_ours:
            _add_new_columns(cursor, schema, table)
        else:
            _create(cursor, schema, table)
            _identify_rows(cursor, schema, table.name)
        _describe(cursor, schema, table)
        # In order, each row joins the end of the key's index, which is quicker.
        rows = connection.sql(table.select_in_order).to_arrow_reader(100_000)
        n_rows[table.name] = cursor.adbc_ingest(table.name, rows, "append", db_schema_name=schema)
    return n_rows


def _existing_relations(cursor: Any, schema: str) -> dict[str, bool]:
    """The schema's tables and views, and whether each has the key by which we know our own."""
    query = """
        select cast(relname as text), exists (
            select from pg_constraint
            where conrelid = pg_class.oid and conname = 'chardemand_' || relname || '_key'
        )
        from pg_class inner join pg_namespace on relnamespace = pg_namespace.oid
        where nspname = $1
    """
    return dict(fetch(cursor, query, schema))


def _create(cursor: Any, schema: str, table: ResultTable) -> None:
    columns = [f"{quote_name(column.name)} {_TYPES[column.type]}" for column in table.columns]
    kind = "primary key"
    # The intercept has no characteristic, and a problem with the whole input has no column.
    if {"term", "characteristic"} <= set(table.key) or "column_name" in table.key:
        ((version,),) = fetch(cursor, "select current_setting($1)", "server_version_num")
        kind = "unique nulls not distinct" if int(version) >= 150000 else "unique"
    key = ", ".join(map(quote_name, table.key))
    cursor.execute(
        f"create table {qualified(schema, table.name)} ({', '.join(columns)}, "
        f"constraint chardemand_{table.name}_key {kind} ({key}))"
    )


def _identify_rows(cursor: Any, schema: str, table: str) -> None:
    """Logical replication refuses to delete from a table that has no primary key, without this."""
    query = """
        select true from pg_class
        where oid = to_regclass($1) and relreplident = 'd'
            and not exists (select from pg_index where indrelid = pg_class.oid and indisprimary)
    """
    if fetch(cursor, query, qualified(schema, table)):
        cursor.execute(f"alter table {qualified(schema, table)} replica identity full")


def _add_new_columns(cursor: Any, schema: str, table: ResultTable) -> None:
    """Catch up with a later chardemand. ALTER TABLE blocks readers, so it runs only if needed."""
    name = qualified(schema, table.name)
    query = "select cast(attname as text) from pg_attribute where attrelid = to_regclass($1)"
    present = {column for (column,) in fetch(cursor, query, name)}
    for column in table.columns:
        if column.name not in present:
            cursor.execute(
                f"alter table {name} add {quote_name(column.name)} {_TYPES[column.type]}"
            )


def _describe(cursor: Any, schema: str, table: ResultTable) -> None:
    name = qualified(schema, table.name)
    cursor.execute(f"comment on table {name} is {_literal(table.description)}")
    for column in table.columns:
        cursor.execute(
            f"comment on column {name}.{quote_name(column.name)} is {_literal(column.description)}"
        )


def _literal(text: str | None) -> str:
    """An escape string, which means the same under any `standard_conforming_strings`."""
    return "null" if text is None else "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'"
