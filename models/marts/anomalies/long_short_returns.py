from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.portfolios import long_short_returns


def model(dbt: Any, session: Any) -> Any:
    return long_short_returns(read_study(dbt.ref("stg_study")), dbt.ref("int_monthly_sums"))
