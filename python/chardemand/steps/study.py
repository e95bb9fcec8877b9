"""Resolve the settings, once for the whole build."""

import os
from pathlib import Path
from typing import Any

import pyarrow as pa

from chardemand import progress
from chardemand.engine import is_spark
from chardemand.inputs import resolve_study
from chardemand.settings import check_spark_support, load_settings
from chardemand.warehouse.dbt_process import SETTINGS_VARIABLE, Request, read_request
from chardemand.yaml_files import read_yaml_map


def study_row(session: Any) -> pa.Table:
    request = _request()
    settings = load_settings(request.settings)
    if is_spark(session):
        check_spark_support(settings)
    else:
        # A `panel_table` may be a view of a file that it names from the user's folder.
        session.execute("set global file_search_path = ?", [request.working_folder])
        if SETTINGS_VARIABLE in os.environ:
            # The command fills a draft, which it flushes itself before it swaps it in.
            session.execute("set global fsync_mode = 'none'")
        if settings.memory_limit is not None:
            session.execute("set global memory_limit = ?", [settings.memory_limit])
    study = resolve_study(settings, session)
    for guess in study.source["guesses"]:
        progress.tell_guess(guess)
    return pa.Table.from_pylist([study.to_row()])


def _request() -> Request:
    """The vars as they were written: `var()` would render them as Jinja and hide unknown keys."""
    if SETTINGS_VARIABLE in os.environ:
        return read_request(Path(os.environ[SETTINGS_VARIABLE]))

    from dbt.flags import get_flags

    flags: Any = get_flags()
    in_project = read_yaml_map(Path(flags.PROJECT_DIR) / "dbt_project.yml").get("vars") or {}
    return Request({**in_project, **flags.VARS})
