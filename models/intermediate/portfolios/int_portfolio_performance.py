from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.portfolio_performance import portfolio_performance


def model(dbt: Any, session: Any) -> Any:
    return portfolio_performance(read_study(dbt.ref("stg_study")), dbt.ref("int_portfolio_returns"))
