from typing import Any

from chardemand.steps.guard import check_input, read_profile


def model(dbt: Any, session: Any) -> Any:
    return check_input(
        read_profile(dbt.ref("stg_study"), dbt.ref("stg_findings"), dbt.ref("stg_month_counts"))
    )
