"""The study that `init` proposes: which file is the panel, and how the others join it."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from chardemand.errors import InputError
from chardemand.inputs.formats.file_sets import firm_of, open_table
from chardemand.inputs.guesses import compustat
from chardemand.inputs.guesses.compustat import DELAYS, Described, MarketValue, Opened
from chardemand.inputs.guesses.decimal_marks import comma_columns
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.factor_files import Series, find_series, propose_factors
from chardemand.inputs.guesses.keys import guess_id_column
from chardemand.inputs.guesses.layouts import recognise
from chardemand.inputs.guesses.parts import stack_parts
from chardemand.inputs.guesses.returns import is_daily
from chardemand.inputs.guesses.sample import Scanner
from chardemand.inputs.guesses.shapes import guess_shape
from chardemand.inputs.guesses.standard_tables import market_value, propose_sorts
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import RawTable, fold
from chardemand.inputs.resolve import Proposal, propose
from chardemand.settings import load_settings
from chardemand.settings.file_options import FileOptions, Paths, each_path

_CHUNKS_JUDGED = 3
_JOIN_KEYS = ("wide", "id_from_file_name", "id_column", "date_column", "date_format")


def propose_study(paths: Sequence[str], given: Mapping[str, Any]) -> Proposal:
    """`given` are the user's settings, which are about the panel."""
    paths = [os.path.abspath(os.path.expanduser(one)) if len(paths) > 1 else one for one in paths]
    stacked = stack_parts(list(dict.fromkeys(paths))) if len(paths) > 1 else list(paths)
    accounts, links, others = _find_compustat(stacked)
    factors, others = _find_factors(others, given)
    if not others:
        raise InputError("None of the files holds returns or prices. Add one, such as CRSP's.")
    if links and not accounts:
        raise InputError(
            f"{links.table.label} links Compustat's accounts, and no file holds any. Add one."
        )
    proposal, joined = _choose_panel(others, given, [one.table for one in accounts])
    draft = proposal.draft
    tables, keys = list(proposal.tables), list(proposal.keys)
    for alone in joined:
        _add_join(draft, _describe_join(alone, proposal), _months_between_rows(alone))
        _add_columns(proposal, alone)
        tables, keys = tables + alone.tables, keys + alone.keys
        draft.notes += alone.draft.notes
    size = market_value(draft, tables)
    for one in sorted(accounts, key=lambda one: -one.months_between_reports):
        join = compustat.describe_join(one, links, draft.values["id_column"])
        _add_join(draft, join, one.months_between_reports)
        compustat.add_book_to_market(draft, one.table, links, _market(draft, size, tables, keys))
        compustat.add_ratios(draft, one.table)
    draft.notes += [one for table in tables for one in table.notes]
    propose_factors(draft, factors)
    propose_sorts(draft, tables, proposal.keys[0], size)
    if "price_column" in draft.values or draft.values.get("wide"):
        reason = "vendors such as Datastream repeat a dead firm's last price"
        draft.guess("drop_padded_prices", True, reason)
    if len(paths) > 1:
        propose(load_settings(draft.values))  # so that `init` fails where `run` would
    return proposal


def _find_compustat(files: list[Paths]) -> tuple[list[Opened], Opened | None, list[Paths]]:
    """Its accounts, its link table, and the other files."""
    opened = []
    for paths in files if len(files) > 1 else ():
        with suppress(InputError):  # it may be wide
            opened.append(Opened(paths, open_table(paths, FileOptions())))
    accounts = [one for one in opened if compustat.is_accounts(one.table)]
    links = [one for one in opened if compustat.is_link_table(one.table)]
    if len(links) > 1:
        raise InputError(f"{links[0].path} and {links[1].path} are both link tables. Give one.")
    taken = [one.path for one in (*accounts, *links)]
    return accounts, next(iter(links), None), [one for one in files if one not in taken]


def _find_factors(files: list[Paths], given: Mapping[str, Any]) -> tuple[list[Series], list[Paths]]:
    """The tables of factors, and the other files. A wide table of returns has firms for columns."""
    if len(files) == 1 and given.get("wide"):
        return [], files
    found = [(paths, find_series(paths)) for paths in files]
    of_firms = [paths for paths, series in found if not series]
    unnamed = [one for one in found if one[1] and not any(s.is_named_as_factors for s in one[1])]
    if unnamed and not of_firms:
        of_firms = [max(unnamed, key=lambda one: len(one[1][0].returns))[0]]
    ids = _folded_ids(of_firms) if len(of_firms) < len(files) else set()
    of_firms += [paths for paths, series in found if any(one.has_firms(ids) for one in series)]
    factors = [one for paths, series in found if paths not in of_firms for one in series]
    return factors, [paths for paths in files if paths in of_firms]


def _folded_ids(files: Sequence[Paths]) -> set[str]:
    """Those among each file's first rows."""
    ids: set[str] = set()
    for paths in files:
        with suppress(InputError):  # It is opened again, with the user's settings.
            alone = _alone(paths)
            for chunk in islice(alone.tables[0].read([alone.keys[0].id_column]), _CHUNKS_JUDGED):
                ids.update(map(fold, alone.keys[0].ids(chunk).drop_null().unique().to_pylist()))
    return ids


