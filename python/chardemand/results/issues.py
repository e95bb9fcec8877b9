"""The input's warnings, and which results each makes untrustworthy."""

from dataclasses import dataclass
from typing import Literal

from chardemand.results.stored import StoredResults

# What a table is made from: any return, the factors too, or neither.
Basis = Literal["returns", "factors", "neither"]

_WRONG_UNIT = "The returns seem to be in the wrong unit, which makes every estimate wrong."
_SPOILERS: dict[str, tuple[Basis, str]] = {
    "factor_months_shifted": (
        "factors",
        "The factors seem to be a month off the returns, which makes the alphas, loadings and GRS "
        "tests wrong.",
    ),
    "look_ahead": (
        "returns",
        "The characteristic {} seems to hold next month’s return, which spoils every result that "
        "uses it.",
    ),
    "survivors_only": (
        "returns",
        "Almost no firm leaves this panel. If it holds survivors only, the results are biased.",
    ),
    "large_returns": ("returns", _WRONG_UNIT),
    "tiny_returns": ("returns", _WRONG_UNIT),
    "returns_near_one": ("returns", _WRONG_UNIT),
}


@dataclass(frozen=True)
class Issue:
    """A row of `input_issues`."""

    issue: str
    column_name: str | None
    severity: str
    n_rows: int | None
    example: str | None
    action: str | None

    @property
    def title(self) -> str:
        return self.issue.replace("_", " ")

    @property
    def harm(self) -> str:
        """What it does to the results, or nothing if they can still be trusted."""
        if self.severity != "warning" or self.issue not in _SPOILERS:
            return ""
        return _SPOILERS[self.issue][1].format(self.column_name)


def issues_of(results: StoredResults) -> list[Issue]:
    """Those that spoil a result first, then the other warnings."""
    rows = results.rows(
        "select issue, column_name, severity, n_rows, example, action from input_issues "
        "order by severity desc, action = 'dropped' desc, n_rows desc, issue, column_name"
    )
    return sorted((Issue(*row) for row in rows), key=lambda one: not one.harm)


def harms(results: StoredResults, basis: Basis) -> list[str]:
    """What must stand beside a table that is made from `basis`."""
    exposed = {"neither": (), "returns": ("returns",), "factors": ("returns", "factors")}[basis]
    spoilers = (one for one in issues_of(results) if one.harm)
    return list(dict.fromkeys(one.harm for one in spoilers if _SPOILERS[one.issue][0] in exposed))
