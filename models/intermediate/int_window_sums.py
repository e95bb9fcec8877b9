from typing import Any

from chardemand.engine import read_study
from chardemand.steps.cross_products import window_sums


def model(dbt: Any, session: Any) -> Any:
    return window_sums(
        session, read_study(dbt.ref("stg_study")), dbt.ref("int_windows"), dbt.ref("int_firm_means")
    )
