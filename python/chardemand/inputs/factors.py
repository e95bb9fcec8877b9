"""Factor files, read whole before any other work, and matched to the models that they serve."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.errors import InputError
from chardemand.inputs.cells.numbers import read_numbers
from chardemand.inputs.formats.file_sets import list_files, open_table
from chardemand.inputs.formats.text_file import survey_text
from chardemand.inputs.guesses.date_formats import with_date_format
from chardemand.inputs.guesses.decimal_marks import comma_columns
from chardemand.inputs.guesses.keys import find_year_column, guess_date_column
from chardemand.inputs.guesses.names import squeeze
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import RawTable, listing
from chardemand.settings import Settings
from chardemand.settings.factors import MARKET, MEAN_MODEL, RISK_FREE, STANDARD_MODELS
from chardemand.settings.file_options import FileOptions

_OTHER_SPELLINGS = {MARKET: ("mktexcess",), "Mom": ("umd", "wml"), RISK_FREE: ("riskfree",)}
_FRENCH_PREAMBLE = "This file was created"
_MISSING_CODES = (-99.99, -999.0)
# No factor's typical month moves it by a quarter, and the market's moves it by more than 0.2%.
_LARGEST_TYPICAL_RETURN, _SMALLEST_TYPICAL_MARKET_RETURN = 0.25, 0.002
_MONTHS_TO_JUDGE = 12


@dataclass(frozen=True)
class _FactorFile:
    table: RawTable
    in_percent: bool
    given_date_format: str | None

    def find(self, factor: str) -> str | None:
        """The file's own name for a factor: WRDS writes mktrf for Mkt-RF, and umd for Mom."""
        wanted = (squeeze(factor), *_OTHER_SPELLINGS.get(factor, ()))
        similar = (name for name in self.table.names if squeeze(name) in wanted)
        return self.table.find(factor) or next(similar, None)

    @cached_property
    def keys(self) -> Keys:
        try:
            column, _ = guess_date_column(self.table, None)
        except InputError:
            raise InputError(
                f"The factor file {self.table.label} has no one column of months among "
                f"{listing(self.table.names)}. Name that column `date`."
            ) from None
        keys = Keys(column, column, find_year_column(self.table, column))
        self.table.first_chunk([column])  # refuses a table without rows
        return with_date_format(self.table, keys, self.given_date_format, True)[0]

    @cached_property
    def months(self) -> list[int]:
        months: dict[int, None] = {}
        for chunk in self.table.read(list(dict.fromkeys(self.keys.columns))):
            for row, day in enumerate(self.keys.dates(chunk).to_pylist()):
                month = None if day is None else 12 * day.year + day.month - 1
                if month is None or month in months:
                    fault = "is no date" if month is None else "repeats a month"
                    raise InputError(
                        f"{chunk.describe(self.keys.date_column, row)} {fault}. A factor file has "
                        "one row for each month: give monthly factors, not daily or weekly ones."
                    )
                months[month] = None
        return list(months)

    def returns(self, factor: str) -> list[float | None]:
        """As fractions, in the order of `months`."""
        name = str(self.find(factor))
        has_commas = bool(comma_columns(self.table, [name], None))
        parts = []
        # The dates come along so that a row whose only wanted cell is empty stays a row.
        for chunk in self.table.read([self.keys.date_column, name]):
            read = read_numbers(chunk.columns[name], has_commas, (), 0 if self.in_percent else -2)
            parts.append(read.values.to_numpy(zero_copy_only=False))
            for row in (*read.unreadable, *np.flatnonzero(np.isinf(parts[-1]))):
                raise InputError(f"{chunk.describe(name, row)} is no return. Correct or empty it.")
        given = np.concatenate(parts)
        # Single precision, as in Stata's files, moves a code in its sixth digit.
        is_coded = np.isclose(given[:, None], _MISSING_CODES, rtol=1e-6).any(axis=1)
        values = np.where(is_coded, np.nan, given) / (100 if self.in_percent else 1)
        self._check_unit(factor, np.abs(values[~np.isnan(values)]))
        return list(pa.array(values, from_pandas=True).to_pylist())

    def _check_unit(self, factor: str, sizes: np.ndarray) -> None:
        if len(sizes) < _MONTHS_TO_JUDGE:
            return
        typical = np.median(sizes)
        is_tiny = factor == MARKET and typical < _SMALLEST_TYPICAL_MARKET_RETURN
        if is_tiny if self.in_percent else typical > _LARGEST_TYPICAL_RETURN:
            unit = "simple" if self.in_percent else "percent"
            raise InputError(
                f"In {self.table.label}, `{self.find(factor)}` would move by {typical:.3%} in a "
                f"typical month. Set `factor_type: {unit}`, or give every file the same unit."
            )


def read_factors(settings: Settings) -> dict[str, Any]:
    """As JSON values: `files` and `models`.

    A file has the `columns` in use, and the panel's `months` that its rows go with. A model has
    the position of the file that gives each factor, and the risk-free rate where it is needed.
    """
    files = [_open(pattern, settings) for pattern in settings.factors]
    if not files:
        return {}
    risk_free = [] if settings.returns_are_excess else [RISK_FREE]
    models = {
        name: {factor: _holder(factor, factors, files) for factor in (*factors, *risk_free)}
        for name, factors in _models(settings, files).items()
    }
    used = {(holder, factor) for model in models.values() for factor, holder in model.items()}
    return {
        "models": models,
        "files": [
            {
                "months": [month + settings.factor_lag_months for month in file.months],
                "columns": {name: file.returns(name) for its, name in sorted(used) if its == at},
            }
            for at, file in enumerate(files)
        ],
    }


def _open(pattern: str, settings: Settings) -> _FactorFile:
    is_french = _is_french(list_files(pattern)[0])
    # French's files go on, below their months, with a block of years.
    table = open_table(pattern, FileOptions(block="1" if is_french else None))
    if not is_french and settings.factor_type is None:
        raise InputError(
            f"{pattern} is not a file as Kenneth French publishes them, so its unit is unknown. "
            "Set `factor_type` to simple if 0.01 means 1%, or to percent if 1 does."
        )
    return _FactorFile(table, is_french or settings.factor_type == "percent", settings.date_format)


def _is_french(path: Path) -> bool:
    try:
        head = survey_text(path, None, None).head
    except InputError:
        return False  # It is not text, or opening it will say what is wrong.
    return bool(head) and head[0].lstrip('\ufeff"').startswith(_FRENCH_PREAMBLE)


def _models(settings: Settings, files: Sequence[_FactorFile]) -> dict[str, list[str]]:
    def absent(factors: Sequence[str]) -> list[str]:
        return [factor for factor in factors if not any(file.find(factor) for file in files)]

    held = f"The factor files hold {listing([n for file in files for n in file.table.names])}."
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
                f"{listing(file.table.names)}. Name them in `factor_models`, or remove the file."
            )
    return models


def _holder(factor: str, model: Sequence[str], files: Sequence[_FactorFile]) -> int:
    """The file with most of the model's factors, then the narrowest, then the first.

    French's three-factor and five-factor files each have an SMB of their own.
    """

    def distance(at: int) -> tuple[int, int]:
        return sum(not files[at].find(other) for other in model), len(files[at].table.names)

    return min((at for at, file in enumerate(files) if file.find(factor)), key=distance)
