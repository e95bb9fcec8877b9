from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.verdicts import verdicts


def model(dbt: Any, session: Any) -> Any:
    return verdicts(
        read_study(dbt.ref("stg_study")),
        monthly_paths=dbt.ref("int_monthly_paths"),
        input_notes=dbt.ref("int_input_notes"),
        price_links=dbt.ref("int_price_links"),
        survival=dbt.ref("int_survival"),
        closest=dbt.ref("int_closest"),
        scores=dbt.ref("int_scores"),
    )
