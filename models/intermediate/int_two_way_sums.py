from typing import Any

from chardemand.engine import read_study
from chardemand.steps.cross_products import two_way_sums


def model(dbt: Any, session: Any) -> Any:
    return two_way_sums(
        read_study(dbt.ref("stg_study")), dbt.ref("int_windows"), dbt.ref("int_observations")
    )
