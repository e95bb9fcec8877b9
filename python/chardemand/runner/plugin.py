"""The dbt-duckdb plugin of profiles.yml, which tunes the process and its DuckDB for a build.

A project that installs the package has a profile of its own, so none of this reaches it.
"""

import contextlib
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin

from chardemand.errors import InputError
from chardemand.runner.process import collect_garbage_rarely
from chardemand.runner.request import current_request
from chardemand.steps.resources import default_memory_limit, use_one_blas_thread


def _search_path(folder: str) -> str:
    """DuckDB cuts this setting at commas, so such a folder goes by a link in the build's own."""
    if "," not in folder or Path.cwd().samefile(folder):
        return folder
    link = Path("working_folder")
    with contextlib.suppress(OSError):  # An earlier connection has made it.
        link.symlink_to(folder, target_is_directory=True)
    return link.name


class Plugin(BasePlugin):
    def configure_connection(self, conn: Any) -> None:
        use_one_blas_thread()
        collect_garbage_rarely()
        # stg_study explains bad settings, and DuckDB refuses to reserve more than there is.
        with contextlib.suppress(InputError, duckdb.Error):
            request = current_request()
            # A `panel_table` may be a view of a file that it names from the user's folder.
            conn.execute("set global file_search_path = ?", [_search_path(request.working_folder)])
            limit = request.settings.get("memory_limit") or default_memory_limit()
            conn.execute("set global memory_limit = ?", [limit])
            # Reusing that memory is faster than asking the system again.
            conn.execute("set global block_allocator_memory = ?", [limit])
