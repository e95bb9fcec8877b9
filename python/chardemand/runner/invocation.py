"""Give dbt a command, through its public `dbtRunner`, from inside a build's folder."""

import contextlib
import os
import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner

from chardemand.errors import BuildError, InputError
from chardemand.runner.parse_cache import reusing_parse
from chardemand.runner.request import REQUEST_VARIABLE, Request
from chardemand.settings.paths import PROJECT
from chardemand.steps import progress
from chardemand.steps.progress import Listener
from chardemand.warehouse.connection import SCHEMA_VARIABLE


@contextlib.contextmanager
def dbt_session(request: Request, folder: Path, listener: Listener) -> Iterator[Callable[..., Any]]:
    """Gives `dbt(*arguments)`, which returns the command's result or raises its failure.

    The database is chardemand.duckdb in `folder`, and is closed between commands.
    `listener` gets {"event": "started" | "finished", "model", "total", "at"} for each model.
    """
    folder = folder.absolute()
    options = [
        *("--project-dir", str(PROJECT), "--profiles-dir", str(PROJECT)),
        *("--target", request.engine, "--target-path", str(folder / "target"), "--no-write-json"),
        *("--log-path", str(folder), "--log-level", "none", "--log-level-file", "none"),
        "--no-use-colors",
    ]

    def relay(event: Any) -> None:
        kind = {"LogStartLine": "started", "LogModelResult": "finished"}.get(event.info.name)
        if kind is not None and event.data.node_info.resource_type == "model":
            model = event.data.node_info.node_name
            listener({"event": kind, "model": model, "total": event.data.total, "at": time.time()})

    def dbt(*arguments: str) -> Any:
        try:
            return _result(dbtRunner(callbacks=[relay]).invoke([*arguments, *options]))
        finally:
            # dbt-duckdb would hold the file until the process ends.
            DuckDBConnectionManager.close_all_connections()

    with (
        _working_in(folder, request),
        reusing_parse(folder / "target", request.engine),
        progress.heard_by(listener),
    ):
        yield dbt


@contextlib.contextmanager
def _working_in(folder: Path, request: Request) -> Iterator[None]:
    environment = dict(os.environ)
    # Whatever steers the user's own dbt projects must not steer this one.
    for name in environment:
        if name.startswith("DBT_") or name == "CHARDEMAND_DB":
            del os.environ[name]
    os.environ[REQUEST_VARIABLE] = str(request.write(folder))
    os.environ[SCHEMA_VARIABLE] = request.schema
    try:
        with contextlib.chdir(folder):
            yield
    finally:
        os.environ.clear()
        os.environ.update(environment)


def _result(outcome: Any) -> Any:
    if outcome.success:
        return outcome.result
    failures = [one for one in outcome.result or () if one.status in ("error", "fail")]
    for failure in failures:
        # dbt hands back a model's exception as the text of its traceback.
        _, marker, message = str(failure.message).rpartition("chardemand.errors.InputError: ")
        if marker:
            raise InputError(re.sub(r"\n  ", "\n", message).strip())
    details = [f"{one.node.name}: {one.message}" for one in failures]
    if any("Out of Memory Error" in one for one in details):
        details.append("DuckDB needs more memory for this study. Raise `memory_limit`.")
    raise BuildError("\n".join(details) or str(outcome.exception))
