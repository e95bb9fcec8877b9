from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.forecasts import forecast_summary


def model(dbt: Any, session: Any) -> Any:
    study = read_study(dbt.ref("stg_study"))
    return forecast_summary(session, study, dbt.ref("int_forecasts"), dbt.ref("int_windows"))
