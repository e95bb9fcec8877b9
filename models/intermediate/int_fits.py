from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.fits import window_fits


def model(dbt: Any, session: Any) -> Any:
    return window_fits(
        read_study(dbt.ref("stg_study")),
        dbt.ref("int_windows"),
        dbt.ref("int_monthly_sums"),
        dbt.ref("int_window_sums"),
        dbt.ref("int_two_way_sums"),
    )
