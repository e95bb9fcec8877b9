"""Join Compustat's accounts to a panel, with the field's usual choices."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from chardemand.errors import InputError
from chardemand.inputs.guesses.book_units import median_ratio, nearest_scale
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.layouts import first_present
from chardemand.inputs.guesses.sample import Scanner
from chardemand.inputs.raw_table import RawTable, fold
from chardemand.settings.file_options import Paths
from chardemand.settings.joins import Join

Described = dict[str, tuple[Any, str | None]]  # settings, each with its reason

_BOOK_UNIT = 1_000_000
_STANDARD_ROWS = {"indfmt": ["INDL"], "datafmt": ["STD"], "consol": ["C"], "popsrc": ["D"]}
_IN_DOLLARS = {"curcd": ["USD"], "curcdq": ["USD"]}
_USUAL_LINKS = {"linktype": ["LC", "LU"], "linkprim": ["P", "C"]}
_QUARTERLY = ("fqtr", "datafqtr", "datacqtr", "fyearq", "ceqq", "atq", "ibq")
_OF_A_PANEL = ("prccm", "prccd", "trt1m", "date", "mthcaldt", "yyyymm", "eom", "month")
_OTHER_NAMES = {"permno": "lpermno", "permco": "lpermco", "ticker": "tic", "firm_id": "tic"}
_LINKING = {"gvkey", "liid", "conm", *_USUAL_LINKS, *_OTHER_NAMES, *_OTHER_NAMES.values()}
# The months between reports, with the delay until one is taken to be public.
DELAYS = {
    12: (6, "annual accounts are taken to be public six months after the year's end"),
    3: (4, "quarterly accounts are taken to be public four months after the quarter's end"),
}


@dataclass(frozen=True)
class Opened:
    path: Paths
    table: RawTable

    @property
    def months_between_reports(self) -> int:
        return 3 if first_present(self.table, _QUARTERLY) else 12


def is_accounts(table: RawTable) -> bool:
    """A return's name would prove nothing: Compustat's `ret` is real estate."""
    has_keys = table.find("gvkey") and table.find("datadate")
    return bool(has_keys) and not first_present(table, _OF_A_PANEL)


def is_link_table(table: RawTable) -> bool:
    names = set(map(fold, table.names))
    return "gvkey" in names and "datadate" not in names and ("linkdt" in names or names <= _LINKING)


def _rules(table: RawTable, allowed: dict[str, list[str]]) -> list[dict[str, Any]]:
    found = ((table.find(name), words) for name, words in allowed.items())
    return [{"column": name, "in": words} for name, words in found if name]


def describe_join(accounts: Opened, links: Opened | None, panel_id: str) -> Described:
    """The join's settings but its delay."""
    table = accounts.table
    same_ids = (fold(panel_id), _OTHER_NAMES.get(fold(panel_id), fold(panel_id)))
    is_crsp = same_ids[0] in ("permno", "permco")
    target = links and first_present(links.table, same_ids[::-1])
    own = first_present(table, same_ids)
    if not target and not own:
        raise InputError(
            f"{table.label} names firms by gvkey, and the panel by `{panel_id}`. Give `init` the "
            "CRSP-Compustat link table too, with gvkey, lpermno, linkdt and linkenddt."
        )
    is_linked = bool(target) and same_ids[0] != "gvkey"
    join: Described = {
        "file": (accounts.path, "Compustat"),
        "id_column": (table.find("gvkey") if is_linked else own, None),
        "date_column": (table.find("datadate"), "the end of the fiscal period"),
    }
    allowed = (
        _STANDARD_ROWS | (_IN_DOLLARS if is_crsp else {}) | ({} if is_linked else _USUAL_LINKS)
    )
    rules = _rules(table, allowed)
    # After a change of fiscal year a quarter stands twice, and one row lacks its calendar quarter.
    rules += [{"column": name, "present": True} for name in [table.find("datacqtr")] if name]
    if rules:
        join["where"] = (rules, "the standard format, with one row for each report")
    if published := table.find("rdq"):
        join["available_column"] = (published, "a late report waits until it is published")
    if links and is_linked:
        link = {
            "file": links.path,
            "from": links.table.find("gvkey"),
            "to": target,
            "start": links.table.find("linkdt"),
            "end": links.table.find("linkenddt"),
            "where": _rules(links.table, _USUAL_LINKS),
        }
        usual = "researched links (LC and LU) to the primary security (P and C)"
        reason = usual if link["where"] else None
        join["link"] = ({key: value for key, value in link.items() if value}, reason)
    return join


@dataclass(frozen=True)
class MarketValue:
    """The panel's size, the file that holds it, and its unit in dollars where a vendor fixes it."""

    definition: dict[str, Any]
    scanner: Scanner
    unit: int | None


def add_book_to_market(
    draft: Draft, accounts: RawTable, links: Opened | None, market: MarketValue | None
) -> None:
    """`accounts` are those of the draft's last join."""
    book = first_present(accounts, ("ceq", "seq", "ceqq", "seqq"))
    own = first_present(accounts, ("mkvalt", "mkvaltq"))
    if book is None or not (market or own):
        return
    ratio: dict[str, Any] = {"derive": "ratio", "numerator": book, "denominator": own}
    reason = "both at the end of the fiscal period"
    if market is not None:
        size = market.definition
        inputs = {key: size[key] for key in ("price", "shares") if key in size}
        if inputs:
            ratio = {"derive": "per_market_cap", "numerator": book, **inputs}
        else:
            ratio |= {"denominator": size["column"], "moves_with_price": "inverse"}
        join, link_table = Join.parse(draft.values["joins"][-1]), links.table if links else None
        columns = [*inputs.values()] or [size["column"]]
        median = median_ratio(join, accounts, book, link_table, market.scanner, columns)
        scale, reason = _scale(market.unit, median)
        ratio |= {"scale": scale} if scale != 1 else {}
        if company := market.scanner.table.find("permco"):
            ratio["sum_denominator_by"] = company
            reason += "; a company's value is that of all its shares"
        else:
            reason += "; if a company has several share classes, set `sum_denominator_by`"
    draft.define("book_to_market", ratio | {"positive_only": True}, reason)


def _scale(unit: int | None, median: float | None) -> tuple[float, str]:
    """What brings book equity to the unit of the market value, and the reason."""
    scale: float
    if unit is not None:
        scale, reason = _BOOK_UNIT // unit, "Compustat counts millions, and CRSP thousands"
    elif median is None:
        return 1, "Compustat counts millions: set `scale` if the market value does not"
    else:
        scale, reason = nearest_scale(median), "the unit is judged by the values"
    if median is not None:
        shown = np.format_float_positional(median * scale, 2, fractional=False, trim="-")
        reason += f", so the median ratio is {shown}"
        reason += ": check `scale`" * (nearest_scale(median) != scale)
    return scale, reason


def add_ratios(draft: Draft, table: RawTable) -> None:
    if assets := first_present(table, ("at", "atq")):
        draft.define("asset_growth", {"derive": "growth", "column": assets})
        for name, items in (("profitability", ("gp",)), ("return_on_assets", ("ib", "ibq"))):
            if item := first_present(table, items):
                ratio = {"derive": "ratio", "numerator": item, "denominator": assets}
                draft.define(name, ratio)
