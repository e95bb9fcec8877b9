"""Settle, for a whole file, what 1,234 leaves open."""

from collections.abc import Sequence

import numpy as np

from chardemand.errors import InputError
from chardemand.inputs.cells.numbers import decimal_mark_votes, open_to_either_mark
from chardemand.inputs.cells.text import is_text, unwrap
from chardemand.inputs.raw_table import RawTable


def comma_columns(table: RawTable, names: Sequence[str], given: str | None) -> list[str]:
    """The columns with a decimal comma. One that gives no sign of its own follows the others."""
    names = [name for name in dict.fromkeys(names) if name not in table.typed_names]
    if given is not None or not names:
        return names if given == "comma" else []
    # Commas between a file's fields make points of its decimal marks; semicolons hint at commas.
    doubtful_marks = {",": "", ";": ",."}.get(table.separator or "", ",")
    doubt = None
    for chunk in table.read(names):
        columns = {name: unwrap(cells) for name, cells in chunk.columns.items()}
        texts = {name: cells for name, cells in columns.items() if is_text(cells.type)}
        votes = {name: np.sign(decimal_mark_votes(cells)) for name, cells in texts.items()}
        if any(votes.values()):
            majority = sum(votes.values())
            return [name for name in names if (votes.get(name) or majority) > 0]
        for name, cells in texts.items():
            for mark in doubtful_marks:
                if doubt is None and (index := open_to_either_mark(cells, mark)) is not None:
                    doubt = chunk.describe(name, index)
    if doubt is not None:
        raise InputError(
            f"{doubt} could hold thousands or three decimals, and no other number settles it. "
            "Set `decimal_mark` to point or comma."
        )
    return []
