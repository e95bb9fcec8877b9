from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.factor_fits import factor_fits


def model(dbt: Any, session: Any) -> Any:
    return factor_fits(read_study(dbt.ref("stg_study")), dbt.ref("int_portfolio_returns"))
