"""The one reading of a study's files: match its settings to them, and fill in the open ones.

Every way to build begins here, and `init` only writes the answer down.
"""

import os
from dataclasses import asdict
from typing import Any

from chardemand.engines import is_spark
from chardemand.errors import InputError
from chardemand.inputs.book_equity import BOOK_EQUITY, book_items
from chardemand.inputs.guesses.cautions import (
    ask_about_currencies,
    ask_about_dropped_returns,
    note_signed_predictors,
)
from chardemand.inputs.guesses.characteristics import guess_characteristics
from chardemand.inputs.guesses.costs import ask_cost_unit
from chardemand.inputs.guesses.decimal_marks import comma_columns
from chardemand.inputs.guesses.definitions import complete_definitions, guess_size
from chardemand.inputs.guesses.delays import delay_joins, delay_panel
from chardemand.inputs.guesses.draft import OUTCOME_KEYS, Draft
from chardemand.inputs.guesses.factor_keys import settle_factors
from chardemand.inputs.guesses.factor_months import settle_factor_lag
from chardemand.inputs.guesses.names import price_names
from chardemand.inputs.guesses.opening import open_files, open_joins
from chardemand.inputs.guesses.returns import guess_conventions
from chardemand.inputs.guesses.standard_tables import propose_sorts, propose_specifications
from chardemand.inputs.guesses.witnesses import find_witnesses
from chardemand.inputs.holders import holder_notes, match_named_columns
from chardemand.inputs.raw_table import RawTable, listing
from chardemand.inputs.sources import factor_checksums, input_checksum, naming_the_join
from chardemand.settings import Settings
from chardemand.study import Study


def resolve_study(given: Settings, session: Any) -> Study:
    draft = propose(given, session)
    if not draft.has_outcome:
        table = draft.sources[given.returns_source].table
        other_file = "" if given.returns_panel else ", or `returns_panel` for a second file"
        raise InputError(
            f"No column of {table.label} looks like a return or a price. Set `return_column` or "
            f"`price_column`{other_file}. Its columns are {listing(table.names)}."
        )
    settings, holders = Settings.parse(draft.values), match_named_columns(draft)
    tables = [one.table for one in draft.sources]
    of_returns, layout = (
        tables[settings.returns_source],
        draft.sources[settings.returns_source].layout,
    )
    source = {
        "header_hints": [one.hints for one in draft.sources],
        "keys": [asdict(one.keys) for one in draft.sources],
        "comma_columns": _comma_columns(draft, holders),
        "prices": [price_names(table.names, table is of_returns) for table in tables],
        "book_items": [_book_items(draft, holders, at) for at in settings.sources],
        "witnesses": find_witnesses(of_returns),
        "never_pads": layout is not None and layout.never_pads,
        "holders": {name: holder for name, holder in holders.items() if holder},
        "file_names": [_file_names(table) for table in tables],
        "checksum": input_checksum(settings, session),
        "guesses": draft.lines(),
        "notes": draft.notes,
        "factors": factor_checksums(settings),
    }
    return Study(settings, source)


def propose(settings: Settings, session: Any = None, is_new: bool = False) -> Draft:
    """Everything that the files settle.

    A study that names no characteristics leaves open what to study, as a new one does.
    """
    draft = open_files(settings, session)
    draft.is_new = is_new or settings.characteristics is None
    guess_conventions(draft)
    delay_joins(draft)
    guess_characteristics(draft)
    match_named_columns(draft)
    delay_panel(draft)
    open_joins(draft, session)  # a panel's own accounts may have become one
    complete_definitions(draft)
    propose_specifications(draft, has_extras=not is_spark(session))
    propose_sorts(draft)
    guess_size(draft)
    settle_factor_lag(draft, settle_factors(draft))
    ask_cost_unit(draft)

    draft.notes += holder_notes(draft, match_named_columns(draft))
    for source in draft.sources:
        draft.notes += source.table.notes
        note_signed_predictors(draft, source)
    ask_about_currencies(draft)
    ask_about_dropped_returns(draft)
    return draft


def _file_names(table: RawTable) -> list[str]:
    """A file's name can give its ids or dates, so a renamed file is another input."""
    folder = os.path.commonpath([path.parent for path in table.files]) if table.files else ""
    return [os.path.relpath(path, folder) for path in table.files]


def _book_items(draft: Draft, holders: dict[str, int], at: int) -> dict[str, str]:
    is_named = holders.get(draft.given.prefix(at) + BOOK_EQUITY) == at
    return book_items(draft.sources[at].table) if is_named else {}


def _comma_columns(draft: Draft, holders: dict[str, int]) -> list[list[str]]:
    settings, commas, guessed = draft.given, [], []
    for at, source in enumerate(draft.sources):
        mark, items = settings.file_options(at).decimal_mark, _book_items(draft, holders, at)
        names = [draft.values.get(key) for key in OUTCOME_KEYS if at == settings.returns_source]
        names += [name.removeprefix(settings.prefix(at)) for name in holders if holders[name] == at]
        names += [rule.column for rule in source.where if rule.reads_numbers]
        if items:
            names = [*(name for name in names if name != BOOK_EQUITY), *items.values()]
        numeric = [name for name in names if name and name not in source.keys.columns]
        with naming_the_join(settings, at):
            commas.append(comma_columns(source.table, numeric, mark))
        guessed += commas[-1] if mark is None else []
    if guessed:
        draft.remarks.append(f"Guessed decimal_mark: comma (in {listing(guessed, 5)})")
    return commas
