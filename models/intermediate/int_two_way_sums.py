from typing import Any

from chardemand.steps.cross_products import two_way_sums
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return two_way_sums(
        read_study(dbt.ref("stg_study")), dbt.ref("int_windows"), dbt.ref("int_observations")
    )
