"""Match the factor files to the models that they serve, before any other work."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.errors import InputError
from chardemand.inputs.factor_tables import FactorTable
from chardemand.inputs.raw_table import Note, listing, note
from chardemand.settings import Settings
from chardemand.settings.factors import MARKET, MEAN_MODEL, RISK_FREE, STANDARD_MODELS

# No factor's typical month moves it by a quarter. The market's moves it by more than 0.2%, and
# that of any other by more than 0.1%.
LARGEST_TYPICAL_RETURN = 0.25
_SMALLEST_MARKET_RETURN, _SMALLEST_RETURN = 0.002, 0.001
# For a month. Treasury bills paid about 1% at their peak, and French prints nothing below 0.01%.
LARGEST_RATE, _SMALLEST_RATE = 0.01, 0.00009
_MONTHS_TO_JUDGE = 12


def read_factors(settings: Settings) -> dict[str, Any]:
    """As JSON values: `files`, `models` and `notes`.

    A file has its `name`, the `columns` in use, and the panel's `months` that its rows go with. A
    model has the position of the file that gives each factor, and the risk-free rate where it is
    needed.
    """
    files = [
        FactorTable.open(entry, settings.factor_type, settings.date_format)
        for entry in settings.factors
    ]
    if not files:
        return {}
    for file in files:
        file.check_rows()
        if file.unit is None:
            raise InputError(
                f"{file.table.label} is not a file as Kenneth French publishes them, so its unit "
                "is unknown. Set `factor_type`, or `type` in its entry of `factors`, to simple if "
                "0.01 means 1%, or to percent if 1 does."
            )
    risk_free = [] if settings.returns_are_excess else [RISK_FREE]
    models = {
        name: {factor: _holder(factor, factors, files) for factor in (*factors, *risk_free)}
        for name, factors in _models(settings, files).items()
    }
    used = sorted({(at, factor) for model in models.values() for factor, at in model.items()})
    returns = {(at, factor): files[at].returns(factor) for at, factor in used}
    notes = [
        one for (at, factor), own in returns.items() for one in _doubts(files[at], factor, own)
    ]
    return {
        "models": models,
        "files": [
            {
                "name": file.name,
                "months": [month + settings.factor_lag_months for month in file.months],
                "columns": {
                    factor: pa.array(values, from_pandas=True).to_pylist()
                    for (holder, factor), values in returns.items()
                    if holder == at
                },
            }
            for at, file in enumerate(files)
        ],
        "notes": notes,
    }


def _doubts(file: FactorTable, factor: str, returns: np.ndarray) -> Iterator[Note]:
    """Refuse a unit that cannot be right, and warn of one that is unlikely."""
    returns = returns[~np.isnan(returns)]
    if len(returns) < _MONTHS_TO_JUDGE:
        return
    column, typical, in_percent = file.find(factor), np.median(abs(returns)), file.unit == "percent"
    other_unit = "simple" if in_percent else "percent"
    own_unit = f"`type: {other_unit}` in its entry of `factors`"
    is_tiny = factor == MARKET and typical < _SMALLEST_MARKET_RETURN
    if is_tiny if in_percent else typical > LARGEST_TYPICAL_RETURN:
        raise InputError(
            f"In {file.table.label}, `{column}` would move by {typical:.3%} in a typical month. "
            f"Set `factor_type: {other_unit}`, or, for this file alone, {own_unit}."
        )

    def warning(issue: str, example: str, advice: str) -> Note:
        found = note(
            issue, len(returns), f"in {file.name}, {example}", f"kept; {advice}", "warning"
        )
        return found | {"column_name": column}

    is_rate = factor == RISK_FREE
    is_small = 0 < returns.max() < _SMALLEST_RATE if is_rate else typical < _SMALLEST_RETURN
    if is_rate and returns.mean() > LARGEST_RATE:
        advice = f"if it is a rate for a year, set `annual: [{column}]` in its entry of `factors`"
        advice += "" if in_percent else "; if it is in percent, set `type: percent` there"
        yield warning("high_risk_free_rate", f"it averages {returns.mean():.2%} a month", advice)
    elif is_small and in_percent:
        example = f"it is {typical:.4%} in size in a typical month"
        yield warning("doubtful_factor_unit", example, f"if 0.01 means 1%, set {own_unit}")
    elif typical > LARGEST_TYPICAL_RETURN:
        example = f"it is {typical:.0%} in size in a typical month"
        yield warning("doubtful_factor_unit", example, "a factor is a return, not an index level")


def _models(settings: Settings, files: Sequence[FactorTable]) -> dict[str, list[str]]:
    def absent(factors: Sequence[str]) -> list[str]:
        return [factor for factor in factors if not any(file.find(factor) for file in files)]

    held = f"The factor files hold {listing([name for file in files for name in file.columns])}."
    if not settings.returns_are_excess and absent([RISK_FREE]):
        raise InputError(
            f"No factor file has the risk-free rate, `{RISK_FREE}`. Add one that has, or set "
            f"`returns_are_excess: true` if the panel's returns are over it already. {held}"
        )
    for name, factors in settings.factor_models.items():
        if absent(factors):
            raise InputError(
                f"The factor model `{name}` names {listing(absent(factors))}, which no factor file "
                f"has. Correct the name, or add its file to `factors`. {held}"
            )
    standard = {name: factors for name, factors in STANDARD_MODELS.items() if not absent(factors)}
    models = {MEAN_MODEL: [], **standard, **settings.factor_models}
    for file in files:
        if not any(map(file.find, chain([RISK_FREE], *models.values()))):
            raise InputError(
                f"No factor model uses {file.table.label}, whose columns are "
                f"{listing(list(file.columns))}. Name them in `factor_models`, or remove the file."
            )
    return models


def _holder(factor: str, model: Sequence[str], files: Sequence[FactorTable]) -> int:
    """The file with most of the model's factors, then the narrowest, then the first.

    French's three-factor and five-factor files each have an SMB of their own.
    """

    def distance(at: int) -> tuple[int, int]:
        return sum(not files[at].find(other) for other in model), len(files[at].columns)

    return min((at for at, file in enumerate(files) if file.find(factor)), key=distance)
