"""What is made from the last fits, for the month after a window."""

from dataclasses import dataclass

from chardemand.estimators import FORECASTERS
from chardemand.study.study import Study

_EXTRAS = ("forecasts", "optimal_weights", "lasso")


@dataclass(frozen=True)
class ForecastsPlan:
    extras: list[str]  # those that are on, of the ones that this stage reads
    forecasters: list[str]  # the estimators that make forecasts
    simple_forecasters: list[str]  # those among them that always forecast simple returns


def forecasts_plan(study: Study) -> ForecastsPlan:
    extras = study.settings.extras
    forecasters = study.settings.forecasters if "forecasts" in extras else []
    simple = [name for name in forecasters if FORECASTERS[name].fits_simple_returns]
    return ForecastsPlan([one for one in _EXTRAS if one in extras], forecasters, simple)
