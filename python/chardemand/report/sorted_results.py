"""A warehouse's sorts and factor models, as the report and the LaTeX tables both name them."""

import json

from chardemand.plurals import counted
from chardemand.report.results import Results
from chardemand.settings.factors import MEAN_MODEL, STANDARD_MODELS
from chardemand.settings.sorts import Sort

WEIGHTINGS = {"equal": "Equal weights", "value": "Value weights"}
_MODELS = {MEAN_MODEL: "Mean", "carhart": "Carhart"}


def sorts_of(results: Results) -> dict[str, Sort]:
    """In the study's order. An older warehouse has none."""
    given = json.loads(results.settings.get("sorts", "{}"))
    return {name: Sort.parse(sort) for name, sort in given.items()}


def models_of(results: Results) -> dict[str, str]:
    """The fitted factor models, and their titles."""
    if not sorts_of(results):
        return {}
    titles = {name: _MODELS.get(name, name.upper()) for name in (MEAN_MODEL, *STANDARD_MODELS)}
    titles |= {name: name for name in json.loads(results.settings["factor_models"])}
    return {name: titles[name] for name in results.distinct("grs_tests", "model", titles)}


def factor_timing(results: Results) -> str:
    """What a reader of the alphas must know about the factors' months, after a space."""
    if results.rows("from input_issues where issue = 'factor_months_shifted'"):
        return (
            " Warning: the factors seem to be a month off the returns, which makes the alphas and "
            "loadings wrong. The run's notes on its input give the fix."
        )
    lag = int(results.settings.get("factor_lag_months", 0))
    apart = f"{counted(abs(lag), 'month')} {'before' if lag > 0 else 'after'}"
    return f" Factors are those of {apart} the panel's dates." if lag else ""


def long_only_return(results: Results) -> str:
    """Without factors there is no risk-free rate to take off."""
    has_factors = json.loads(results.settings.get("factors", "[]"))
    is_excess = has_factors or results.settings.get("returns_are_excess") == "true"
    return "excess return" if is_excess else "return"
