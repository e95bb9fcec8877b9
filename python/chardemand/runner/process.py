"""Carry out a request, here or in a child process that relays its progress and its errors.

dbt changes the working folder, the environment and the number of BLAS threads, and a large study
may be killed for want of memory. A child keeps all that from the caller, such as a notebook.
"""

import gc
import json
import os
import signal
import subprocess
import sys
import threading
from collections import deque
from pathlib import Path
from typing import Any

from chardemand.errors import BuildError, InputError
from chardemand.guard import worker
from chardemand.runner.request import Request, read_request
from chardemand.runner.spark import session as spark
from chardemand.steps.progress import Listener
from chardemand.warehouse.side_file import DATABASE_NAME

_EVENT_PREFIX = "chardemand-event "


def collect_garbage_rarely() -> None:
    """A build makes over a million lasting objects, which the collector would keep revisiting."""
    gc.set_threshold(2_000_000)


def in_this_process(request: Request, folder: Path, listener: Listener) -> None:
    """Build DATABASE_NAME in `folder`."""
    if request.may_run_guard:
        worker.start()
    # Importing dbt takes seconds, which a parent process is spared.
    from chardemand.runner.draws.drawing import run_draws
    from chardemand.runner.invocation import dbt_session

    if request.placebo_seeds:
        run_draws(request, folder, listener)
        return
    if request.engine == "spark":
        spark.spark_session(request.master, request.working_folder)
    with dbt_session(request, folder, listener) as dbt:
        selection = [f"--select={one}" for one in request.select]
        dbt("run", *selection, *(f"--exclude={one}" for one in request.exclude))
    if request.engine == "spark":
        spark.copy_small_results(folder / DATABASE_NAME)


def in_new_process(request: Request, folder: Path, listener: Listener) -> None:
    """The same, in a child. When this returns or raises, the child has ended."""
    # -P keeps a user's own files, such as a duckdb.py in the working folder, off the import path.
    command = [sys.executable, "-P", "-m", "chardemand.runner.process"]
    last_event: dict = {}
    other_output: deque[str] = deque(maxlen=20)
    with subprocess.Popen(
        [*command, str(request.write(folder.absolute()))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as child:
        try:
            for line in child.stdout or ():
                if line.startswith(_EVENT_PREFIX):
                    last_event = json.loads(line.removeprefix(_EVENT_PREFIX))
                    if last_event["event"] in ("done", "failed"):
                        break
                    listener(last_event)
                elif line.strip():
                    other_output.append(line)
        except BaseException:
            child.kill()
            raise
    if last_event.get("event") == "failed":
        raise (InputError if last_event["is_input"] else BuildError)(last_event["message"])
    if last_event.get("event") != "done":
        raise BuildError(explain_early_end(child.returncode, "".join(other_output)))


def explain_early_end(status: int, output: str) -> str:
    was_killed = os.name == "posix" and status == -signal.SIGKILL
    advice = " If the machine ran out of memory, set `memory_limit`." if was_killed else ""
    return f"The build ended early, with status {status}.{advice}\n{output}"


def _emit(event: dict[str, Any]) -> None:
    if (event["event"], event.get("model")) == ("finished", "int_guard"):
        worker.stop()  # This process builds once, and the fits can use the memory.
    sys.stdout.write(f"\n{_EVENT_PREFIX}{json.dumps(event)}\n")
    sys.stdout.flush()


def _end_with_parent() -> None:
    """The parent holds our standard input open, so it closes even if the parent is killed."""
    while os.read(0, 1):
        pass
    worker.stop()
    os._exit(1)  # From a thread, sys.exit() would end only the thread.


def _serve_parent(request_path: Path) -> None:
    collect_garbage_rarely()  # The plugin does so too, but only once dbt has started.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        in_this_process(read_request(request_path), request_path.parent, _emit)
    except (InputError, BuildError) as error:
        _emit({"event": "failed", "is_input": isinstance(error, InputError), "message": str(error)})
    else:
        _emit({"event": "done"})


if __name__ == "__main__":
    _serve_parent(Path(sys.argv[1]))
