"""Run dbt on the project, from inside a build folder.

`python -m chardemand.warehouse.dbt_process REQUEST` is the child that `launch.py` starts. A
process of its own gives dbt a working folder, and releases the database when it ends.
"""

import contextlib
import gc
import json
import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from chardemand.errors import BuildError, InputError
from chardemand.guard import worker
from chardemand.settings.paths import PROJECT
from chardemand.spark import session as spark_session
from chardemand.steps import progress
from chardemand.warehouse.request import REQUEST_VARIABLE, read_request

DATABASE_NAME = "chardemand.duckdb"
EVENT_PREFIX = "chardemand-event "

Listener = Callable[[dict[str, Any]], None]


def run_dbt(request_path: Path, listener: Listener = lambda event: None) -> None:
    """Build DATABASE_NAME beside the request, in this process."""
    request = read_request(request_path)
    if request.engine == "spark":
        spark_session.spark_session(request.master, request.working_folder)
    with dbt_session(request_path, listener) as invoke:
        invoke(request.arguments)
    if request.engine == "spark":
        spark_session.copy_small_results(request_path.parent / DATABASE_NAME)


@contextlib.contextmanager
def dbt_session(request_path: Path, listener: Listener) -> Iterator[Callable[[list[str]], Any]]:
    """Gives the result of a dbt command, or raises its failure. The database stays open between.

    `listener` gets {"event": "started" | "finished", "model", "total"} for each model.
    """
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    from chardemand.warehouse.quick_dbt import quick_dbt

    def relay(event: Any) -> None:
        kind = {"LogStartLine": "started", "LogModelResult": "finished"}.get(event.info.name)
        if kind is not None:
            model = event.data.node_info.node_name
            listener({"event": kind, "model": model, "total": event.data.total, "at": time.time()})

    folder, target = request_path.parent, read_request(request_path).target
    options = [
        *("--project-dir", str(PROJECT), "--profiles-dir", str(PROJECT)),
        *("--target-path", str(folder / "target"), "--no-write-json", "--no-use-colors"),
        *("--log-path", str(folder), "--log-level", "none", "--log-level-file", "none"),
    ]
    with _working_in(request_path), quick_dbt(options, target, relay) as invoke:
        progress.listeners.append(listener)
        try:
            yield lambda arguments: _result(invoke(arguments))
        finally:
            progress.listeners.remove(listener)
            DuckDBConnectionManager.close_all_connections()


@contextlib.contextmanager
def _working_in(request_path: Path) -> Iterator[None]:
    environment = dict(os.environ)
    # Whatever steers the user's own dbt projects must not steer this one.
    for name in environment:
        if name.startswith("DBT_") or name == "CHARDEMAND_DB":
            del os.environ[name]
    os.environ[REQUEST_VARIABLE] = str(request_path)
    try:
        with contextlib.chdir(request_path.parent):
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


def emit(event: dict[str, Any]) -> None:
    sys.stdout.write(f"\n{EVENT_PREFIX}{json.dumps(event)}\n")
    sys.stdout.flush()


def _end_with_parent() -> None:
    """The parent holds our standard input open, so it closes even if the parent is killed."""
    while os.read(0, 1):
        pass
    os._exit(1)


def main() -> None:
    # Starting dbt makes a million lasting objects, which the default collector keeps revisiting.
    gc.set_threshold(1_000_000)
    request_path = Path(sys.argv[1])
    is_placebo = bool(read_request(request_path).placebo_seeds)
    if not is_placebo:
        worker.start()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        if is_placebo:
            from chardemand.draws.drawing import run_draws

            run_draws(request_path, emit)
        else:
            run_dbt(request_path, emit)
    except (InputError, BuildError) as error:
        emit({"event": "failed", "is_input": isinstance(error, InputError), "message": str(error)})
    else:
        emit({"event": "done"})
    # The database is closed; unloading dbt's modules one by one would only cost time.
    os._exit(0)


if __name__ == "__main__":
    main()
