from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.estimates import window_characteristics


def model(dbt: Any, session: Any) -> Any:
    return window_characteristics(
        read_study(dbt.ref("stg_study")), dbt.ref("int_windows"), dbt.ref("int_monthly_sums")
    )
