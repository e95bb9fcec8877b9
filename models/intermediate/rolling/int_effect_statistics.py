from typing import Any

from chardemand.steps.effect_statistics import effect_statistics
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return effect_statistics(
        session,
        read_study(dbt.ref("stg_study")),
        windows=dbt.ref("int_windows"),
        firms=dbt.ref("int_firms"),
        observations=dbt.ref("int_cross_sections"),
        fixed_effects=dbt.ref("int_fixed_effects"),
    )
