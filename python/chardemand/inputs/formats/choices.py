"""What a user may have settled about a file, and picking one table among its several."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from chardemand.errors import InputError
from chardemand.inputs.raw_table import listing, matches


@dataclass(frozen=True)
class Choices:
    encoding: str | None = None
    sheet: str | None = None
    header_hints: frozenset[str] = frozenset()


class MissingPartError(InputError):
    """`sheet` names something that this file does not hold."""


def choose_part(path: Path, kind: str, names: Sequence[str], wanted: str | None) -> str:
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
