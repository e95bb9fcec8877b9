"""CSV and its relatives. Every cell is read as text, so that no type is guessed from a sample.

Arrow parses each block whose lines are all regular. Python's csv module takes the others, line
by line, which gives an exact line number for every row and every fault.
"""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from chardemand.errors import InputError
from chardemand.inputs.formats.choices import Choices
from chardemand.inputs.formats.grid import Grid, find_grid
from chardemand.inputs.formats.pages import Line, Page, pick_block
from chardemand.inputs.formats.text_file import MAX_LINE_BYTES, Block, TextFile, survey_text
from chardemand.inputs.raw_table import MAX_COLUMNS, Chunk, RawTable, column_names, shorten

_SEPARATORS = "\t;|, "  # a space stands for any run of spaces
_JUDGED = 2_000_000  # characters


def open_delimited(path: Path, choices: Choices) -> RawTable:
    file, page = _survey(path, choices)
    for line in page.head:
        column_names(line.cells[: 2 * MAX_COLUMNS], page.label)
    grid = find_grid(page, choices)
    body = _Body(file, str(page.separator), grid, page.label)
    remarks = page.remarks
    if grid.header is None:
        remarks = [*remarks, f"{path.name} has no header: its columns are column_1 and so on."]
    return RawTable(
        page.label,
        grid.names[: body.width],
        body.read,
        separator=page.separator,
        notes=grid.notes,
        remarks=remarks,
    )


def text_pages(path: Path, choices: Choices) -> list[Page]:
    return [_survey(path, choices)[1]]


def _survey(path: Path, choices: Choices) -> tuple[TextFile, Page]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    survey = survey_text(path, choices.encoding, choices.sheet)
    separator = _find_separator(survey.head)
    head = _split_sample(survey.head, 1, separator)
    tail: list[Line] = []
    for number, text in enumerate(survey.tail.lines(), start=survey.tail.start):
        # A lone quote may end a cell of several lines, which belongs to a row and not a footer.
        tail = [] if text.count('"') % 2 else [*tail, *_split_sample([text], number, separator)]
    if head and re.fullmatch(r'"?sep=."?\W*', survey.head[0]):
        head = head[1:]

    def lines() -> Iterator[Line]:
        texts = (text for block in survey.file.blocks() for text in block.lines())
        reader, number = _records(texts, separator), 1
        for cells in reader:
            if any(map(str.strip, cells)) and head and number >= head[0].number:
                yield Line(number, cells)
            number = reader.line_num + 1

    page = Page(str(path), "line", head, tail, lines, separator=separator, remarks=survey.remarks)
    return survey.file, pick_block(page, choices.block)


def _records(lines: Iterable[str], separator: str, strict: bool = False) -> Any:
    ended = ((line.strip() if separator == " " else line) + "\n" for line in lines)
    return csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=strict)


def _split_sample(texts: Sequence[str], start: int, separator: str) -> list[Line]:
    reader = _records(texts, separator)
    lines, number = [], start
    try:
        for cells in reader:
            lines.append(Line(number, cells))
            number = start + reader.line_num
    except csv.Error:
        pass  # an endless quote, which the pass over the rows reports with its line
    return lines or [Line(start, [])]


def _find_separator(head: Sequence[str]) -> str:
    """The separator that cuts the most lines into one number of cells."""
    if head and (declared := re.match(r'"?sep=([\t;|,])', head[0])):
        return declared[1]
    # A wide file's lines are long, and must be judged whole.
    sizes = accumulate(map(len, head))
    starts = [text for text, size in zip(head, sizes, strict=True) if size - len(text) < _JUDGED]

    def merit(separator: str) -> tuple[bool, bool, int]:
        widths = Counter(len(line.cells) for line in _split_sample(starts, 1, separator))
        lines, width = max(((n, w) for w, n in widths.items() if w > 1), default=(0, 0))
        is_common = 4 * lines > sum(n for w, n in widths.items() if w)
        return is_common and width > 2 and separator != " ", is_common, lines

    return max(_SEPARATORS, key=merit)


