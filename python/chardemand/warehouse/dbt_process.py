"""Run dbt on the project, from inside a build folder.

`python -m chardemand.warehouse.dbt_process REQUEST` is the child that `launch.py` starts. A
process of its own gives dbt a working folder, and releases the database when it ends.
"""

import contextlib
import gc
import hashlib
import json
import os
import re
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from chardemand.errors import BuildError, InputError
from chardemand.guard import worker
from chardemand.settings.paths import PROJECT
from chardemand.spark import session as spark_session
from chardemand.steps import progress

# dbt parses the project again whenever --vars changes, so the settings travel in a file instead.
SETTINGS_VARIABLE = "CHARDEMAND_REQUEST"
DATABASE_NAME = "chardemand.duckdb"
EVENT_PREFIX = "chardemand-event "

Listener = Callable[[dict[str, Any]], None]


@dataclass(frozen=True)
class Request:
    settings: dict[str, Any]
    engine: str = "duckdb"
    master: str | None = None
    arguments: list[str] = field(default_factory=lambda: ["run"])
    working_folder: str = field(default_factory=os.getcwd)
    keeps_scratch: bool = False

    @property
    def target(self) -> str:
        """Its name in profiles.yml."""
        return self.engine if self.keeps_scratch or self.engine == "spark" else "chardemand_draft"

    def write(self, folder: Path) -> Path:
        path = folder / "request.json"
        path.write_text(json.dumps(asdict(self)))
        return path


def read_request(path: Path) -> Request:
    return Request(**json.loads(path.read_text()))


def run_dbt(request_path: Path, listener: Listener = lambda event: None) -> None:
    """Build DATABASE_NAME beside the request, in this process.

    `listener` gets {"event": "started" | "finished", "model", "total"} for each model.
    """
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    request, folder = read_request(request_path), request_path.parent

    def relay(event: Any) -> None:
        kind = {"LogStartLine": "started", "LogModelResult": "finished"}.get(event.info.name)
        if kind is not None:
            model = event.data.node_info.node_name
            listener({"event": kind, "model": model, "total": event.data.total, "at": time.time()})

    if request.engine == "spark":
        spark_session.spark_session(request.master, request.working_folder)
    options = [
        *("--project-dir", str(PROJECT), "--profiles-dir", str(PROJECT)),
        *("--target", request.target, "--target-path", str(folder / "target")),
        *("--log-path", str(folder), "--log-level", "none", "--log-level-file", "none"),
        *("--no-write-json", "--no-use-colors"),
    ]
    with _working_in(request_path), _saved_parse(folder / "target", request.target):
        progress.listeners.append(listener)
        try:
            outcome = dbtRunner(callbacks=[relay]).invoke([*request.arguments, *options])
        finally:
            progress.listeners.remove(listener)
            DuckDBConnectionManager.close_all_connections()
    if not outcome.success:
        _raise_failure(outcome)
    if request.engine == "spark":
        spark_session.copy_small_results(folder / DATABASE_NAME)


@contextlib.contextmanager
def _working_in(request_path: Path) -> Iterator[None]:
    environment = dict(os.environ)
    # Whatever steers the user's own dbt projects must not steer this one.
    for name in environment:
        if name.startswith("DBT_") or name == "CHARDEMAND_DB":
            del os.environ[name]
    os.environ[SETTINGS_VARIABLE] = str(request_path)
    try:
        with contextlib.chdir(request_path.parent):
            yield
    finally:
        os.environ.clear()
        os.environ.update(environment)


@contextlib.contextmanager
def _saved_parse(target: Path, target_name: str) -> Iterator[None]:
    """Lend dbt its last parse of the project. The cache is optional: without it dbt parses."""
    digest = hashlib.sha256(f"{PROJECT} {target_name}".encode())
    for part in ("macros", "models"):
        for file in sorted((PROJECT / part).rglob("*.*")):
            digest.update(file.name.encode() + file.read_bytes())
    saved = user_cache_path("chardemand") / f"parse-{digest.hexdigest()[:16]}.msgpack"
    lent = target / "partial_parse.msgpack"
    target.mkdir(exist_ok=True)
    with contextlib.suppress(OSError):
        shutil.copy2(saved, lent)
    yield
    with contextlib.suppress(OSError):
        if not saved.exists() or lent.stat().st_mtime > saved.stat().st_mtime:
            saved.parent.mkdir(parents=True, exist_ok=True)
            os.replace(shutil.copy2(lent, saved.with_suffix(f".{os.getpid()}")), saved)


def _raise_failure(outcome: Any) -> None:
    failures = [one for one in outcome.result or () if one.status in ("error", "fail")]
    for failure in failures:
        # dbt hands back a model's exception as the text of its traceback.
        _, marker, message = str(failure.message).rpartition("chardemand.errors.InputError: ")
        if marker:
            raise InputError(re.sub(r"\n  ", "\n", message).strip())
    details = [f"{one.node.name}: {one.message}" for one in failures]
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
    worker.start()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        run_dbt(Path(sys.argv[1]), emit)
    except (InputError, BuildError) as error:
        emit({"event": "failed", "is_input": isinstance(error, InputError), "message": str(error)})
    else:
        emit({"event": "done"})
    # The database is closed; unloading dbt's modules one by one would only cost time.
    os._exit(0)


if __name__ == "__main__":
    main()
