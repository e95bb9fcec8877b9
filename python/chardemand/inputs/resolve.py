"""Match a study's settings to its files, and guess the settings that it leaves open."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from chardemand.engines import is_spark
from chardemand.errors import InputError
from chardemand.inputs.factors import read_factors
from chardemand.inputs.guesses.cautions import note_currencies, note_signed_predictors
from chardemand.inputs.guesses.characteristics import guess_characteristics, sort_by_name
from chardemand.inputs.guesses.date_formats import with_date_format
from chardemand.inputs.guesses.decimal_marks import comma_columns
from chardemand.inputs.guesses.draft import OUTCOME_KEYS, Draft
from chardemand.inputs.guesses.keys import find_year_column, guess_date_column, guess_id_column
from chardemand.inputs.guesses.lasting_ids import steadier_id
from chardemand.inputs.guesses.layouts import Layout, recognise
from chardemand.inputs.guesses.midnights import time_notes
from chardemand.inputs.guesses.names import price_names
from chardemand.inputs.guesses.returns import guess_conventions, guess_outcome
from chardemand.inputs.guesses.sample import Scanner
from chardemand.inputs.guesses.shapes import guess_shape
from chardemand.inputs.holders import holder_notes, match_named_columns
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.links import settle_link
from chardemand.inputs.raw_table import RawTable, listing
from chardemand.inputs.rows import split_codes
from chardemand.inputs.sources import (
    header_hints,
    input_checksum,
    naming_the_join,
    open_link,
    open_source,
)
from chardemand.inputs.unset_keys import unset_key_notes
from chardemand.settings import Settings
from chardemand.study import Study


@dataclass(frozen=True)
class Proposal:
    """`source` is the reader's part of Study.source."""

    draft: Draft
    tables: list[RawTable]
    keys: list[Keys]
    layout: Layout | None
    source: dict[str, Any]

    @property
    def has_outcome(self) -> bool:
        return "return_column" in self.draft.values or "price_column" in self.draft.values


def resolve_study(settings: Settings, session: Any) -> Study:
    factors = read_factors(settings)
    proposal = propose(settings, session)
    if not proposal.has_outcome:
        table = proposal.tables[settings.returns_source]
        other_file = "" if settings.returns_panel else ", or `returns_panel` for a second file"
        raise InputError(
            f"No column of {table.label} looks like a return or a price. Set `return_column` or "
            f"`price_column`{other_file}. Its columns are {listing(table.names)}."
        )
    notes = holder_notes(proposal.draft, proposal.tables, proposal.keys)
    notes += [*proposal.draft.notes, *factors.pop("notes", ())]
    for table, own in zip(proposal.tables, proposal.keys, strict=True):
        notes += [*table.notes, *time_notes(table, own)]
    source = {
        **proposal.source,
        "checksum": input_checksum(settings, session),
        "guesses": proposal.draft.lines(),
        "notes": notes,
        "factors": factors,
    }
    study = Study(Settings.parse(proposal.draft.values), source)
    notes += unset_key_notes(study, proposal.tables)
    return study


def propose(
    settings: Settings, session: Any = None, is_new: bool = False, to_join: Sequence[RawTable] = ()
) -> Proposal:
    """Everything that the files settle. `init` writes it down, and `run` uses it.

    `is_new` is for `init`, which goes on to join the tables `to_join`.
    """
    # A null asks for a guess, except that a user may want no delisting returns.
    given = settings.given().items()
    values = {key: one for key, one in given if one is not None or key == "delisting_return_column"}
    draft = Draft(settings, values, is_new)
    hints = header_hints(settings)
    if settings.panel is not None and not is_spark(session):
        for key, (value, reason) in guess_shape(settings.panel, settings, hints[0]).items():
            draft.guess(key, value, reason)
            settings = draft.given = settings.model_copy(update={key: value})
    tables, layouts, keys = [], [], []
    for source in settings.sources:
        with naming_the_join(settings, source):
            tables.append(table := open_source(settings, source, session, hints[source]))
            layouts.append(recognise(table) if source <= settings.returns_source else None)
            draft.remarks += table.remarks
            keys.append(_settle_keys(draft, source, table, layouts[-1]))
            if not settings.further_files and layouts[0] is None:
                keys[0] = _with_steadier_id(draft, table, keys[0], to_join)
            own, prefix = _own_settings(draft, source)
            for rule in own.get(f"{prefix}where", ()):
                rule["column"] = table.require(rule["column"], "`where`")
            if own.get("available_column") is not None:
                own["available_column"] = table.require(
                    own["available_column"], "`available_column`"
                )
            if source in settings.links:
                settle_link(own["link"], open_link(settings.links[source], session))

    at = settings.returns_source
    for key in OUTCOME_KEYS:
        if draft.values.get(key) is not None:
            draft.values[key] = tables[at].require(draft.values[key], f"`{key}`")
    guess_outcome(draft, tables[at], layouts[at])
    guess_conventions(draft, tables[at], layouts[at], keys[at])
    if layouts[0] is not None and layouts[0].is_lagged:
        draft.guess("characteristics_lagged", True, f"{layouts[0].name} lag them already")
    for table in tables:
        note_currencies(draft, table, layout := recognise(table))
        note_signed_predictors(draft, table, layout)

    holders = match_named_columns(draft, tables)
    if draft.is_open("characteristics"):
        reasons = sort_by_name(draft, tables[0], layouts[0], keys[0].columns)
        holders |= {name: 0 for name, reason in reasons.items() if reason is None}
        commas = _comma_columns(draft, tables, keys, holders)
        codes = split_codes(draft.values.get("missing_codes", []))[1]
        scanners = [Scanner(*parts, codes) for parts in zip(tables, keys, commas, strict=True)]
        guess_characteristics(draft, reasons, layouts[0], scanners[0], scanners[at])
        holders = match_named_columns(draft, tables)
    commas = _comma_columns(draft, tables, keys, holders)
    unset = (one for one in settings.sources if settings.file_options(one).decimal_mark is None)
    if guessed := [name for source in unset for name in commas[source]]:
        draft.remarks.append(f"Guessed decimal_mark: comma (in {listing(guessed, 5)})")

    settled = {
        "header_hints": hints,
        "keys": [asdict(one) for one in keys],
        "comma_columns": commas,
        "prices": [price_names(table.names, table is tables[at]) for table in tables],
        "holders": {name: holder for name, holder in holders.items() if holder},
    }
    return Proposal(draft, tables, keys, layouts[0], settled)


