from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.names import study_settings


def model(dbt: Any, session: Any) -> Any:
    dbt.ref("stg_guard")  # A rejected input must change no result.
    return study_settings(read_study(dbt.ref("stg_study")))
