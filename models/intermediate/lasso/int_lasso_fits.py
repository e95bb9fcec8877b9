from typing import Any

from chardemand.steps.engine import read_study
from chardemand.steps.lasso import lasso_fits


def model(dbt: Any, session: Any) -> Any:
    return lasso_fits(
        session,
        read_study(dbt.ref("stg_study")),
        windows=dbt.ref("int_windows"),
        window_coverage=dbt.ref("int_window_coverage"),
        regressors=dbt.ref("int_regressors"),
    )
