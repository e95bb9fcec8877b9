"""Resolve the settings, once for the whole build."""

import contextlib
import os
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
from threadpoolctl import threadpool_limits

from chardemand.inputs import resolve_study
from chardemand.settings import check_spark_support, load_settings
from chardemand.settings.yaml_files import read_yaml_map
from chardemand.steps import progress
from chardemand.steps.engine import is_spark
from chardemand.steps.names import study_settings
from chardemand.warehouse.dbt_process import SETTINGS_VARIABLE, Request, read_request


def study_row(session: Any) -> pa.Table:
    request_file = os.environ.get(SETTINGS_VARIABLE)
    request = read_request(Path(request_file)) if request_file else _request_in_vars()
    settings = load_settings(request.settings)
    _use_one_blas_thread()
    if is_spark(session):
        check_spark_support(settings)
    else:
        # A `panel_table` may be a view of a file that it names from the user's folder.
        session.execute("set global file_search_path = ?", [request.working_folder])
        if request_file:
            # The command fills a draft, which it flushes itself before it swaps it in.
            session.execute("set global fsync_mode = 'none'")
        if settings.memory_limit is not None:
            _limit_memory(session, settings.memory_limit)
    study = resolve_study(settings, session)
    for guess in study.source["guesses"]:
        progress.tell_guess(guess)
    entries = study_settings(study).to_struct_array().to_pylist()
    return pa.Table.from_pylist([study.to_row() | {"entries": entries}])


def _use_one_blas_thread() -> None:
    """The matrices are small, and BLAS threads that wait for work take the cores from the rest."""
    # scipy has a BLAS of its own, which can be limited only once it is loaded.
    import scipy.linalg  # noqa: F401

    if "OPENBLAS_NUM_THREADS" not in os.environ:
        threadpool_limits(1, user_api="blas")


def _limit_memory(session: Any, limit: str) -> None:
    session.execute("set global memory_limit = ?", [limit])
    # Reusing that memory is faster than asking the system again. DuckDB refuses more than there is.
    with contextlib.suppress(duckdb.InvalidInputException):
        session.execute("set global block_allocator_memory = ?", [limit])


def _request_in_vars() -> Request:
    """The vars as they were written: `var()` would render them as Jinja and hide unknown keys."""
    from dbt.flags import get_flags

    flags: Any = get_flags()
    in_project = read_yaml_map(Path(flags.PROJECT_DIR) / "dbt_project.yml").get("vars") or {}
    return Request({**in_project, **flags.VARS})
