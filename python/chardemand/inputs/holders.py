"""Find which of a study's files holds each column that the study names."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from chardemand.errors import InputError
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import Note, RawTable, note
from chardemand.settings import Settings
from chardemand.settings.characteristics import INPUT_KEYS


def match_named_columns(draft: Draft, tables: list[RawTable]) -> dict[str, int]:
    """Respell each named column as the first file that has it does. Gives the source of each."""
    settings, holders = draft.given, {}
    for entry, key, setting in _named_columns(draft):
        found = _spellings(settings, tables, entry[key])
        if not found:
            if _means_a_characteristic(entry, draft):
                raise InputError(
                    f"No file has the column `{entry[key]}`, which {setting} names. To test the "
                    f"characteristic, write `characteristic: {entry[key]}` in place of `column`."
                )
            every_name = [
                settings.prefix(source) + name
                for source, table in enumerate(tables)
                for name in table.names
            ]
            label = tables[0].label + ", with its further files," * (len(tables) > 1)
            replace(tables[0], label=label, names=every_name).require(entry[key], setting)
        holder = min(found)
        entry[key] = settings.prefix(holder) + found[holder]
        holders[entry[key]] = holder
    return holders


def holder_notes(draft: Draft, tables: list[RawTable], keys: list[Keys]) -> list[Note]:
    """Warnings of a joined column that an earlier file hides, and of a join that adds nothing."""
    settings, holders, notes = draft.given, match_named_columns(draft, tables), []
    for name, holder in holders.items():
        for source, own in _spellings(settings, tables, name).items():
            if source > max(holder, settings.returns_source) and own not in keys[source].columns:
                example = f"{settings.file_name(holder)} and {settings.file_name(source)} have it"
                action = "read from the first; to name the other, give its join a `prefix`"
                hidden = note("column_in_two_files", 0, example, action, "warning")
                notes.append(hidden | {"column_name": name})
    for source in settings.sources[settings.returns_source + 1 :]:
        if source not in holders.values():
            example = f"the study names no column of {settings.file_name(source)}"
            action = "nothing joined; name its columns under `characteristics` or `filters`"
            notes.append(note("unused_join", 0, example, action, "warning"))
    return notes


def _means_a_characteristic(entry: dict[str, Any], draft: Draft) -> bool:
    is_rule = entry.keys() & {"min", "max", "min_quantile", "max_quantile", "present"}
    return bool(is_rule) and entry["column"] in draft.values.get("characteristics", {})


def _spellings(settings: Settings, tables: list[RawTable], name: str) -> dict[int, str]:
    """By source, the file's own name for the column."""
    found = {
        source: table.find(name.removeprefix(settings.prefix(source)))
        for source, table in enumerate(tables)
        if name.startswith(settings.prefix(source))
    }
    return {source: own for source, own in found.items() if own is not None}


def _named_columns(draft: Draft) -> Iterator[tuple[dict[str, Any], str, str]]:
    """Each map and key of the draft that names a column, and what a message calls that place."""
    definitions = draft.values.get("characteristics", {})
    for name, given in definitions.items():
        definition: dict[str, Any] = {"column": given} if isinstance(given, str) else given
        definitions[name] = definition
        for key in (*INPUT_KEYS[definition.get("derive")], "rank_within", "sum_denominator_by"):
            if definition.get(key) is not None:
                yield definition, key, f"the characteristic `{name}`"
    for name, sort in draft.values.get("sorts", {}).items():
        if sort.get("breakpoints"):
            yield from _rule_columns([sort["breakpoints"]], f"the sort `{name}`")
    for name, specification in draft.values.get("specifications", {}).items():
        yield from _rule_columns(specification.get("filters", ()), f"a filter of `{name}`")
    yield from _rule_columns(draft.values.get("filters", ()), "a filter")
    if draft.given.cost_column is not None:
        yield draft.values["trading_cost"], "column", "`trading_cost`"


def _rule_columns(
    rules: list[dict[str, Any]], place: str
) -> Iterator[tuple[dict[str, Any], str, str]]:
    for rule in rules:
        if rule.get("column"):
            yield rule, "column", place
        yield from _rule_columns(rule.get("among", ()), place)
