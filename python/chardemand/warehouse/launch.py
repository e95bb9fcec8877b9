"""Start the dbt process, and relay its progress and its errors."""

import json
import subprocess
import sys
from collections import deque
from pathlib import Path

from chardemand.errors import BuildError, InputError
from chardemand.warehouse.dbt_process import EVENT_PREFIX, Listener
from chardemand.warehouse.request import Request


def launch_dbt(request: Request, folder: Path, listener: Listener) -> None:
    """Run the request in `folder`. When this returns or raises, the child has ended."""
    # -P keeps a user's own files, such as a duckdb.py in the working folder, off the import path.
    command = [sys.executable, "-P", "-m", "chardemand.warehouse.dbt_process"]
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
                if line.startswith(EVENT_PREFIX):
                    last_event = json.loads(line.removeprefix(EVENT_PREFIX))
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
        raise BuildError(
            f"The build ended early, with status {child.returncode}. If the machine ran out of "
            f"memory, set `memory_limit`.\n{''.join(other_output)}"
        )
