from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.joins import join_settings


def model(dbt: Any, session: Any) -> Any:
    return join_settings(read_study(dbt.ref("stg_study")))
