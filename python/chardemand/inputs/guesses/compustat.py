"""Join Compustat's accounts to a panel, with the field's usual choices."""

from dataclasses import dataclass
from typing import Any

from chardemand.errors import InputError
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.layouts import first_present
from chardemand.inputs.raw_table import RawTable, fold

Described = dict[str, tuple[Any, str | None]]  # settings, each with its reason

_STANDARD_ROWS = {"indfmt": ["INDL"], "datafmt": ["STD"], "consol": ["C"], "popsrc": ["D"]}
_IN_DOLLARS = {"curcd": ["USD"], "curcdq": ["USD"]}
_USUAL_LINKS = {"linktype": ["LC", "LU"], "linkprim": ["P", "C"]}
_QUARTERLY = ("fqtr", "datafqtr", "datacqtr", "fyearq", "ceqq", "atq", "ibq")
_OF_A_PANEL = ("prccm", "prccd", "trt1m", "date", "mthcaldt", "yyyymm", "eom", "month")
_OTHER_NAMES = {"permno": "lpermno", "permco": "lpermco", "ticker": "tic", "firm_id": "tic"}
# The months between reports, with the delay until one is taken to be public.
DELAYS = {
    12: (6, "annual accounts are taken to be public six months after the year's end"),
    3: (4, "quarterly accounts are taken to be public four months after the quarter's end"),
}


@dataclass(frozen=True)
class Opened:
    path: str
    table: RawTable

    @property
    def months_between_reports(self) -> int:
        return 3 if first_present(self.table, _QUARTERLY) else 12


def is_accounts(table: RawTable) -> bool:
    """A return's name would prove nothing: Compustat's `ret` is real estate."""
    has_keys = table.find("gvkey") and table.find("datadate")
    return bool(has_keys) and not first_present(table, _OF_A_PANEL)


def is_link_table(table: RawTable) -> bool:
    has_links = table.find("gvkey") and table.find("linkdt")
    return bool(has_links) and not table.find("datadate")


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
    if rules := _rules(table, allowed):
        join["where"] = (rules, "the standard format, with one row for each report")
    if links and is_linked:
        link = {
            "file": links.path,
            "from": links.table.find("gvkey"),
            "to": target,
            "start": links.table.find("linkdt"),
            "end": links.table.find("linkenddt"),
            "where": _rules(links.table, _USUAL_LINKS),
        }
        reason = "researched links (LC and LU) to the primary security (P and C)"
        join["link"] = ({key: value for key, value in link.items() if value}, reason)
    return join


def add_ratios(
    draft: Draft, table: RawTable, market_value: dict[str, Any] | None, is_crsp: bool
) -> None:
    """`market_value` is the definition of the panel's size, if it has one."""
    book = first_present(table, ("ceq", "seq", "ceqq", "seqq"))
    if book and market_value:
        inputs = {key: market_value[key] for key in ("price", "shares") if key in market_value}
        below = {"derive": "per_market_cap", "numerator": book, **inputs}
        if not inputs:
            below |= {"derive": "ratio", "denominator": market_value["column"]}
            below |= {"moves_with_price": "inverse"}
        units = "Compustat counts millions of dollars, and CRSP thousands"
        draft.define(
            "book_to_market",
            below | ({"scale": 1000} if is_crsp else {}),
            units if is_crsp else "Compustat counts millions: set `scale` if the panel does not",
        )
    elif book and (own := first_present(table, ("mkvalt", "mkvaltq"))):
        ratio = {"derive": "ratio", "numerator": book, "denominator": own}
        draft.define("book_to_market", ratio, "both at the end of the fiscal period")
    if assets := first_present(table, ("at", "atq")):
        draft.define("asset_growth", {"derive": "growth", "column": assets})
        for name, items in (("profitability", ("gp",)), ("return_on_assets", ("ib", "ibq"))):
            if item := first_present(table, items):
                ratio = {"derive": "ratio", "numerator": item, "denominator": assets}
                draft.define(name, ratio)
