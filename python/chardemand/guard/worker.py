"""Run the suites in a second process, which imports Great Expectations while dbt starts."""

import gc
import importlib.util
import multiprocessing
import sys
from multiprocessing.connection import Connection
from typing import Any

from chardemand.guard import suites

_waiting: list[Connection] = []


def start() -> None:
    """Call this first, while the process is small. The worker serves one build, then ends."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    ours, theirs = context.Pipe()
    context.Process(target=_serve, args=(theirs, ours), daemon=True).start()
    theirs.close()
    _waiting.append(ours)


def validate(frames: dict[str, suites.Frame]) -> list[suites.Verdict]:
    """The suites' verdicts: from the worker, or under plain dbt from this process."""
    if not _waiting:
        return suites.validate(frames)
    with _waiting.pop() as worker:
        worker.send(frames)
        return worker.recv()


def _serve(build: Connection, builds_end: Connection) -> None:
    gc.disable()  # The import makes lasting objects only.
    # With no other holder, the pipe closes when the build's process ends, however it ends.
    builds_end.close()
    _defer_scipy_stats()
    suites.import_library()
    try:
        build.send(suites.validate(build.recv()))
    except (EOFError, BrokenPipeError, KeyboardInterrupt):
        return


def _defer_scipy_stats() -> None:
    """Importing it is a fifth of the library's import, and few expectations use it."""
    spec = importlib.util.find_spec("scipy.stats")
    if spec and spec.loader and spec.name not in sys.modules:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        vars(sys.modules["scipy"])["stats"] = module
        spec.loader.exec_module(module)