@dataclass(frozen=True)
class _Body:
    file: TextFile
    separator: str
    grid: Grid
    label: str

    @property
    def width(self) -> int:
        """The fields in every row. Rows and header may differ by separators at the end."""
        first = self.grid.first.cells
        header = self.grid.header.cells if self.grid.header else first
        extra = header[len(first) :] + first[len(header) :]
        return len(header) if "".join(extra).strip() else len(first)

    def read(self, names: Sequence[str]) -> Iterator[Chunk]:
        positions = [self.grid.names.index(name) for name in names]
        start, end = self.grid.first.number, self.grid.end
        blocks = (block.between(start, end) for block in self.file.blocks())
        for block in blocks:
            if block.n_lines:
                parsed = self._parse_regular(block, positions)
                columns, rows = parsed or self._parse_by_line(block, blocks, positions)
                if len(rows):
                    yield Chunk(dict(zip(names, columns, strict=True)), f"{self.label}, line", rows)

    def _parse_regular(
        self, block: Block, positions: list[int]
    ) -> tuple[list[pa.Array], np.ndarray] | None:
        content = block.content
        last_line = content[content.rfind(b"\n", 0, -1) + 1 :]
        if self.separator == " " or last_line.count(b'"') % 2:
            return None
        if b'"' in content and (f'{self.separator} "'.encode() in content or b'\n "' in content):
            return None
        wanted = [str(position) for position in positions]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(content),
                pyarrow.csv.ReadOptions(
                    column_names=[str(position) for position in range(self.width)],
                    block_size=len(content) + 1,
                ),
                pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    include_columns=wanted,
                    column_types=dict.fromkeys(wanted, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        columns = [column.combine_chunks() for column in table.columns]
        if len(table) != block.n_lines or _has_empty_row(columns):
            return None
        return columns, np.arange(block.start, block.start + block.n_lines, dtype=np.int64)

    def _parse_by_line(
        self, block: Block, later: Iterator[Block], positions: list[int]
    ) -> tuple[list[pa.Array], np.ndarray]:
        """Parse `block`, and further blocks if a quoted cell runs on into them."""
        waiting = deque(block.lines())
        taken: list[str] = []

        def feed() -> Iterator[str]:
            while waiting or taken:
                if not waiting:
                    following = next(later, None)
                    if following is None:
                        raise csv.Error
                    waiting.extend(following.lines())
                    continue
                taken.append(waiting.popleft())
                yield taken[-1]

        rows, numbers, number, width = [], [], block.start, self.width
        try:
            for cells in _records(feed(), self.separator):
                if len(taken) > 1:
                    # Two stray quotes would otherwise swallow the lines between them.
                    list(_records(taken, self.separator, strict=True))
                if "".join(cells).strip():
                    if len(cells) != width:
                        raise self._ragged(number, len(cells), taken[0])
                    rows.append([cells[position] or None for position in positions])
                    numbers.append(number)
                number += len(taken)
                taken.clear()
        except csv.Error:
            raise InputError(
                f"{self.label}, line {number}, opens a quote that it never closes: "
                f"`{shorten(taken[0])}`. Close or remove the quote."
            ) from None
        columns = [pa.array(cells, pa.string()) for cells in zip(*rows, strict=True)]
        return columns, np.array(numbers, dtype=np.int64)

    def _ragged(self, number: int, n_fields: int, text: str) -> InputError:
        model = "header" if self.grid.header else "first row"
        fix = "Quote any cell that holds the separator" if n_fields > self.width else "Complete it"
        fix = "Set `block` if it is the title of another table" if n_fields == 1 else fix
        return InputError(
            f"{self.label}, line {number}, has {n_fields} fields where the {model} has "
            f"{self.width}: `{shorten(text)}`. {fix}, or remove the line."
        )


def _has_empty_row(columns: list[pa.Array]) -> bool:
    if not all(column.null_count for column in columns):
        return False
    return bool(reduce(pc.and_, (column.is_null() for column in columns)).true_count)
