"""Choose the characteristics: numbers that differ among firms, and are no id, code or return."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from chardemand.inputs.foresight import SAMPLE_MONTHS, suspect_correlation
from chardemand.inputs.guesses.draft import OUTCOME_KEYS, Draft
from chardemand.inputs.guesses.keys import holds_dates
from chardemand.inputs.guesses.layouts import Layout, first_present
from chardemand.inputs.guesses.names import is_size_name, why_not_a_characteristic
from chardemand.inputs.guesses.sample import Sample, Scanner, compare_within
from chardemand.inputs.raw_table import RawTable, fold, listing

_SAME_AS_RETURN = 0.9
_MONTHS_TO_CALL_FIXED = 24


def sort_by_name(draft: Draft, table: RawTable, layout: Layout | None, keys: list[str]) -> dict:
    """Each column besides the keys and the outcome, with the reason that its name rules it out."""
    taken = {*keys, *(draft.values.get(key) for key in OUTCOME_KEYS)}

    def reason(name: str) -> str | None:
        if layout is not None and re.fullmatch(layout.records, fold(name)):
            return why_not_a_characteristic(name) or "a trading record"
        return why_not_a_characteristic(name)

    return {name: reason(name) for name in table.names if name not in taken}


@dataclass
class _Tally:
    """What the rows so far show of one column."""

    n_numbers: int = 0
    n_words: int = 0
    n_pairs: int = 0
    differs: bool = False
    low: float = np.inf
    high: float = -np.inf

    def add(self, days: NDArray, values: NDArray[np.float64], n_words: int) -> None:
        n_pairs, differs = compare_within(days, values)
        known = values[~np.isnan(values)]
        self.n_numbers += len(known)
        self.n_words += n_words
        self.n_pairs += n_pairs
        self.differs |= differs
        self.low, self.high = known.min(initial=self.low), known.max(initial=self.high)

    @property
    def is_settled(self) -> bool:
        return self.differs or self.n_words > self.n_numbers

    @property
    def objection(self) -> str | None:
        if self.n_words > self.n_numbers:
            return "text"
        if not self.n_numbers:
            return "empty"
        if self.low == self.high or (self.n_pairs and not self.differs):
            return "the same for all firms"
        return None


def _objections(scanner: Scanner, sample: Sample, names: list[str]) -> dict[str, str | None]:
    tallies = {name: _Tally() for name in names}

    def count(part: Sample, wanted: list[str]) -> None:
        order = np.argsort(part.days, kind="stable")
        days = part.days[order]
        for name in wanted:
            tallies[name].add(days, part.values[name][order], part.n_words[name])

    count(sample, names)
    # A characteristic may start, or start to vary, long after the first rows.
    if unsettled := [name for name in names if not tallies[name].is_settled]:
        for part in scanner.parts(unsettled):
            count(part, unsettled)
            if all(tallies[name].is_settled for name in unsettled):
                break
    return {name: tally.objection for name, tally in tallies.items()}


def _disguised_labels(sample: Sample, names: list[str]) -> dict[str, str]:
    """Whole numbers that are dates, row numbers, or one firm's label under any name."""
    firms = sample.firms
    order = np.argsort(firms, kind="stable")
    is_long = len(np.unique(sample.months)) >= _MONTHS_TO_CALL_FIXED
    found = {}
    for name in names:
        values = sample.values[name]
        known = values[~np.isnan(values)]
        if len(known) < 3 or (known != np.floor(known)).any():
            continue
        n_pairs, changes = compare_within(firms[order], values[order])
        if holds_dates(pa.array(known)):
            found[name] = "a date"
        elif len(known) > 100 and (np.diff(known) == 1).all():
            found[name] = "a row number"
        elif is_long and n_pairs and not changes and len(np.unique(known)) > 2:
            found[name] = "a whole number fixed for each firm, like a code"
    return found


def _returns_to_predict(draft: Draft, sample: Sample, returns: Scanner) -> NDArray[np.float64]:
    """For each row of the sample, the return that its characteristics are to predict."""
    values = draft.values
    column = values.get("return_column") or values.get("price_column")
    if column is None or values.get("frequency") == "daily":
        return np.full(len(sample.days), np.nan)
    outcomes = returns.sample([column])
    is_forward = values.get("return_timing") == "next_month"
    later = 1 - is_forward - bool(values.get("characteristics_lagged"))
    outcome = sample.look_up(outcomes, column, later)
    if "return_column" in values:
        return outcome
    with np.errstate(all="ignore"):
        return np.abs(outcome / sample.look_up(outcomes, column, later - 1))


def _look_ahead(sample: Sample, names: list[str], target: NDArray[np.float64]) -> dict[str, float]:
    """The columns whose rank correlation with `target` is too high to be honest."""
    months = np.where(np.isfinite(target), sample.months, np.iinfo(np.int64).max)
    distinct, counts = np.unique(months[np.isfinite(target)], return_counts=True)
    fullest = distinct[np.argsort(-counts, kind="stable")[:SAMPLE_MONTHS]]
    sections = [np.flatnonzero(months == month) for month in fullest]
    found = {name: suspect_correlation(sample.values[name], target, sections) for name in names}
    return {name: correlation for name, correlation in found.items() if correlation}


def _derived(table: RawTable, layout: Layout | None, columns: list[str]) -> dict[str, Any]:
    """Size and momentum, for a vendor's file of prices, or for one with nothing else."""
    size: Any = None
    if layout is not None and not layout.is_lagged:
        price, shares = table.find("prc"), table.find("shrout")
        if column := first_present(table, layout.market_values):
            size = {"column": column, "moves_with_price": True}
        elif price and shares:
            size = {"derive": "market_cap", "price": price, "shares": shares}
    derived = {}
    if size is not None and not any(map(is_size_name, columns)):
        derived["size"] = size
    if (size is not None or not columns) and not any("mom" in fold(name) for name in columns):
        derived["momentum"] = {"derive": "momentum"}
    return derived


def guess_characteristics(
    draft: Draft,
    reasons: dict[str, str | None],
    layout: Layout | None,
    panel: Scanner,
    returns: Scanner,
) -> None:
    """`reasons` is what `sort_by_name` gave."""

    def remaining() -> list[str]:
        return [name for name, reason in reasons.items() if reason is None]

    sample = panel.sample(remaining())
    reasons |= _objections(panel, sample, remaining())
    reasons |= _disguised_labels(sample, remaining())
    target = _returns_to_predict(draft, sample, returns)
    for name, correlation in _look_ahead(sample, remaining(), target).items():
        if abs(correlation) > _SAME_AS_RETURN:
            reasons[name] = "ranks firms as the return to predict does"
        else:
            draft.advice.append(
                f"Warning: {name} has a rank correlation of {correlation:.2f} with the return that "
                "it is to predict. Remove it unless it was known at the time."
            )

    derived = _derived(panel.table, layout, remaining())
    chosen = {**derived, **{name: name for name in remaining()}}
    parts = ["the columns of numbers"] * bool(remaining())
    parts += ["what the prices or returns give"] * bool(derived)
    draft.guess("characteristics", chosen, ", and ".join(parts))
    left_out = defaultdict(list)
    for name, reason in reasons.items():
        if reason is not None:
            left_out[reason].append(name)
    if left_out:
        groups = (f"{listing(names, 8)} ({reason})" for reason, names in left_out.items())
        draft.remarks.append(f"Not taken as characteristics: {'; '.join(groups)}")
