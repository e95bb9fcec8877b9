from typing import Any

from chardemand.steps.demand_summary import demand_summary
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return demand_summary(read_study(dbt.ref("stg_study")), dbt.ref("int_monthly_fits"))
