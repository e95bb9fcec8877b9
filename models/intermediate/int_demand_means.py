from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.monthly_demands import demand_summary


def model(dbt: Any, session: Any) -> Any:
    return demand_summary(read_study(dbt.ref("stg_study")), dbt.ref("int_monthly_fits"))
