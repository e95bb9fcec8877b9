"""The study that `init` proposes: which file is the panel, and how the others join it."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from chardemand.errors import InputError
from chardemand.inputs.formats.choices import Choices
from chardemand.inputs.formats.file_sets import firm_of, list_files, open_table
from chardemand.inputs.formats.files import open_pages
from chardemand.inputs.guesses import compustat
from chardemand.inputs.guesses.compustat import DELAYS, Described, Opened
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.returns import is_daily
from chardemand.inputs.guesses.sample import Scanner
from chardemand.inputs.guesses.shapes import guess_shape
from chardemand.inputs.guesses.standard_tables import market_value, propose_sorts
from chardemand.inputs.raw_table import fold
from chardemand.inputs.resolve import Proposal, propose
from chardemand.settings import load_settings
from chardemand.settings.file_options import FileOptions

_FACTORS = {"mkt-rf", "smb", "hml", "rmw", "cma", "rf", "mom", "wml", "st_rev", "lt_rev"}
_LARGEST_FACTOR_FILE = 5_000_000
_JOIN_KEYS = ("wide", "id_from_file_name", "id_column", "date_column", "date_format")


def propose_study(paths: Sequence[str], given: Mapping[str, Any]) -> Proposal:
    """`given` are the user's settings, which are about the panel."""
    paths = [os.path.abspath(os.path.expanduser(one)) if len(paths) > 1 else one for one in paths]
    factors, accounts, links, others = _sort_files(list(dict.fromkeys(paths)))
    proposal, joined = _choose_panel(others, given)
    draft = proposal.draft
    tables = list(proposal.tables)
    for path, alone in joined.items():
        _add_join(draft, _describe_join(path, alone, proposal), _months_between_rows(alone))
        _add_columns(proposal, alone)
        tables += alone.tables
    size = market_value(draft, tables)
    for one in sorted(accounts, key=lambda one: -one.months_between_reports):
        join = compustat.describe_join(one, links, draft.values["id_column"])
        _add_join(draft, join, one.months_between_reports)
        is_crsp = proposal.layout is not None and proposal.layout.name.startswith("CRSP")
        definition = draft.values["characteristics"][size] if size else None
        compustat.add_ratios(draft, one.table, definition, is_crsp)
    if links and not accounts:
        raise InputError(
            f"{links.path} links Compustat's accounts, and no file holds any. Add one."
        )
    if factors:
        draft.guess("factors", factors, "Kenneth French's factors, for the alphas of the sorts")
    propose_sorts(draft, tables, proposal.keys[0], size)
    if "price_column" in draft.values or draft.values.get("wide"):
        reason = "vendors such as Datastream repeat a dead firm's last price"
        draft.guess("drop_padded_prices", True, reason)
    if len(paths) > 1:
        propose(load_settings(draft.values))  # so that `init` fails where `run` would
    return proposal


def _sort_files(paths: list[str]) -> tuple[list[str], list[Opened], Opened | None, list[str]]:
    """Factor files, Compustat's accounts, its link table, and the rest."""
    if len(paths) == 1:
        return [], [], None, paths
    factors = list(filter(_holds_factors, paths))
    opened = []
    for path in paths:
        if path not in factors:
            with suppress(InputError):  # it may be wide
                opened.append(Opened(path, open_table(path, FileOptions())))
    accounts = [one for one in opened if compustat.is_accounts(one.table)]
    links = [one for one in opened if compustat.is_link_table(one.table)]
    if len(links) > 1:
        raise InputError(f"{links[0].path} and {links[1].path} are both link tables. Give one.")
    taken = {*factors, *(one.path for one in (*accounts, *links))}
    if not (others := [path for path in paths if path not in taken]):
        raise InputError("None of the files holds returns or prices. Add one, such as CRSP's.")
    return factors, accounts, next(iter(links), None), others


def _holds_factors(pattern: str) -> bool:
    path = list_files(pattern)[0]
    if path.stat().st_size > _LARGEST_FACTOR_FILE:
        return False
    with suppress(InputError):
        for line in open_pages(path, Choices())[0].head:
            names = {fold(cell) for cell in line.cells[1:]} - {""}
            if names and names <= _FACTORS:
                return True
    return False


def _alone(path: str) -> Proposal:
    """The file as if it were the panel. A wide file's values take its name."""
    values: dict[str, Any] = {"panel": path}
    wide, reason = guess_shape(path, FileOptions()).get("wide", (None, ""))
    if isinstance(wide, str):
        values["wide"] = firm_of(Path(path))
    proposal = propose(load_settings(values))
    if isinstance(wide, str):
        proposal.draft.reasons["wide"] = reason.partition(";")[0]
    return proposal


def _choose_panel(
    paths: list[str], given: Mapping[str, Any]
) -> tuple[Proposal, dict[str, Proposal]]:
    """The panel is the first file with returns, or else with prices. The others are joined."""
    alone: dict[str, Proposal] = {}
    for path in paths if len(paths) > 1 else ():
        try:
            alone[path] = _alone(path)
        except InputError:
            if path != paths[0] or not given:  # the settings may be what it lacks
                raise
    panel, values = paths[0], dict(given)
    if panel in alone:
        order = ("return_column", "price_column")
        holders = [path for key in order for path in alone if key in alone[path].draft.values]
        layout = alone[panel].layout
        if holders and holders[0] != panel and layout and not layout.has_prices:
            values.setdefault("returns_panel", holders[0])  # the signals set the universe
            del alone[holders[0]]
        elif holders:
            panel = holders[0]
            if isinstance(wide := alone[panel].draft.values.get("wide"), str):
                values.setdefault("wide", wide)
        del alone[panel]
    return propose(load_settings({**values, "panel": panel})), alone


def _describe_join(path: str, alone: Proposal, panel: Proposal) -> Described:
    draft, table = alone.draft, alone.tables[0]
    join: Described = {"file": (path, alone.layout.name if alone.layout else None)}
    join |= {
        key: (draft.values[key], draft.reasons.get(key))
        for key in _JOIN_KEYS
        if key in draft.values
    }
    if same := table.find(panel.draft.values["id_column"]):
        join["id_column"] = (same, "as in the panel")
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
        join["carry_months"] = (months_between, "until the next report is due")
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
            "out; or, if both are parts of one panel, give their folder, or a glob in quotes."
        )
    for name in new:
        panel.draft.define(name, {"column": name})
