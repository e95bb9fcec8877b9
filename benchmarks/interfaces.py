"""Time each way in and each way out, on simulated vendor files that the other jobs do not use.

The study is the one that `init` writes: accounts joined through links, sorts and factors.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

from chardemand.export.files import FORMATS
from chardemand.settings import read_study_file
from chardemand.settings.paths import PROJECT

ECONOMIES = {"small": {}, "large": {"firms": 3000, "months": 300}}
_COMMAND = [sys.executable, "-m", "chardemand"]
_PYTHON = "import chardemand; chardemand.run(config='study.yml', db='python.duckdb')"
_DRAWS = 3


def timed(name: str, command: list[str], folder: Path, **environment: str) -> None:
    began = time.perf_counter()
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(f"{name} failed:\n{done.stdout}{done.stderr}")
    print(f"    {name}: {time.perf_counter() - began:.1f} s", flush=True)


def ways_in(folder: Path) -> None:
    files = sorted(map(str, (folder / "data").glob("*.csv")))
    timed("init", [*_COMMAND, "init", *files], folder)
    timed("run", [*_COMMAND, "run"], folder)
    timed("run, with nothing changed", [*_COMMAND, "run"], folder)
    timed("chardemand.run", [sys.executable, "-c", _PYTHON], folder)
    dbt = [str(Path(sys.executable).with_name("dbt")), "run"]
    dbt += ["--vars", json.dumps(read_study_file(folder / "study.yml"), default=str)]
    dbt += ["--target-path", str(folder / "target"), "--log-path", str(folder)]
    timed("dbt run, with its parse", dbt, PROJECT, CHARDEMAND_DB=str(folder / "plain.duckdb"))


def ways_out(folder: Path, postgres: str | None) -> None:
    timed("report", [*_COMMAND, "report"], folder)
    for name in FORMATS:
        timed(f"export {name}", [*_COMMAND, "export", "--format", name, "--out", name], folder)
        shutil.rmtree(folder / name)
    if postgres:
        schema = ["--schema", "chardemand_benchmark"]
        timed("publish", [*_COMMAND, "publish", "--to", postgres, *schema], folder)
    timed(f"placebo, {_DRAWS} draws", [*_COMMAND, "placebo", f"--draws={_DRAWS}"], folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=list(ECONOMIES), choices=list(ECONOMIES))
    parser.add_argument("--postgres", metavar="URL", help="where `publish` may fill a schema")
    options = parser.parse_args()
    for name in options.only:
        with tempfile.TemporaryDirectory(prefix="chardemand-bench-") as temporary:
            folder = Path(temporary)
            (folder / "economy.yml").write_text(json.dumps(ECONOMIES[name]))
            simulate = ["simulate", "--vendor-files", "--config", "economy.yml", "--out", "data"]
            subprocess.run([*_COMMAND, *simulate], cwd=folder, check=True, capture_output=True)
            n_rows = len(duckdb.read_csv(folder / "data" / "simulated_crsp.csv"))
            print(f"{name}: {n_rows:,} firm-months")
            ways_in(folder)
            ways_out(folder, options.postgres)


if __name__ == "__main__":
    main()
