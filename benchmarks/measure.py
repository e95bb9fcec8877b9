"""Time whole `chardemand run` processes, and watch their memory."""

import contextlib
import json
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil


@dataclass(frozen=True)
class Run:
    """`peak_gb` sums the resident memory of every process. `models` holds (start, seconds)."""

    seconds: float
    peak_gb: float
    db: Path
    models: dict[str, tuple[float, float]]


def run_study(folder: Path, name: str, study: dict[str, Any], *options: str) -> Run:
    """Build a new database from the study."""
    config, db = folder / f"{name}.yml", folder / f"{name}.duckdb"
    config.write_text(json.dumps(study))
    db.unlink(missing_ok=True)
    command = [sys.executable, "-m", "chardemand", "run", "--config", config, "--db", db]
    peak = 0
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = psutil.Popen([*command, "--timings", *options], stdout=output, cwd=folder)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(one.memory_info().rss for one in family))
            with contextlib.suppress(psutil.TimeoutExpired):
                process.wait(0.1)
        seconds = time.perf_counter() - start
        if not db.exists():
            raise subprocess.SubprocessError(f"The run `{name}` failed.")
        output.seek(0)
        timings = re.findall(r"^(\w+) +at +([\d.]+) s took +([\d.]+) s$", output.read(), re.M)
    return Run(seconds, peak / 1e9, db, {name: (float(a), float(b)) for name, a, b in timings})
