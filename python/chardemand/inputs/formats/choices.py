"""What a user may have settled about a file, and picking one table among its several."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Self

from chardemand.errors import InputError
from chardemand.inputs.guesses.names import HEADER_HINTS
from chardemand.inputs.raw_table import fold, listing, matches
from chardemand.settings.file_options import FileOptions


class Choices(FileOptions):
    """A file's options alone, and the columns that the user has named in it, folded."""

    named: frozenset[str] = frozenset()
    is_lookup: bool = False  # whether a row needs no date or number, but only the named columns

    @classmethod
    def of(cls, options: FileOptions, named: Collection[str], is_lookup: bool = False) -> Self:
        values = {key: getattr(options, key) for key in FileOptions.model_fields}
        return cls(**values, named=frozenset(map(fold, named)), is_lookup=is_lookup)

    @property
    def header_hints(self) -> frozenset[str]:
        """Names that tell a header from the lines around it."""
        return HEADER_HINTS | self.named


class MissingPartError(InputError):
    """`sheet` names something that this file does not hold."""


def choose_part(path: Path | str, kind: str, names: Sequence[str], wanted: str | None) -> str:
    """The sheet, data frame or zipped file to read. Among several, only `sheet` can say."""
    if wanted is not None:
        found = matches(wanted, names)
        if not found:
            raise MissingPartError(
                f"{path} has no {kind} `{wanted}`. Set `sheet` to one of {listing(names)}."
            )
        return found[0]
    if len(names) > 1:
        raise InputError(
            f"{path} holds several tables: {listing(names)}. Set `sheet` to the {kind} to read."
        )
    return names[0]
