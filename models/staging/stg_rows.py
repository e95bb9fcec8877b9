from typing import Any

from chardemand.inputs import read_rows
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return read_rows(read_study(dbt.ref("stg_study")), session)
