"""A wide table's filled cells, one to a row, and those rows gathered by firm and date."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from chardemand.errors import InputError
from chardemand.inputs.cells.text import MISSING_WORDS, mask_of
from chardemand.inputs.formats.pages import Line, Page
from chardemand.inputs.formats.wide_axes import Axes
from chardemand.inputs.raw_table import Chunk, shorten

ID_COLUMN, DATE_COLUMN = "firm_id", "date"
_BATCH_CELLS = 120_000
_BATCH_LINES = 40  # enough for the first rows to tell days from months
_NO_VALUE = pa.array(sorted(MISSING_WORDS))


@dataclass(frozen=True)
class WidePage:
    """`variable` names the cells, unless it is None and the table itself does."""

    page: Page
    axes: Axes
    variable: str | None

    def batches(self) -> Iterator[pa.Table]:
        """Tables of firm_id, date, variable, value, and the cell's page, line and column."""
        axes, width = self.axes, len(self.axes.first.cells)
        size = max(_BATCH_LINES, _BATCH_CELLS // width)
        batch: list[tuple[int, str, str, pa.Array]] = []
        key = variable = ""
        for line in self.page.between(axes.first.number, axes.end):
            self._check_width(line)
            if axes.variable_at is None:
                key = line.cell(axes.key_at)
            else:  # either may be a merged cell
                key = line.cell(axes.key_at) or key
                variable = line.cell(axes.variable_at) or variable
            batch.append((line.number, key, variable, pa.array(line.cells, pa.string())))
            if len(batch) == size:
                yield self._melt(batch)
                batch = []
        if batch:
            yield self._melt(batch)

    def gathered(self) -> Iterator["Gathered"]:
        """The rows of a page on which each line holds all that its date or firm has."""
        for cells in self.batches():
            if self.variable is None:
                yield Gathered.of_several(cells, "line")
            else:
                names = (ID_COLUMN, DATE_COLUMN, self.variable)
                yield Gathered(cells, dict.fromkeys(names, np.arange(len(cells))))

    def _check_width(self, line: Line) -> None:
        """Rows and header may differ by separators at the end."""
        header, width = self.axes.header.cells, len(self.axes.first.cells)
        beyond = "".join([*header[width:], *line.cells[len(header) :]]).strip()
        if len(line.cells) != width or beyond:
            raise InputError(
                f"{self.page.label}, line {line.number}, has {len(line.cells)} fields where the "
                f"header has {len(header)}: `{shorten(' '.join(line.filled[:20]))}`. Give every "
                "line one field for each of the header's, and quote any that holds the separator."
            )

    def _melt(self, batch: Sequence[tuple[int, str, str, pa.Array]]) -> pa.Table:
        axes, width = self.axes, len(self.axes.first.cells)
        numbers, keys, variables, cells = zip(*batch, strict=True)
        positions = np.array([at for at in axes.positions if at < width])
        wanted = (np.arange(len(batch))[:, None] * width + positions).ravel()
        values = pc.utf8_trim_whitespace(pa.concat_arrays(cells).take(wanted))
        kept = np.flatnonzero(~mask_of(pc.is_in(pc.ascii_lower(values), _NO_VALUE)))
        lines, columns = np.divmod(kept, len(positions))
        down, across = _spread(keys, lines), _spread(axes.headings, columns)
        if self.variable is not None:
            names = _spread([self.variable], np.zeros_like(kept))
        elif axes.variables is not None:
            names = _spread(axes.variables, columns)
        else:
            names = _spread(variables, lines)
        return pa.table(
            {
                ID_COLUMN: across if axes.dates_down else down,
                DATE_COLUMN: down if axes.dates_down else across,
                "variable": names,
                "value": values.take(kept),
                "page": _spread([f"{self.page.label}, {self.page.unit}"], np.zeros_like(kept)),
                "line": np.array(numbers, dtype=np.int64)[lines],
                "column": (positions[columns] + 1).astype(np.int32),
            }
        )


def _spread(labels: Sequence[str], indices: NDArray[np.intp]) -> pa.Array:
    """The label of each cell, stored once. An empty label is null."""
    return (
        pa.array([label or None for label in labels], pa.string()).dictionary_encode().take(indices)
    )


def place_of(cells: pa.Table, index: int) -> str:
    (cell,) = cells.slice(index, 1).to_pylist()
    return f"{cell['page']} {cell['line']}, column {cell['column']}"


def _codes(labels: pa.ChunkedArray) -> NDArray[np.int64]:
    """A number for each label, and one of its own for each cell that has none."""
    indices = labels.combine_chunks().dictionary_encode().indices.cast(pa.int64()).fill_null(-1)
    codes: NDArray[np.int64] = indices.to_numpy(zero_copy_only=False, writable=True)
    lacking = np.flatnonzero(codes < 0)
    codes[lacking] = codes.max(initial=0) + 1 + np.arange(len(lacking))
    return codes


@dataclass(frozen=True)
class Gathered:
    """Rows of a long table. `sources[name]` is each row's place in `cells`, or -1."""

    cells: pa.Table
    sources: dict[str, NDArray[np.intp]]

    @property
    def variables(self) -> list[str]:
        return [name for name in self.sources if name and name not in (ID_COLUMN, DATE_COLUMN)]

    @classmethod
    def of_several(cls, cells: pa.Table, period: str) -> "Gathered":
        """One row for each firm and value of the column `period`."""
        cells = cells.combine_chunks()
        firms = _codes(cells[ID_COLUMN])
        keys = _codes(cells[period]) * (firms.max(initial=0) + 1) + firms
        _, firsts, rows = np.unique(keys, return_index=True, return_inverse=True)
        variables = cells["variable"].combine_chunks()
        codes = variables.indices.fill_null(-1).to_numpy()
        sources = {}
        for code, name in enumerate(variables.dictionary.to_pylist()):
            own = np.flatnonzero(codes == code)
            source = sources[name] = np.full(len(firsts), -1)
            source[rows[own]] = own
            if len(lost := own[source[rows[own]] != own]):
                raise _repeated(cells, int(lost[0]), int(source[rows[lost[0]]]))
        return cls(cells, sources | {ID_COLUMN: firsts, DATE_COLUMN: firsts})

    def chunks(self, names: dict[str, str], size: int) -> Iterator[Chunk]:
        """`names` gives the variable or key behind each column wanted."""
        n_rows = len(self.sources[ID_COLUMN])
        for start in range(0, n_rows, size):
            yield self._chunk(names, slice(start, start + size))

    def _chunk(self, names: dict[str, str], rows: slice) -> Chunk:
        firsts = self.sources[ID_COLUMN][rows]
        sources, columns = {}, {}
        for name, own in names.items():
            source = self.sources[own][rows] if own in self.sources else np.full(len(firsts), -1)
            stored = self.cells[own if own in (ID_COLUMN, DATE_COLUMN) else "value"].chunk(0)
            sources[name] = source
            columns[name] = stored.take(pa.array(source, mask=source < 0)).cast(pa.string())

        def locate(name: str, index: int) -> str:
            return place_of(self.cells, int(sources[name][index]))

        lines = self.cells["line"].chunk(0).take(firsts).to_numpy()
        return Chunk(columns, self.cells["page"][0].as_py(), lines, locate=locate)


def _repeated(cells: pa.Table, one: int, other: int) -> InputError:
    firm, day, variable = (cells[key][one].as_py() for key in (ID_COLUMN, DATE_COLUMN, "variable"))
    return InputError(
        f"`{shorten(variable)}` of firm `{shorten(firm)}` on {shorten(day)} stands twice: in "
        f"{place_of(cells, one)}, and in {place_of(cells, other)}. "
        "Delete the repeated date or firm."
    )
