"""The settings of each further file, as a table that SQL can join."""

import pyarrow as pa

from chardemand.steps.arrow import INT, TEXT
from chardemand.study import Study

_SCHEMA = pa.schema(
    {
        "source": INT,
        "file": TEXT,
        "lag_months": INT,
        "stands_for_months": INT,
        "is_linked": pa.bool_(),
        "brings_returns": pa.bool_(),
    }
)


def join_settings(study: Study) -> pa.Table:
    settings = study.settings
    rows = [
        {
            "source": source,
            "file": settings.file_name(source),
            "lag_months": join.lag_months,
            "stands_for_months": join.months_standing,
            "is_linked": join.link is not None,
            "brings_returns": source == settings.returns_source,
        }
        for source, join in enumerate(settings.further_files, start=1)
    ]
    return pa.Table.from_pylist(rows, _SCHEMA)
