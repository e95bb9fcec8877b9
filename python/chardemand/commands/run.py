"""`chardemand run`."""

from pathlib import Path
from typing import Annotated

import typer

from chardemand.settings import load_settings, read_study_file
from chardemand.warehouse.build import build_warehouse


def run(
    panel: Annotated[str | None, typer.Argument()] = None,
    config: Annotated[Path | None, typer.Option()] = None,
    db: Annotated[Path, typer.Option()] = Path("chardemand.duckdb"),
) -> None:
    """Build the warehouse from a panel, or from the simulated demo."""
    values = read_study_file(config) if config else {}
    if panel is not None:
        values = {**values, "panel": panel, "panel_table": None}
    build_warehouse(load_settings(values), db)