def _own_settings(draft: Draft, source: int) -> tuple[dict[str, Any], str]:
    """The map that holds a source's keys, and the prefix that they have in it."""
    position = source - draft.given.returns_source
    if position > 0:
        return draft.values["joins"][position - 1], ""
    return draft.values, "returns_" * source


def _settle_keys(draft: Draft, source: int, table: RawTable, layout: Layout | None) -> Keys:
    values, prefix = _own_settings(draft, source)
    settings, options = draft.given, draft.given.file_options(source)

    def settle(key: str, usual: str | None, guess: Callable[[], tuple[str, str]]) -> str:
        """A further file's key has the `usual` name, unless it is set or the file lacks that."""
        key = prefix + key
        if values.get(key) is None and source and usual and table.find(usual):
            values[key] = usual
        elif values.get(key) is None and values is draft.values:
            draft.guess(key, *guess())
        elif values.get(key) is None:
            values[key], reason = guess()
            name = settings.file_name(source)
            draft.remarks.append(f"Guessed {key} of {name}: {values[key]} ({reason})")
        values[key] = table.require(values[key], f"`{key}`")
        return str(values[key])

    date_column = settle(
        "date_column", draft.values.get("date_column"), lambda: guess_date_column(table, layout)
    )
    year_column = find_year_column(table, date_column)
    dates = [date_column, *filter(None, [year_column])]
    link = settings.links.get(source)
    usual_id = link.from_column if link else draft.values.get("id_column")
    id_column = settle("id_column", usual_id, lambda: guess_id_column(table, layout, dates))
    if id_column == date_column:
        raise InputError(
            f"`{prefix}id_column` and `{prefix}date_column` are both `{id_column}`. Change one."
        )

    keys = Keys(id_column, date_column, year_column, time_zone=options.time_zone)
    table.first_chunk(keys.columns)  # refuses a table without rows
    is_shared = settings.returns_panel is not None and source <= 1
    keys, reason = with_date_format(table, keys, options.date_format, is_shared)
    if reason and (source or is_shared):
        draft.remarks.append(f"Guessed {keys.date_format} dates in {table.label} ({reason})")
    elif reason:
        draft.guess("date_format", keys.date_format, reason)
    return keys


def _with_steadier_id(
    draft: Draft, table: RawTable, keys: Keys, to_join: Sequence[RawTable]
) -> Keys:
    """A guessed id gives way to a steadier one, unless another file would then not match."""
    found = "id_column" in draft.reasons and steadier_id(table, keys.id_column, keys.columns[1:])
    if not found or not all(other.find(found[0]) for other in to_join):
        return keys
    draft.values["id_column"], draft.reasons["id_column"] = found
    return replace(keys, id_column=found[0])


def _comma_columns(
    draft: Draft, tables: list[RawTable], keys: list[Keys], holders: dict[str, int]
) -> list[list[str]]:
    settings, commas = draft.given, []
    for source, table in enumerate(tables):
        options, prefix = settings.file_options(source), settings.prefix(source)
        names = [draft.values.get(key) for key in OUTCOME_KEYS if source == settings.returns_source]
        names += [name.removeprefix(prefix) for name, holder in holders.items() if holder == source]
        names += [table.find(rule.column) for rule in options.where if rule.reads_numbers]
        numeric = [name for name in names if name and name not in keys[source].columns]
        with naming_the_join(settings, source):
            commas.append(comma_columns(table, numeric, options.decimal_mark))
    return commas
