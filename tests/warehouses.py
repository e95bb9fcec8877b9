"""Build warehouses for tests, and read them."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from chardemand.settings import load_settings
from chardemand.warehouse.dbt_process import DATABASE_NAME, run_dbt
from chardemand.warehouse.request import Request


@dataclass(frozen=True)
class Warehouse:
    path: Path

    def query(self, sql, *parameters) -> pd.DataFrame:
        with duckdb.connect(self.path, read_only=True) as connection:
            return connection.execute(sql, parameters).df()

    def table(self, name) -> pd.DataFrame:
        return self.query(f"select * from {name} order by all")


def build(folder, frame=None, *, select=None, **settings) -> Warehouse:
    """Run dbt in this process, which spares its start-up. `select` is a dbt selector."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    if frame is not None:
        settings["panel"] = str(folder / "panel.parquet")
        frame.to_parquet(settings["panel"], index=False)
    arguments = ["run", "--select", *select.split()] if select else ["run"]
    request = Request(load_settings(settings).given(), arguments=arguments, keeps_scratch=True)
    run_dbt(request.write(folder))
    return Warehouse(folder / DATABASE_NAME)


def run_command(*arguments, **options) -> subprocess.CompletedProcess:
    command = [sys.executable, "-m", "chardemand", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def missing(what):
    """Skip for want of `what`; in CI, which installs everything, fail."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
