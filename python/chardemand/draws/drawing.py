"""Build one placebo after another, in the dbt process, on a copy of the warehouse.

dbt builds the first. The others run the very statements that it ran, with another seed in
stg_study, since compiling a model costs more than running it on most panels.
"""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt_common.exceptions import DbtRuntimeError

from chardemand.draws.figures import FIGURES, DrawnValues, in_order
from chardemand.errors import BuildError
from chardemand.steps.engine import read_study
from chardemand.warehouse.connection import Connection, open_database
from chardemand.warehouse.dbt_process import DATABASE_NAME, Listener, dbt_session
from chardemand.warehouse.request import read_request
from chardemand.warehouse.tables import result_keys

_STUDY = "chardemand_internal.stg_study"


def run_draws(request_path: Path, listener: Listener) -> None:
    """Store each draw's figures beside the request, and then send {"event": "drawn"}."""
    folder, seeds = request_path.parent, read_request(request_path).placebo_seeds
    with open_database(folder / DATABASE_NAME, read_only=False) as connection:
        for table in FIGURES:
            connection.execute(f"create table chardemand_internal.{table} as {in_order(table)}")
        _turn_into_placebo(connection, seeds[0])

    with dbt_session(request_path, listener) as invoke:
        needed, redrawn = models_to_build(invoke(["parse"]).nodes)
        built = [result.node for result in invoke(["run", "--select", *needed])]
        models = [
            (node, (folder / node.build_path).read_text(encoding="utf-8"))
            for node in built
            if node.name in redrawn
        ]
        handle = DuckDBConnectionManager.env().handle()
        for seed in seeds:
            try:
                if seed != seeds[0]:
                    _build_again(handle, models, seed)
                _store_figures(handle.cursor(), folder)
            except (duckdb.Error, DbtRuntimeError) as error:
                raise BuildError(f"The draw with `placebo_seed: {seed}` failed: {error}") from error
            listener({"event": "drawn"})


def _turn_into_placebo(connection: Connection, seed: int) -> None:
    study = read_study(connection.sql(f"from {_STUDY}"))
    settings = study.settings
    changes = {
        "placebo_seed": seed,
        "placebo_method": "sign_flip",
        "standard_errors": [kind for kind in settings.standard_errors if kind == "by_month"],
        "extras": [],
    }
    row = replace(study, settings=settings.model_copy(update=changes)).to_row()
    connection.execute(f"update {_STUDY} set {', '.join(f'{name} = ${name}' for name in row)}", row)


def models_to_build(nodes: dict[str, Any]) -> tuple[set[str], set[str]]:
    """The models that the bands need and the warehouse lacks, and those that a draw changes.

    The guard has passed this panel already, so it and what only it reads stay as they are.
    """

    def parents(key: str) -> list[str]:
        keys = nodes[key].depends_on.nodes
        return [one for one in keys if one in nodes and nodes[one].name != "stg_guard"]

    @cache
    def is_drawn(key: str) -> bool:
        return nodes[key].name == "stg_fitted_returns" or any(map(is_drawn, parents(key)))

    needed: set[str] = set()
    waiting = [key for key, node in nodes.items() if node.name in FIGURES]
    while waiting:
        for key in set(parents(waiting.pop())) - needed:
            if is_drawn(key) or nodes[key].is_ephemeral or nodes[key].config.meta.get("scratch"):
                needed.add(key)
                waiting.append(key)
    return {nodes[key].name for key in needed}, {nodes[key].name for key in needed if is_drawn(key)}


def _build_again(handle: Any, models: list[tuple[Any, str]], seed: int) -> None:
    """`models` holds each node and the code that dbt ran for it, parents first."""
    handle.cursor().execute(f"update {_STUDY} set placebo_seed = ?", [str(seed)])
    for node, code in models:
        if node.language == "python":
            DuckDBConnectionManager.env().submit_python_job(handle, {"alias": node.alias}, code)
        else:
            handle.cursor().execute(code)


def _store_figures(cursor: Any, folder: Path) -> None:
    for table, query in FIGURES.items():
        same_key = " and ".join(
            f"observed.{name} is not distinct from drawn.{name}" for name in result_keys()[table]
        )
        values = cursor.sql(
            f"select coalesce(drawn.value, 'nan') as value from chardemand_internal.{table} "
            f"as observed left join ({query}) as drawn on {same_key} order by observed.rowid"
        ).fetchnumpy()["value"]
        DrawnValues(folder, table).append(values)
