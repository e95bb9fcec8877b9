"""The draws start from the working tables, which must be those that the results came from."""

import json

import duckdb

from chardemand.errors import InputError
from chardemand.warehouse.connection import Connection

# macros/partial_builds.sql keeps this record of the study that each model was last built from.
_BUILT_FROM = "select studies, md5(settings || source || plan) from built_from, stg_study"
_FIX = "Build it again with `chardemand run`, and then repeat this command."


def check_stored_input(connection: Connection, models: set[str]) -> None:
    """Refuse a warehouse in which any of `models` is missing, or belongs to another study."""
    try:
        ((record, study),) = connection.execute(_BUILT_FROM).fetchall()
    except duckdb.CatalogException:
        record, study = "{}", None
    built_from = json.loads(record)
    # This view of the user's model belongs to no study.
    models = models - {"stg_panel_input"}
    if any(built_from.get(name, study) != study for name in models):
        raise InputError(
            "The last `dbt run` on this warehouse failed, or its input was rejected, so the "
            f"warehouse no longer holds the panel that its results came from. {_FIX}"
        )
    if not models <= built_from.keys():
        raise InputError(
            "This warehouse was built by an earlier chardemand, which did not store what the "
            f"draws need. {_FIX}"
        )
