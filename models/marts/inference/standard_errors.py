from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.standard_errors import standard_errors


def model(dbt: Any, session: Any) -> Any:
    return standard_errors(
        read_study(dbt.ref("stg_study")),
        dbt.ref("int_observations"),
        dbt.ref("int_windows"),
        dbt.ref("int_monthly_sums"),
        dbt.ref("int_window_sums"),
        dbt.ref("int_two_way_sums"),
    )
