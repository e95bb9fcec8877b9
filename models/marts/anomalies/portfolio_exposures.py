from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.portfolios import portfolio_exposures


def model(dbt: Any, session: Any) -> Any:
    return portfolio_exposures(read_study(dbt.ref("stg_study")), dbt.ref("int_monthly_sums"))
