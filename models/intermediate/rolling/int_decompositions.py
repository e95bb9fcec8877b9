from typing import Any

from chardemand.steps.anomalies import decompositions
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return decompositions(
        session,
        read_study(dbt.ref("stg_study")),
        dbt.ref("int_fits"),
        dbt.ref("int_effect_statistics"),
        dbt.ref("int_long_short_months"),
    )