def _alone(paths: Paths) -> Proposal:
    """The file as if it were the panel. A wide file's values take its name."""
    values: dict[str, Any] = {"panel": paths}
    wide, reason = guess_shape(paths, FileOptions()).get("wide", (None, ""))
    if isinstance(wide, str):
        titles = [firm_of(Path(path)) for path in each_path(paths)]
        shared = os.path.commonprefix(titles).rstrip("0123456789_- ")  # noqa: RUF071 (no paths)
        values["wide"] = (shared or wide) if titles[1:] else titles[0]
    proposal = propose(load_settings(values), is_new=True)
    if isinstance(wide, str):
        proposal.draft.reasons["wide"] = reason.partition(";")[0]
    return proposal


def _choose_panel(
    files: list[Paths], given: Mapping[str, Any], accounts: Sequence[RawTable]
) -> tuple[Proposal, list[Proposal]]:
    """The panel is the first file with returns, or else with prices. The others are joined."""
    alone: dict[int, Proposal] = {}
    for at, paths in enumerate(files if len(files) > 1 else ()):
        try:
            alone[at] = _alone(paths)
        except InputError:
            if at or not given:  # the settings may be what it lacks
                raise
    panel, values = 0, dict(given)
    if panel in alone:
        order = ("return_column", "price_column")
        holders = [at for key in order for at in alone if key in alone[at].draft.values]
        layout = alone[panel].layout
        if holders and holders[0] != panel and layout and not layout.has_prices:
            values.setdefault("returns_panel", files[holders[0]])  # the signals set the universe
            del alone[holders[0]]
        elif holders:
            panel = holders[0]
            if isinstance(wide := alone[panel].draft.values.get("wide"), str):
                values.setdefault("wide", wide)
        del alone[panel]
    settings = load_settings({**values, "panel": files[panel]})
    others = [*accounts, *(one.tables[0] for one in alone.values())]
    return propose(settings, is_new=True, to_join=others), list(alone.values())


def _market(
    draft: Draft, size: str | None, tables: Sequence[RawTable], keys: Sequence[Keys]
) -> MarketValue | None:
    if size is None:
        return None
    definition = draft.values["characteristics"][size]
    columns = [definition[key] for key in ("price", "shares", "column") if key in definition]
    for table, own in zip(tables, keys, strict=True):
        if all(map(table.find, columns)):
            layout = recognise(table)
            is_the_vendors = layout and fold(columns[0]) in ("prc", *layout.market_values)
            scanner = Scanner(
                table, own, comma_columns(table, columns, draft.given.decimal_mark), frozenset()
            )
            return MarketValue(
                definition, scanner, layout.market_value_unit if layout and is_the_vendors else None
            )
    return None


def _describe_join(alone: Proposal, panel: Proposal) -> Described:
    draft, table = alone.draft, alone.tables[0]
    join: Described = {"file": (draft.values["panel"], alone.layout.name if alone.layout else None)}
    join |= {
        key: (draft.values[key], draft.reasons.get(key))
        for key in _JOIN_KEYS
        if key in draft.values
    }
    if same := table.find(panel.draft.values["id_column"]):
        join["id_column"] = (same, "as in the panel")
    else:  # A steadier id of its own would match nothing.
        join["id_column"] = guess_id_column(table, alone.layout, alone.keys[0].columns[1:])
    frequency = "daily" if is_daily(draft, table, alone.keys[0]) else "monthly"
    if frequency != panel.draft.values.get("frequency", "monthly"):
        join["frequency"] = (frequency, "unlike the panel")
    return join


def _months_between_rows(proposal: Proposal) -> int:
    """The typical step from a firm's row to its next."""
    sample = Scanner(proposal.tables[0], proposal.keys[0], (), frozenset()).sample([])
    pairs = np.unique(np.stack([sample.firms, sample.months]), axis=1)
    steps = np.diff(pairs[1])[np.diff(pairs[0]) == 0]
    return int(np.median(steps)) if len(steps) else 1


def _add_join(draft: Draft, join: Described, months_between: int) -> None:
    if months_between > 1:
        lag, reason = DELAYS[12 if months_between > 3 else 3]
        join["lag_months"] = (lag, reason)
        join["stands_for_months"] = (months_between, "until the next report is due")
    joins = draft.values.setdefault("joins", [])
    draft.reasons |= {f"joins.{len(joins)}.{key}": why for key, (_, why) in join.items() if why}
    joins.append({key: value for key, (value, _) in join.items()})


def _add_columns(panel: Proposal, joined: Proposal) -> None:
    table = joined.tables[0]
    columns = [one.get("column") for one in joined.draft.values["characteristics"].values()]
    new = [name for name in columns if name and not panel.tables[0].find(name)]
    if not new:
        raise InputError(
            f"{table.label} has no characteristic that {panel.tables[0].label} lacks. Leave it "
            "out. Parts of one panel have the same columns, and other months or other firms."
        )
    for name in new:
        panel.draft.define(name, {"column": name})
