"""Among a wide table's header lines or label columns, tell the firms from the variables."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from chardemand.inputs.cells.numbers import is_missing_number
from chardemand.inputs.cells.text import clean_id, plain_text
from chardemand.inputs.formats.pages import CELLS_JUDGED, is_number
from chardemand.inputs.guesses.names import (
    DATE_NAMES,
    ID_NAMES,
    PRICE_NAMES,
    is_currency_name,
    squeeze,
)
from chardemand.inputs.raw_table import Note, fold, listing, note

_VARIABLES = {*PRICE_NAMES, "ret", "return", "returns", "volume"}
_VARIABLE_CORNERS = {"price", "attributes", "field", "variable", "item", "datatype"}
_NO_FIRM = re.compile(r"(#error|unnamed: \d+.*|__index_level_\d+__)?")
# Datastream writes U:IBM(MV), or IBM - MARKET VALUE, so that no two sheets would share a firm.
_DATATYPE = re.compile(r"(\([\w#]+\)(~\S+)?| - [^-]+)$")


@dataclass(frozen=True)
class Strip:
    """A header line or a column of labels, at line or position `at`, with its own heading."""

    at: int
    corner: str
    cells: list[str]

    @cached_property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.filled)

    @cached_property
    def spread(self) -> list[str]:
        """With each merged cell written out."""
        spread: Iterator[str] = accumulate(self.cells, lambda before, cell: cell or before)
        return list(spread)

    @property
    def names_variables(self) -> bool:
        if squeeze(self.corner) in _VARIABLE_CORNERS:
            return True
        is_few = len(self.distinct) <= 8 or 2 * len(self.distinct) <= len(self.filled)
        return is_few and not _VARIABLES.isdisjoint(map(squeeze, self.distinct))


def is_fraction(cell: str) -> bool:
    return re.search(r"\d[.,]\d*[1-9]", cell) is not None and is_number(cell)


def heading_of(cell: str) -> str:
    return "" if _NO_FIRM.fullmatch(plain_text(cell)) else cell


def choose_strips(
    strips: Sequence[Strip], named: Collection[str]
) -> tuple[Strip, Strip | None, bool]:
    """The strip of firms, that of variables, and whether a firm has several variables."""
    fullest = max(len(strip.filled) for strip in strips)

    def merit(strip: Strip) -> tuple[int, ...]:
        corner = squeeze(strip.corner)
        covers = 2 * len(strip.filled) > fullest or len(strip.distinct) > 1 or corner == "ticker"
        return (
            covers,
            not strip.names_variables,
            fold(strip.corner) in named and corner not in DATE_NAMES,
            len(ID_NAMES) - ID_NAMES.index(corner) if corner in ID_NAMES else 0,
            not any(map(is_fraction, strip.filled[:CELLS_JUDGED])),
            strip.filled[1:3] not in (["1", "2"], ["2", "3"]),  # not row numbers
            len(strip.distinct),
            -strip.at,
        )

    ids = max((strip for strip in strips if strip.filled), key=merit)

    def n_pairs(strip: Strip) -> int:
        return len(set(zip(ids.spread, strip.spread, strict=True)))

    others = [strip for strip in strips if strip is not ids and strip.filled]
    others = [strip for strip in others if not is_currency_name(strip.corner)]
    others.sort(key=lambda one: (not one.names_variables, -n_pairs(one), -one.at))
    if not others:
        return ids, None, False
    # Where firms and variables cross, both come back; a line of names beside codes does not.
    best = others[0]
    comes_back = best.names_variables or 3 * len(best.distinct) <= 2 * fullest
    if len(best.distinct) > 1 and 3 * len(ids.distinct) <= 2 * n_pairs(best) and comes_back:
        return ids, best, True
    return ids, best if best.names_variables else None, False


def currency_notes(label: str, cells: Iterable[str]) -> list[Note]:
    """A warning, if the cells name several currencies."""
    found = sorted({cell for cell in cells if not is_missing_number(plain_text(cell))})
    example = f"{Path(label).name} has values in {listing(found, 10)}"
    action = "ranked together; convert prices and sizes to one currency, or keep to one"
    return [note("several_currencies", len(found), example, action, "warning")] * (len(found) > 1)


def firm_ids(ids: Strip, variables: Strip | None) -> list[str]:
    firms = ids.cells
    if variables is not None:
        # Only an empty column between two firms' own is left without a firm.
        pairs = zip(ids.cells, ids.spread, variables.cells, strict=True)
        firms = [spread if own or variable else "" for own, spread, variable in pairs]
    endings = {found and found[0] for found in map(_DATATYPE.search, ids.distinct)}
    ending = endings.pop() if len(endings) == 1 and len(ids.distinct) > 1 else None
    return [clean_id(firm.removesuffix(ending or "")) or "" for firm in firms]
