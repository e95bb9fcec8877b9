from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.monthly_demands import monthly_fits


def model(dbt: Any, session: Any) -> Any:
    return monthly_fits(read_study(dbt.ref("stg_study")), dbt.ref("int_observations"))
