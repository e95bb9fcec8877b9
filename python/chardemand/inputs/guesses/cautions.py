"""What would mislead: other securities or currencies, flipped signs, returns chosen by price."""

import re
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from chardemand.inputs.cells.numbers import is_missing_number, read_either_mark
from chardemand.inputs.cells.text import plain_text, read_ids
from chardemand.inputs.guesses.draft import Draft, flow_yaml
from chardemand.inputs.guesses.layouts import NEGATED_PREDICTORS, Layout
from chardemand.inputs.guesses.names import PRICE_NAMES, is_currency_name, is_size_name, squeeze
from chardemand.inputs.guesses.sample import Source
from chardemand.inputs.holders import holder_of
from chardemand.inputs.oddities import mend, question
from chardemand.inputs.raw_table import fold, listing, note
from chardemand.inputs.rules import Tester, apply_where
from chardemand.settings import Characteristic, Filter

_CHUNKS_JUDGED = 3
_LARGEST_RATIO = 200  # a column that is typically larger holds money


def keep_usual_rows(draft: Draft, source: Source, layout: Layout) -> None:
    """Which firms to study is the user's choice, unless some are priced in another currency."""
    found = ((source.table.find(name), values) for name, values in layout.usual_rows.items())
    rules = [{"column": name, "in": list(values)} for name, values in found if name]
    if not rules or not _tested_columns(draft).isdisjoint(layout.usual_rows):
        return
    tests, n_passed, n_failed = list(map(Filter.parse, rules)), 0, 0
    chunks = source.chunks([rule.column for rule in tests])
    for chunk in islice(chunks, None if layout.others_differ_in_currency else _CHUNKS_JUDGED):
        passed, _ = apply_where(tests, Tester(chunk, source.keys, ()))
        n_passed, n_failed = n_passed + len(passed), n_failed + len(chunk) - len(passed)
        if n_passed and n_failed:
            break
    if not n_passed:  # a file of funds, say, was chosen on purpose
        return
    seen, issue = f"{layout.name} is usually kept to {layout.why_usual}", "unusual_securities"
    is_ours = draft.is_new or layout.others_differ_in_currency
    if is_ours and draft.guess("filters", rules, layout.why_usual):
        draft.notes.append(mend(issue, seen, "the others are not ranked", undo="filters: []"))
    elif n_failed and layout.others_differ_in_currency:
        answers = {"they are not wanted": f"add `{flow_yaml(rules[0])}` to `filters`"}
        draft.notes.append(question(issue, seen, answers, as_it_is="they are converted"))
    elif n_failed:
        action = f"all are ranked, as the study says; the usual `filters` are {flow_yaml(rules)}"
        draft.notes.append(note(issue, 0, seen, action))


def _tested_columns(draft: Draft) -> set[str]:
    """The columns by which the study picks its rows, folded."""
    values = draft.values
    holders = [values, *values.get("joins", ())]
    lists = (one.get(key) or () for one in holders for key in ("filters", "where"))
    return {fold(rule.get("column") or "") for rule in chain.from_iterable(lists)}


def ask_about_dropped_returns(draft: Draft) -> None:
    """A floor on the price drops the very month in which a firm falls through it."""
    if draft.values.get("return_timing") == "next_month":
        return
    for rule in draft.sources[draft.given.returns_source].where:
        is_priced = squeeze(rule.column) in PRICE_NAMES or is_size_name(rule.column)
        # A bound of 0 only removes values that cannot be.
        if is_priced and any(rule.bounds):
            draft.notes.append(
                question(
                    "look_ahead_where",
                    f"`where` keeps the rows with {rule.in_words()}, so a firm that crosses that "
                    "line loses the return that took it there",
                    {"the rule is to choose the firms": "move it to `filters`"},
                    as_it_is=f"`{rule.column}` was known before the row's month began",
                    column=rule.column,
                )
            )


def ask_about_currencies(draft: Draft) -> None:
    """Ask where amounts in several currencies would be ranked together, or weight the firms."""
    of_wide_files = [one for one in draft.notes if one["issue"] == "several_currencies"]
    draft.notes = [one for one in draft.notes if one not in of_wide_files]
    for at, source in enumerate(draft.sources):
        column = next(filter(is_currency_name, source.table.names), None)
        seen = next((one["example"] for one in source.table.notes if one in of_wide_files), None)
        if not (column or seen) or (source.layout and source.layout.is_in_dollars):
            continue
        named = draft.given.prefix(at) + (column or "")
        amounts = [name for name in draft.definitions if _is_an_amount(draft, name, at, named)]
        if not amounts:
            continue
        answers = {"they are in those currencies": "convert them to one"}
        if column and len(found := _currencies(draft, source, column, named)) > 1:
            seen = f"{draft.given.file_name(at)} has values in {listing(found, 10)}"
            rule = flow_yaml({"column": named, "in": found[:1]})
            answers = {
                one: f"{step}, or add `{rule}` to `filters`" for one, step in answers.items()
            }
        if seen:
            seen += f", and {listing(amounts, 5)} would be compared across them"
            as_it_is = "they are converted already"
            draft.notes.append(
                question("several_currencies", seen, answers, as_it_is=as_it_is, column=column)
            )


def _currencies(draft: Draft, source: Source, column: str, named: str) -> list[str]:
    """Those of the rows that the study keeps. A file by country shows its second one late."""
    filters = map(Filter.parse, draft.values.get("filters", ()))
    rules = [
        rule.model_copy(update={"column": own})
        for rule in filters
        if (
            own := column
            if rule.column == named
            else rule.column and source.table.find(rule.column)
        )
    ]
    found: set[str] = set()
    for chunk in source.chunks([column, *(rule.column for rule in rules)]):
        kept, _ = apply_where(rules, Tester(chunk, source.keys, ()))
        cells = read_ids(kept.columns[column]).drop_null().unique().to_pylist()
        found |= {one.upper() for one in cells if not is_missing_number(plain_text(one))}
        if len(found) > 1:
            break
    return sorted(found)


def _is_an_amount(draft: Draft, name: str, source: int, currency: str) -> bool:
    """Whether the characteristic is in the money of `source`, and compared across its firms."""
    definition = Characteristic.parse(draft.definitions[name])
    holders = [holder_of(draft, column) for column in definition.input_columns]
    own = [column for holder, column in holders if holder == source]
    if not own or definition.derive == "growth":
        return False
    if definition.numerator:
        return len(own) < len(holders)  # inside one file, the currency cancels
    is_converted = re.search("usd|eur(?!o?n)|dollar|converted", squeeze(own[0]))
    if is_converted or (definition.rank_within == currency and name not in _weights(draft.values)):
        return False
    if definition.derive or is_size_name(name) or is_size_name(own[0]):
        return True
    sizes = np.abs(draft.sources[source].numbers(own[0]))
    return squeeze(own[0]) in PRICE_NAMES or (len(sizes) > 0 and np.median(sizes) > _LARGEST_RATIO)


def _weights(values: dict[str, Any]) -> set[str | None]:
    users = [*values.get("sorts", {}).values(), *values.get("specifications", {}).values()]
    keys = ("portfolio_weights", "size_characteristic")
    return {*(one.get("weights") for one in users), *map(values.get, keys)}


def note_signed_predictors(draft: Draft, source: Source) -> None:
    """The same signals also come unsigned, so values decide where they can."""
    table, layout = source.table, source.layout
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
