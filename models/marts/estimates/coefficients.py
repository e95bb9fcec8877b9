from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.estimates import coefficients


def model(dbt: Any, session: Any) -> Any:
    return coefficients(read_study(dbt.ref("stg_study")), dbt.ref("int_fits"))
