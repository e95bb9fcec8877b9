"""Rows of cells as a booktabs table that fits the text block of a standard article."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from chardemand.results.issues import Basis

_SPECIAL = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    # At the start of a row, these would be read as options of the line break before them.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
_MAX_FLOAT_LINES = 34

Estimate = tuple[float | None, float | None]  # with its t-statistic


@dataclass(frozen=True)
class Row:
    """A row without cells is a panel's heading, or with no title either, a rule."""

    title: str = ""
    cells: Sequence[str] | None = None
    keeps_next: bool = False


RULE = Row()


@dataclass(frozen=True)
class Table:
    """Columns beyond `max_columns` go on in further tables. `groups` has a title for each.

    `label` holds positions and never names, which could be any text.
    """

    caption: str
    label: str
    headings: Sequence[str]
    rows: Sequence[Row]
    note: str
    corner: str = ""
    groups: Sequence[str] = ()
    max_columns: int = 8
    alignment: str = "r"
    basis: Basis = "returns"


def escape(text: str) -> str:
    plain = re.sub(r"[\s\x00-\x1f\x7f]+", " ", text)
    return "".join(_SPECIAL.get(character, character) for character in plain)


def prose(text: str) -> str:
    """One of our own messages, which put the names of settings between backticks."""
    parts = map(escape, re.split("`([^`]+)`", text))
    return "".join(rf"\texttt{{{part}}}" if at % 2 else part for at, part in enumerate(parts))


def number(value: float | None, digits: int = 2, scale: float = 1) -> str:
    if value is None or not math.isfinite(value):
        return "--"
    return "$" + f"{value * scale:z,.{digits}f}".replace(",", "{,}") + "$"


def p_value(value: float | None) -> str:
    return "$<0.001$" if value is not None and value < 0.001 else number(value, 3)


def with_t(title: str, estimates: Iterable[Estimate], digits: int = 2, scale: int = 1) -> list[Row]:
    """A row of estimates, over a row of their t-statistics in parentheses."""
    return over_brackets(title, [(number(one, digits, scale), number(t)) for one, t in estimates])


def over_brackets(title: str, pairs: Sequence[tuple[str, str]], brackets: str = "()") -> list[Row]:
    """A page never breaks between the two rows."""
    below = ["" if cell in ("", "--") else cell.join(brackets) for _, cell in pairs]
    return [Row(title, [cell for cell, _ in pairs], keeps_next=True), Row("", below)]


def typeset(table: Table, caveat: str) -> Iterator[str]:
    """Floats, or tables that run over pages where one would not hold them."""
    for part, start in enumerate(range(0, len(table.headings), table.max_columns), start=1):
        shown = slice(start, start + table.max_columns)
        n_values = len(table.headings[shown])
        layout = f"{{@{{}}l{table.alignment * n_values}@{{}}}}"
        more, suffix = (" (continued)", f"-{part}") if start else ("", "")
        title = rf"\caption{{{table.caption}{more}}}\label{{tab:{table.label}{suffix}}}"
        style = r"\footnotesize\setlength{\tabcolsep}{3.5pt}"
        names = _line(table.corner, table.headings[shown])
        head = [r"\toprule", *_group_lines(table.groups[shown]), names, r"\midrule"]
        body = list(_body_lines(table.rows, shown, n_values))
        note = table.note + caveat
        if len(body) <= _MAX_FLOAT_LINES:
            lines = [
                *(r"\begin{table}[htbp]", title, r"\smallskip" + style, r"{\centering"),
                *(rf"\begin{{tabular}}{layout}", *head, *body, r"\bottomrule"),
                *(r"\end{tabular}\par}", r"\smallskip", note, r"\end{table}"),
            ]
        else:
            lines = [
                r"\clearpage",  # or it would overtake the floats that wait for a page
                *(r"\begingroup" + style, rf"\begin{{longtable}}{layout}", title + r" \\"),
                *(*head, r"\endfirsthead", *head, r"\endhead", *body, r"\bottomrule"),
                *(r"\end{longtable}", rf"\noindent {note}\par\endgroup"),
            ]
        yield "\n".join(lines) + "\n"


def _line(title: str, cells: Sequence[str]) -> str:
    return " & ".join([title, *cells]) + r" \\"


def _group_lines(groups: Sequence[str]) -> list[str]:
    titles, rules, first = [], [], 2
    for group, members in groupby(groups):
        width = len(list(members))
        titles.append(rf"\multicolumn{{{width}}}{{c}}{{{group}}}")
        if group:
            rules.append(rf"\cmidrule(lr){{{first}-{first + width - 1}}}")
        first += width
    return [_line("", titles), " ".join(rules)] if rules else []


def _body_lines(rows: Iterable[Row], shown: slice, n_values: int) -> Iterator[str]:
    is_shown = False
    for row in rows:
        if row.cells is not None:
            # An untitled row belongs to the row above it, and goes where that goes.
            is_shown = any(row.cells[shown]) or (is_shown and not row.title)
            if is_shown:
                yield _line(row.title, row.cells[shown]) + "*" * row.keeps_next
        elif row.title:
            cell = rf"\multicolumn{{{n_values + 1}}}{{@{{}}l}}{{\emph{{{row.title}}}}}"
            yield rf"\addlinespace {cell} \\*"
        else:
            yield r"\midrule"
