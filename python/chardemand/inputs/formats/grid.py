"""Find the table in a text file or a sheet: below its titles and labels, above its footer."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from chardemand.errors import InputError
from chardemand.inputs.cells.dates import looks_like_date
from chardemand.inputs.cells.numbers import parse_number
from chardemand.inputs.cells.text import plain_text
from chardemand.inputs.raw_table import Note, column_names, fold, shorten

HEAD_ROWS = 200
FOOTER_ROWS = 50
_COLUMNS_JUDGED = 40
_FOOTER_START = re.compile(
    r"(grand )?(totals?|sum|mean|average|count|summe|gesamt)\b|合计|总计|[#*©]|\D+:( |$)"
)


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell.strip() for cell in self.cells if cell.strip()]


@dataclass(frozen=True)
class Grid:
    """The data stand on the lines from `first.number` up to, but not including, `end`."""

    names: list[str]
    header: Line | None
    first: Line
    end: int | None
    notes: list[Note]


def _is_number(cell: str) -> bool:
    plain = plain_text(cell)
    return re.search(r"\d", plain) is not None and any(
        parse_number(plain, decimal_comma) is not None for decimal_comma in (False, True)
    )


def _is_value(cell: str) -> bool:
    return _is_number(cell) or looks_like_date(cell)


def _anchor(lines: Sequence[Line]) -> int | None:
    """The column that best tells data from other lines: that of the dates, or else of numbers."""
    for is_wanted in (looks_like_date, _is_value):
        counts = Counter(
            position
            for line in lines
            for position, cell in enumerate(line.cells[:_COLUMNS_JUDGED])
            if is_wanted(cell)
        )
        for position, count in counts.most_common(1):
            if is_wanted is _is_value or 2 * count >= len(lines):
                return position
    return None


def _is_data(line: Line, anchor: int) -> bool:
    return anchor < len(line.cells) and _is_value(line.cells[anchor])


def _is_footer(line: Line, anchor: int) -> bool:
    """A total, or words. A row of numbers whose date is bad is data, so that it is refused."""
    if _is_data(line, anchor):
        return False
    filled = line.filled
    return not any(map(_is_value, filled)) or bool(_FOOTER_START.match(plain_text(filled[0])))


def find_grid(
    head: Sequence[Line], tail: Sequence[Line], label: str, hints: Collection[str]
) -> Grid:
    """`head` and `tail` are the first and last lines. `hints` are names that a header may hold."""
    head = [line for line in head if line.filled]
    if not head:
        raise InputError(f"{label} is empty. Export it again.")
    anchor = _anchor(head)
    if anchor is None:
        raise InputError(
            f"{label} has no rows of data: no date or number stands in its first "
            f"{HEAD_ROWS} lines, which start with `{shorten(' '.join(head[0].filled))}`. "
            "Export it again."
        )
    # A line such as `Exported,2020-01-31` has a date in the right place, but too few cells.
    width = Counter(len(line.cells) for line in head if _is_data(line, anchor)).most_common(1)[0][0]
    usual = sorted(len(line.filled) for line in head if _is_data(line, anchor))
    enough = min(3, usual[len(usual) // 2])
    start = next(
        at for at, line in enumerate(head) if _is_data(line, anchor) and len(line.filled) >= enough
    )

    def merit(at: int) -> tuple[int, bool, int, int]:
        line = head[at]
        known = {fold(cell) for cell in line.filled}.intersection(hints)
        words = sum(not _is_value(cell) for cell in line.filled)
        return min(len(known), 2), len(line.cells) == width, words, -at

    candidates = [at for at in range(start) if len(head[at].filled) >= 2]
    header_at = max(candidates, key=merit, default=None)
    if header_at is None:
        header, titles, labels = None, head[:start], []
    else:
        header, titles = head[header_at], head[:header_at]
        below = range(header_at + 1, start + 1)
        start = next(at for at in below if any(map(_is_value, head[at].filled)))
        labels = head[header_at + 1 : start]

    footer: list[Line] = []
    for line in reversed(tail):
        if line.number <= head[start].number or not _is_footer(line, anchor):
            break
        footer.insert(0, line)
    skipped = {
        "title_lines": titles,
        "label_lines": labels,
        "footer_lines": [line for line in footer if line.filled],
    }
    return Grid(
        names=column_names(header.cells if header else [""] * len(head[start].cells), label),
        header=header,
        first=head[start],
        end=footer[0].number if footer else None,
        notes=[_note(issue, lines) for issue, lines in skipped.items() if lines],
    )


def _note(issue: str, lines: Sequence[Line]) -> Note:
    return {
        "issue": issue,
        "column_name": None,
        "severity": "info",
        "n_rows": len(lines),
        "example": f"line {lines[0].number}: {shorten(' '.join(lines[0].filled))}",
        "action": "dropped",
    }
