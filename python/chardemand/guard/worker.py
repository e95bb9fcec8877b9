"""Run the suites in a second process, which imports Great Expectations while dbt gets going.

The import takes about 5 s, a sixth of the paper-size job. Where PySpark is installed, it also ends
any process that has no main file, such as `python -c`.
"""

import atexit
import contextlib
import gc
import pickle
import subprocess
import sys
import traceback
from pathlib import Path

from chardemand.errors import BuildError, InputError
from chardemand.guard import suites
from chardemand.settings.paths import EXPECTATIONS

_running: list[subprocess.Popen] = []


def start() -> subprocess.Popen:
    """The worker, which serves every build of this process. Call this early."""
    if not _running or _running[0].poll() is not None:
        command = [sys.executable, "-P", "-m", "chardemand.guard.worker"]
        pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
        _running[:] = [subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere)]
    return _running[0]


@atexit.register
def stop() -> None:
    with contextlib.suppress(IndexError, OSError), _running.pop() as worker:
        worker.kill()


def validate(frames: dict[str, suites.Frame], folder: Path = EXPECTATIONS) -> list[suites.Verdict]:
    worker = start()
    assert worker.stdin and worker.stdout
    try:
        pickle.dump((frames, folder), worker.stdin)
        worker.stdin.flush()
        answer = pickle.load(worker.stdout)
    except (EOFError, BrokenPipeError):
        raise BuildError(f"Great Expectations ended early, with status {worker.wait()}.") from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _serve() -> None:
    """Answer until the standard input closes, as it does however the build's process ends."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    gc.set_threshold(1_000_000)  # The import makes many objects, and they all last.
    with contextlib.suppress(Exception):  # The first request will report the same failure.
        suites.import_library()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        frames, folder = pickle.load(sys.stdin.buffer)
        answer: object
        try:
            answer = suites.validate(frames, folder)
        except InputError as error:
            answer = error
        except Exception:
            answer = BuildError(traceback.format_exc())
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
