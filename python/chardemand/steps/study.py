"""Resolve the settings, once for the whole build."""

import os
from pathlib import Path
from typing import Any

import pyarrow as pa

from chardemand.engine import is_spark
from chardemand.inputs import resolve_study
from chardemand.settings import load_settings
from chardemand.warehouse.dbt_process import SETTINGS_VARIABLE, read_request
from chardemand.yaml_files import read_yaml_map


def study_row(session: Any) -> pa.Table:
    settings = load_settings(_given_vars())
    if settings.memory_limit is not None and not is_spark(session):
        session.execute(f"set global memory_limit = '{settings.memory_limit}'")
    return pa.Table.from_pylist([resolve_study(settings, session).to_row()])


def _given_vars() -> dict[str, Any]:
    """The vars as they were written: `var()` would render them as Jinja and hide unknown keys."""
    if SETTINGS_VARIABLE in os.environ:
        return read_request(Path(os.environ[SETTINGS_VARIABLE])).settings

    from dbt.flags import get_flags

    flags: Any = get_flags()
    in_project = read_yaml_map(Path(flags.PROJECT_DIR) / "dbt_project.yml").get("vars") or {}
    return {**in_project, **flags.VARS}
