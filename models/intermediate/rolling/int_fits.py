from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.fits import solve_windows


def model(dbt: Any, session: Any) -> Any:
    return solve_windows(
        session,
        read_study(dbt.ref("stg_study")),
        windows=dbt.ref("int_windows"),
        firms=dbt.ref("int_firms"),
        window_coverage=dbt.ref("int_window_coverage"),
        observations=dbt.ref("int_observations"),
        firm_means=dbt.ref("int_firm_means"),
    )
