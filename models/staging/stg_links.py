from typing import Any

from chardemand.inputs import read_links
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return read_links(read_study(dbt.ref("stg_study")), session)
