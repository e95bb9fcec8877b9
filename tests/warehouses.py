"""Build warehouses for tests, and read them."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from chardemand.runner.build import build_warehouse
from chardemand.runner.parse_cache import reusing_parse
from chardemand.runner.process import in_this_process
from chardemand.settings import load_settings
from chardemand.settings.paths import PROJECT
from chardemand.warehouse.connection import SCHEMA_VARIABLE
from chardemand.warehouse.side_file import DATABASE_NAME
from chardemand.warehouse.tables import result_keys


@dataclass(frozen=True)
class Warehouse:
    path: Path

    def opened(self):
        """While one connection is open, each further one takes no time."""
        return duckdb.connect(self.path, read_only=True)

    def query(self, sql, *parameters) -> pd.DataFrame:
        with self.opened() as connection:
            return connection.execute(sql, parameters).df()

    def table(self, name) -> pd.DataFrame:
        return self.query(f"select * from {name} order by all")


def build(folder, frame=None, *, select=None, start=None, **settings) -> Warehouse:
    """Build as the command does, less the start of a new process. `select` is dbt's.

    With a warehouse as the `start`, only the stages that differ from its own are built.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    if start is not None:
        shutil.copyfile(start.path, folder / DATABASE_NAME)
    if frame is not None:
        settings["panel"] = str(folder / "panel.parquet")
        frame.to_parquet(settings["panel"], index=False)
    db, selectors = folder / DATABASE_NAME, (select or "").split()
    build_warehouse(load_settings(settings), db, select=selectors, launch=in_this_process)
    return Warehouse(db)


def assert_same_results(ours, theirs, **tolerances):
    """Of two builds of one study, but for the time at which each was built."""
    with ours.opened(), theirs.opened():
        for name, key in result_keys().items():
            timeless = "where setting != 'built_at'" if name == "study" else ""
            rows = f"from {name} {timeless} order by {', '.join(key)}"
            pd.testing.assert_frame_equal(
                ours.query(rows), theirs.query(rows), obj=name, **tolerances
            )


def selecting(*tables):
    """dbt's selectors for those tables, and what they are made from."""
    return " ".join(f"+{table}" for table in tables)


def run_command(*arguments, **options) -> subprocess.CompletedProcess:
    command = [sys.executable, "-m", "chardemand", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def dbt_test(folder, *arguments) -> subprocess.CompletedProcess:
    """Plain `dbt test` on the warehouse in `folder`, with the parse that the builds share."""
    command = [Path(sys.executable).with_name("dbt"), "test", *arguments]
    command += ["--project-dir", PROJECT, "--profiles-dir", PROJECT, "--target", "duckdb"]
    command += ["--target-path", folder / "target", "--log-path", folder / "logs"]
    with reusing_parse(folder / "target", "duckdb"):
        environment = os.environ | {SCHEMA_VARIABLE: "main"}
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def missing(what):
    """Skip for want of `what`; in CI, which installs everything, fail."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
