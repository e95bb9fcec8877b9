from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.forecasts import forecast_summary


def model(dbt: Any, session: Any) -> Any:
    return forecast_summary(read_study(dbt.ref("stg_study")), dbt.ref("int_forecast_months"))
