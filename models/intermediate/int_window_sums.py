from typing import Any

from chardemand.steps.cross_products import window_sums
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return window_sums(
        session, read_study(dbt.ref("stg_study")), dbt.ref("int_windows"), dbt.ref("int_firm_means")
    )
