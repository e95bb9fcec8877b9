"""Build a warehouse: `dbt run` into a side file, which then takes the warehouse's place."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from chardemand.errors import InputError
from chardemand.runner.process import in_new_process
from chardemand.runner.request import Request
from chardemand.settings import Settings
from chardemand.steps.progress import Listener
from chardemand.warehouse.connection import SCHEMA_VARIABLE
from chardemand.warehouse.side_file import emptied_copy

Launch = Callable[[Request, Path, Listener], None]


def build_warehouse(
    settings: Settings,
    db: Path,
    *,
    engine: str = "duckdb",
    master: str | None = None,
    select: Sequence[str] = (),
    listener: Listener = lambda event: None,
    launch: Launch = in_new_process,
) -> None:
    """Replace the results in `db`, all at once or not at all. The user's own objects stay.

    `select` holds dbt selectors, such as `+coefficients`. A script that builds many warehouses
    may give `in_this_process` as `launch`, to import dbt once.
    """
    if (schema := os.environ.get(SCHEMA_VARIABLE) or "main") != "main":
        raise InputError(
            f"{SCHEMA_VARIABLE} is `{schema}`, but `chardemand run` builds in the schema `main`. "
            "Unset it, or build with dbt."
        )
    with emptied_copy(db) as draft:
        launch(Request(settings.given(), engine, master, list(select)), draft.parent, listener)
