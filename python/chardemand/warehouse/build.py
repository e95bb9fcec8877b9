"""Build a warehouse file."""

import os
import tempfile
from pathlib import Path

from chardemand.settings import Settings
from chardemand.warehouse.dbt_process import DATABASE_NAME, Listener, Request
from chardemand.warehouse.launch import launch_dbt


def build_warehouse(
    settings: Settings,
    db: Path,
    *,
    engine: str = "duckdb",
    master: str | None = None,
    listener: Listener = lambda event: None,
) -> None:
    with tempfile.TemporaryDirectory(dir=db.absolute().parent) as folder:
        launch_dbt(Request(settings.given(), engine, master), Path(folder), listener)
        os.replace(Path(folder) / DATABASE_NAME, db)
