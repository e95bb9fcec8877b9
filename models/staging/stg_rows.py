from typing import Any

from chardemand.engine import read_study
from chardemand.inputs import read_rows


def model(dbt: Any, session: Any) -> Any:
    return read_rows(read_study(dbt.ref("stg_study")), session)
