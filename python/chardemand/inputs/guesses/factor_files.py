"""Tell a table of factors from one of firms, and describe it as entries of `factors`."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chardemand.errors import InputError
from chardemand.inputs.factor_tables import FactorTable
from chardemand.inputs.factors import LARGEST_RATE, LARGEST_TYPICAL_RETURN
from chardemand.inputs.formats.choices import Choices
from chardemand.inputs.formats.file_sets import firm_of, list_files
from chardemand.inputs.formats.files import open_pages
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.names import ID_NAMES, squeeze, why_not_a_characteristic
from chardemand.inputs.raw_table import fold
from chardemand.settings.factors import MARKET, MEAN_MODEL, RISK_FREE, STANDARD_MODELS, FactorFile
from chardemand.settings.file_options import Paths

_OTHER_MODELS = {
    "q": ["R_MKT", "R_ME", "R_IA", "R_ROE"],
    "q5": ["R_MKT", "R_ME", "R_IA", "R_ROE", "R_EG"],
    "mispricing": [MARKET, "SMB", "MGMT", "PERF"],
}
_KNOWN_FACTORS = {RISK_FREE}.union(*STANDARD_MODELS.values(), *_OTHER_MODELS.values())
# FRED's yields of Treasury bills, in percent a year.
_BILL_YIELDS = {"tb3ms", "tb4wk", "gs1m", "gs3m", "dgs1mo", "dgs3mo", "dtb3", "dtb4wk"}
# AQR gives each factor a sheet, and each country a column.
_HOME_COUNTRY = "USA"
_SHEET_FACTORS = {"mkt": MARKET, "hmlff": "HML"}
_LARGEST_FILE, _MOST_COLUMNS, _MOST_FACTORS = 5_000_000, 60, 8


@dataclass(frozen=True)
class Series:
    """A table with one row for each date, whose columns look like returns."""

    file: FactorTable
    returns: dict[str, NDArray[np.float64]]  # by column, without the missing ones
    rate: str | None  # the column of the risk-free rate

    @property
    def has_countries(self) -> bool:
        return _HOME_COUNTRY in self.returns and len(self.returns) > 1

    @property
    def is_named_as_factors(self) -> bool:
        """RF and CMA are also the tickers of two banks."""
        known = {*map(self.file.find, _KNOWN_FACTORS), self.rate}.intersection(self.returns)
        is_french = self.file.unit is not None
        has_market = self.file.find(MARKET) is not None
        return is_french or has_market or self.has_countries or 2 * len(known) > len(self.returns)

    def has_firms(self, ids: Collection[str]) -> bool:
        """`ids` are folded."""
        return 2 * sum(fold(name) in ids for name in self.returns) >= len(self.returns)


def find_series(paths: Paths) -> list[Series]:
    """The file, or those of its sheets, that could hold factors."""
    first, sheets = list_files(paths)[0], []
    with suppress(InputError):
        if first.stat().st_size <= _LARGEST_FILE:
            sheets = [page.sheet for page in open_pages(first, Choices())]
    found = []
    for sheet in sheets:
        entry = {"file": paths} | ({"sheet": sheet} if len(sheets) > 1 else {})
        # Below the months may stand a block of years.
        for block in ({}, {"block": "1"}):
            with suppress(InputError):
                found += _as_series(FactorTable.open(FactorFile.parse(entry | block)))
                break
    return found


def _as_series(file: FactorTable) -> list[Series]:
    names = file.table.names
    if len(names) > _MOST_COLUMNS or any(squeeze(name) in ID_NAMES for name in names):
        return []
    days = [day for chunk in file.chunks() for day in file.keys.dates(chunk).to_pylist()]
    if len(set(days)) < 0.9 * len(days):
        return []
    numbers = {}
    for name in names:
        if name not in file.keys.columns and why_not_a_characteristic(name) != "a date":
            with suppress(InputError):
                if len(values := (cells := file.cells(name))[~np.isnan(cells)]):
                    numbers[name] = values
    yields = (name for name in numbers if squeeze(name) in _BILL_YIELDS)
    rate = file.find(RISK_FREE) or next(yields, None)
    known = {rate, *map(file.find, _KNOWN_FACTORS)}
    returns = {
        name: values
        for name, values in numbers.items()
        if name in known or 0.1 < np.mean(values < 0) < 0.9
    }
    is_series = 2 * len(returns) > len(numbers) or file.find(MARKET) in returns
    return [Series(file, returns, rate if rate in returns else None)] * is_series


def propose_factors(draft: Draft, found: Sequence[Series]) -> None:
    """Fill in `factors`, and a model for the columns that no standard model uses."""
    if not found or not draft.is_open("factors"):
        return
    entries, files = [], []
    for at, one in enumerate(found):
        one.file.check_rows()
        keys, draft.reasons[f"factors.{at}"] = _describe(one)
        entry = one.file.entry.model_copy(update=keys)
        files.append(FactorTable(entry, one.file.table, None))
        entries.append(entry.model_dump(exclude_unset=True))
    draft.guess("factors", entries, "for the alphas of the sorts")
    if models := _further_models(found, files):
        draft.guess("factor_models", models, "beside the standard models; choose their factors")
    if not any(one.rate for one in found) and not draft.values.get("returns_are_excess"):
        draft.advice.append(
            f"No factor file has the risk-free rate, `{RISK_FREE}`. Add one that has, or set "
            "`returns_are_excess: true` if the panel's returns are over it already."
        )


def _describe(series: Series) -> tuple[dict[str, Any], str]:
    """The keys that its entry needs, and the reason for them."""
    if series.file.unit is not None:
        return {}, "Kenneth French's, in percent"
    rate, entry = series.rate, series.file.entry
    if rate and squeeze(rate) in _BILL_YIELDS:
        as_rate = {"type": "percent", "annual": [RISK_FREE], "columns": {RISK_FREE: rate}}
        return as_rate, "a yield, in percent a year"

    others = [values for name, values in series.returns.items() if name != rate]
    typical = np.median(abs(np.concatenate(others or list(series.returns.values()))))
    in_percent = typical > (LARGEST_TYPICAL_RETURN if others else 10 * LARGEST_RATE)
    keys: dict[str, Any] = {"type": "percent" if in_percent else "simple"}
    reason = f"a typical month's value is {typical:.3g} in size"
    reason += "" if others else ", which does not settle the unit of a rate: check it"
    if rate and (mean := series.returns[rate].mean() / (100 if in_percent else 1)) > LARGEST_RATE:
        keys["annual"] = [rate]
        reason += f"; {rate} averages {mean:.1%}, so it is taken to be a rate for a year"
    if series.has_countries:
        title = re.sub(r"(?i)[ _]factors?$", "", entry.sheet or _title(entry))
        keys["columns"] = {_SHEET_FACTORS.get(squeeze(title), title): _HOME_COUNTRY}
        reason += "; choose the country"
    return keys, reason


def _title(entry: FactorFile) -> str:
    return firm_of(list_files(entry.file)[0])


def _further_models(found: Sequence[Series], files: Sequence[FactorTable]) -> dict[str, list[str]]:
    def is_held(factor: str) -> bool:
        return any(file.find(factor) for file in files)

    models = {name: own for name, own in _OTHER_MODELS.items() if all(map(is_held, own))}
    complete = [own for own in STANDARD_MODELS.values() if all(map(is_held, own))]
    used = {RISK_FREE}.union(*complete, *models.values())
    factors: dict[str, list[str]] = {}
    unused = set()
    for one, file in zip(found, files, strict=True):
        own = {name: column for name, column in file.columns.items() if column in one.returns}
        title = _title(file.entry)
        factors.setdefault(title, []).extend(name for name in own if own[name] != one.rate)
        unused |= {title} if {*own.values()} - {*map(file.find, used)} else set()
    for title in filter(unused.__contains__, factors):
        has_market = any(re.search("mkt|market", squeeze(name)) for name in factors[title])
        market = [MARKET] * (is_held(MARKET) and not has_market)
        name = f"{title}_model" if title in (MEAN_MODEL, *STANDARD_MODELS, *models) else title
        models[name] = list(dict.fromkeys([*market, *factors[title]]))[:_MOST_FACTORS]
    return models
