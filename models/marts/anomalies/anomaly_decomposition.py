from typing import Any

from chardemand.steps.anomalies import anomaly_decomposition
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return anomaly_decomposition(
        read_study(dbt.ref("stg_study")),
        dbt.ref("int_fits"),
        dbt.ref("int_monthly_sums"),
        dbt.ref("int_effect_spreads"),
    )
