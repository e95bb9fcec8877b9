from typing import Any

from chardemand.steps.effect_spreads import effect_spreads
from chardemand.steps.engine import read_study


def model(dbt: Any, session: Any) -> Any:
    return effect_spreads(
        session,
        read_study(dbt.ref("stg_study")),
        observations=dbt.ref("int_observations"),
        monthly_sums=dbt.ref("int_monthly_sums"),
        fits=dbt.ref("int_fits"),
        fixed_effects=dbt.ref("int_fixed_effects"),
    )
