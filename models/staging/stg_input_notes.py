from typing import Any

from chardemand.steps.guard import input_issues, read_profile


def model(dbt: Any, session: Any) -> Any:
    dbt.ref("stg_guard")  # A rejected input must change no result.
    profile = read_profile(
        dbt.ref("stg_study"), dbt.ref("stg_findings"), dbt.ref("stg_month_counts")
    )
    return input_issues(
        profile, dbt.ref("stg_rows"), dbt.ref("stg_firms"), dbt.ref("stg_firm_months")
    )
