"""What a file holds that would mislead: other securities, other currencies, flipped signs.

`init` writes the key that mends each. A study that lacks the key keeps its meaning, and is warned.
"""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np

from chardemand.inputs.cells.numbers import read_either_mark
from chardemand.inputs.cells.text import read_ids
from chardemand.inputs.formats.wide_labels import currency_notes
from chardemand.inputs.guesses.draft import Draft, flow_yaml
from chardemand.inputs.guesses.layouts import NEGATED_PREDICTORS, Layout
from chardemand.inputs.guesses.names import is_currency_name, is_excess_name
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import RawTable, fold, listing, note
from chardemand.inputs.rules import Tester, apply_where
from chardemand.settings import Filter

_CHUNKS_JUDGED = 3  # a warning is not worth another pass over a large file


def keep_usual_rows(draft: Draft, table: RawTable, layout: Layout, keys: Keys) -> None:
    found = ((table.find(name), values) for name, values in layout.usual_rows.items())
    rules = [{"column": name, "in": list(values)} for name, values in found if name]
    if not rules or not _tested_columns(draft).isdisjoint(layout.usual_rows):
        return
    tests, n_passed, n_failed = list(map(Filter.parse, rules)), 0, 0
    chunks = table.read([rule.column for rule in tests])
    for chunk in islice(chunks, None if layout.is_always_filtered else _CHUNKS_JUDGED):
        passed, _ = apply_where(tests, Tester(chunk, keys, ()))
        n_passed, n_failed = n_passed + len(passed), n_failed + len(chunk) - len(passed)
        if n_passed and n_failed:
            break
    if not n_passed:  # a file of funds, say, was chosen on purpose
        return
    if (draft.is_new or layout.is_always_filtered) and draft.is_open("filters"):
        draft.guess("filters", rules, layout.why_usual)
    elif n_failed:
        example = f"{layout.name} is usually kept to {layout.why_usual}"
        action = f"all are ranked together; to keep to those, add `filters: {flow_yaml(rules)}`"
        draft.notes.append(note("unusual_securities", 0, example, action, "warning"))


def _tested_columns(draft: Draft) -> set[str]:
    """The columns by which the study picks or groups rows, folded."""
    values = draft.values
    holders = [values, *values.get("joins", ()), *values.get("specifications", {}).values()]
    lists = (one.get(key) or () for one in holders for key in ("filters", "where"))
    rules = list(chain.from_iterable(lists))
    definitions = (draft.given.characteristics or {}).values()
    groups = [getattr(one, "rank_within", None) for one in definitions]
    return set(map(fold, filter(None, [*groups, *(rule.get("column") for rule in rules)])))


def mark_excess_returns(draft: Draft, column: str) -> None:
    if not (is_excess_name(column) and draft.is_open("returns_are_excess")):
        return
    if draft.is_new:
        draft.guess("returns_are_excess", True, f"by the name {column}: RF is already taken off")
    elif draft.given.factors:
        example = f"`{column}` is named like a return over the risk-free rate"
        action = "RF is taken off again; set `returns_are_excess` to true, or to false if it is not"
        found = note("excess_returns", 0, example, action, "warning")
        draft.notes.append(found | {"column_name": column})


def note_currencies(draft: Draft, table: RawTable, layout: Layout | None) -> None:
    column = next(filter(is_currency_name, table.names), None)
    if (
        column is None
        or fold(column) in _tested_columns(draft)
        or (layout and layout.is_in_dollars)
    ):
        return

    def cells() -> Iterator[str]:
        for chunk in islice(table.read([column]), _CHUNKS_JUDGED):
            yield from read_ids(chunk.columns[column]).drop_null().unique().to_pylist()

    draft.notes += currency_notes(table.label, cells())


def note_signed_predictors(draft: Draft, table: RawTable, layout: Layout | None) -> None:
    """The same signals also come unsigned, so values decide where they can."""
    present = [name for name in table.names if name in NEGATED_PREDICTORS]
    columns = table.first_chunk(present).columns if present and table.find("permno") else {}
    numbers = {name: read_either_mark(cells) for name, cells in columns.items()}
    medians = {name: np.median(values) for name, values in numbers.items() if len(values)}
    negated = [name for name, median in medians.items() if median < 0]
    could_be_signed = layout is not None and layout.may_be_signed and not medians
    if negated or (could_be_signed and "signed" in fold(Path(table.label).name)):
        example = (
            "Open Source Asset Pricing's signed predictors are turned so that a high value "
            "predicts a high return: `Size` is minus size"
        )
        example += f". Here {listing(negated, 5)} is negative" * bool(negated)
        action = "kept; for a predictor that was turned, every estimate's sign reads backwards"
        draft.notes.append(note("signed_predictors", 0, example, action, "warning"))
