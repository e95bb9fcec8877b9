"""Match a study's settings to its files, and guess the settings that it leaves open."""

from dataclasses import asdict, dataclass
from typing import Any

from chardemand.errors import InputError
from chardemand.inputs.guesses import spellings
from chardemand.inputs.guesses.characteristics import guess_characteristics, sort_by_name
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.keys import find_year_column, guess_date_column, guess_id_column
from chardemand.inputs.guesses.layouts import Layout, recognise
from chardemand.inputs.guesses.names import price_names
from chardemand.inputs.guesses.returns import guess_conventions, guess_outcome
from chardemand.inputs.guesses.sample import Scanner
from chardemand.inputs.raw_table import RawTable, listing
from chardemand.inputs.rows import Keys, split_codes
from chardemand.inputs.sources import header_hints, input_checksum, open_sources
from chardemand.settings import Settings
from chardemand.settings.characteristics import INPUT_KEYS
from chardemand.study import Study

_OUTCOME_KEYS = ("return_column", "price_column", "delisting_return_column")
# For these a null is a choice: the user wants none. For the rest it asks for a guess.
_NULL_IS_A_CHOICE = ("delisting_return_column",)


@dataclass(frozen=True)
class Proposal:
    """`source` is the reader's part of Study.source."""

    draft: Draft
    tables: list[RawTable]
    layout: Layout | None
    source: dict[str, Any]

    @property
    def has_outcome(self) -> bool:
        return "return_column" in self.draft.values or "price_column" in self.draft.values


def resolve_study(settings: Settings, session: Any) -> Study:
    proposal = propose(settings, session)
    if not proposal.has_outcome:
        table = proposal.tables[-1]
        other_file = "" if settings.returns_panel else ", or `returns_panel` for a second file"
        raise InputError(
            f"No column of {table.label} looks like a return or a price. Set `return_column` or "
            f"`price_column`{other_file}. Its columns are {listing(table.names)}."
        )
    source = {
        **proposal.source,
        "checksum": input_checksum(settings, session),
        "guesses": proposal.draft.lines(),
        "notes": [note for table in proposal.tables for note in table.notes],
    }
    return Study(Settings.parse(proposal.draft.values), source)


def propose(settings: Settings, session: Any = None) -> Proposal:
    """Everything that the files settle. `init` writes it down, and `run` uses it."""
    given = settings.given()
    draft = Draft(
        settings, {k: v for k, v in given.items() if v is not None or k in _NULL_IS_A_CHOICE}
    )
    hints = header_hints(settings)
    tables = open_sources(settings, session, hints)
    layouts = [recognise(table) for table in tables]
    for table in tables:
        draft.remarks += table.remarks
    keys = _settle_keys(draft, tables, layouts)

    for key in _OUTCOME_KEYS:
        if draft.values.get(key) is not None:
            draft.values[key] = tables[-1].require(draft.values[key], f"`{key}`")
    guess_outcome(draft, tables[-1], layouts[-1])
    guess_conventions(draft, tables[-1], layouts[-1], keys[-1])
    if layouts[0] is not None and layouts[0].is_lagged:
        draft.guess("characteristics_lagged", True, f"{layouts[0].name} lag them already")

    holders = _match_named_columns(draft, tables)
    if draft.is_open("characteristics"):
        reasons = sort_by_name(draft, tables[0], layouts[0], keys[0].columns)
        holders |= {name: 0 for name, reason in reasons.items() if reason is None}
        commas = _comma_columns(draft, tables, keys, holders)
        codes = split_codes(draft.values.get("missing_codes", []))[1]
        scanners = [Scanner(*parts, codes) for parts in zip(tables, keys, commas, strict=True)]
        guess_characteristics(draft, reasons, layouts[0], scanners[0], scanners[-1])
        holders = _match_named_columns(draft, tables)
    commas = _comma_columns(draft, tables, keys, holders)
    if settings.decimal_mark is None and any(commas):
        named = listing([name for names in commas for name in names], 5)
        draft.remarks.append(f"Guessed decimal_mark: comma (in {named})")

    source = {
        "header_hints": hints,
        "keys": [asdict(one) for one in keys],
        "comma_columns": commas,
        "prices": [price_names(table.names, table is tables[-1]) for table in tables],
        "returns_panel_columns": [name for name, holder in holders.items() if holder],
    }
    return Proposal(draft, tables, layouts[0], source)


def _settle_keys(draft: Draft, tables: list[RawTable], layouts: list[Layout | None]) -> list[Keys]:
    settled: list[Keys] = []
    for table, layout, prefix in zip(tables, layouts, ("", "returns_"), strict=False):
        id_key, date_key = f"{prefix}id_column", f"{prefix}date_column"
        if settled:
            for key, name in ((id_key, settled[0].id_column), (date_key, settled[0].date_column)):
                if draft.is_open(key) and table.find(name):
                    draft.values[key] = name
        if draft.is_open(date_key):
            draft.guess(date_key, *guess_date_column(table, layout))
        date_column = draft.values[date_key] = table.require(
            draft.values[date_key], f"`{date_key}`"
        )
        year_column = find_year_column(table, date_column)
        if draft.is_open(id_key):
            dates = [date_column, *filter(None, [year_column])]
            draft.guess(id_key, *guess_id_column(table, layout, dates))
        id_column = draft.values[id_key] = table.require(draft.values[id_key], f"`{id_key}`")
        if id_column == date_column:
            raise InputError(f"`{id_key}` and `{date_key}` are both `{id_column}`. Change one.")

        keys = Keys(id_column, date_column, year_column)
        table.first_chunk(keys.columns)  # refuses a table without rows
        is_shared = len(tables) > 1
        keys, reason = spellings.with_date_format(table, keys, draft.given.date_format, is_shared)
        if reason and is_shared:
            draft.remarks.append(f"Guessed {keys.date_format} dates in {table.label} ({reason})")
        elif reason:
            draft.guess("date_format", keys.date_format, reason)
        settled.append(keys)
    return settled


def _match_named_columns(draft: Draft, tables: list[RawTable]) -> dict[str, int]:
    """Respell the value and filter columns as their files do. Gives the source of each."""
    holders = {}

    def respell(name: str, setting: str) -> str:
        holder = next((at for at, table in enumerate(tables) if table.find(name)), 0)
        own = tables[holder].require(name, setting)
        holders[own] = holder
        return own

    definitions = draft.values.get("characteristics", {})
    for name, given in definitions.items():
        definition: dict[str, Any] = {"column": given} if isinstance(given, str) else given
        for key in INPUT_KEYS[definition.get("derive")]:
            definition[key] = respell(definition[key], f"the characteristic `{name}`")
        if definition.get("rank_within") is not None:
            definition["rank_within"] = respell(definition["rank_within"], "`rank_within`")
        definitions[name] = definition
    for sort in draft.values.get("sorts", {}).values():
        if rule := sort.get("breakpoints"):
            rule["column"] = respell(rule["column"], "`breakpoints`")
    for rule in draft.values.get("filters", ()):
        rule["column"] = respell(rule["column"], "a filter")
    return holders


def _comma_columns(
    draft: Draft, tables: list[RawTable], keys: list[Keys], holders: dict[str, int]
) -> list[list[str]]:
    commas = []
    for source, table in enumerate(tables):
        outcomes = [draft.values.get(key) for key in _OUTCOME_KEYS if source == len(tables) - 1]
        held = [name for name, holder in holders.items() if holder == source]
        names = [name for name in (*outcomes, *held) if name and name not in keys[source].columns]
        commas.append(spellings.comma_columns(table, names, draft.given.decimal_mark))
    return commas
