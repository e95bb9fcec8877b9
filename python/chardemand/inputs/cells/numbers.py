"""Numbers as people and programs spell them."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from chardemand.inputs.cells.text import (
    as_text,
    is_missing_word,
    is_text,
    map_distinct,
    mask_of,
    plain_text,
    unwrap,
)

# What a spreadsheet, Bloomberg, Datastream, Capital IQ or FactSet writes where it has no number.
_ERROR_CODE = re.compile(
    r"#(div/0!|value!|num!|ref!|name\?|null!|calc!|spill!|error!?|na|n/a[ _].*)|\$\$\"?er:.*|"
    r"-{2,}|nmf?|n/m|n\.m\.|@na|\(invalid [a-z ]+\)|unable to (collect|resolve) .*"
)
_POWERS = {"k": 3, "m": 6, "b": 9, "t": 12}
_WORDS = {"true": 1.0, "false": 0.0} | {
    sign + word: float(sign + "inf") for sign in ("", "+", "-") for word in ("inf", "infinity")
}
_CURRENCY = re.compile(r"^([(+-]?) ?[$€£¥￥] ?| ?[$€£¥￥]$")
_LONGEST_NUMBER = 400  # the largest double, written out, has 309 digits
_NO_ROWS = np.empty(0, dtype=np.intp)


def _pattern(mark: str, separators: str) -> re.Pattern[str]:
    # Groups of two are India's lakhs and crores.
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{separators}])(?:\d{{2,3}}(?P=gap))*\d{{3}}"
    return re.compile(
        rf"(?P<sign>[+-]?)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<fraction>\d*))?"
        r"(?:e(?P<exponent>[+-]?\d{1,4}))? ?(?P<suffix>%|(?<![.,])[kmbt]|)",
        re.ASCII,
    )


_PATTERNS = {False: _pattern(".", ", '"), True: _pattern(",", ". '")}
# With an exponent, a point cannot separate thousands, so it reads the same under either mark.
_SCIENTIFIC = re.compile(r"[+-]?\d+\.\d+e[+-]?\d+", re.ASCII)
_BARE = {
    False: r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$",
    True: r"^[+-]?(\d+,?\d*|,\d+)([eE][+-]?\d+)?$",
}
_EITHER_MARK = r"^\D*[1-9]\d{0,2}[.,]\d{3}\D*$"


@dataclass(frozen=True)
class Numbers:
    """A column as doubles, which may be NaN or infinite, and the rows where it holds words."""

    values: pa.Array
    unreadable: NDArray[np.intp]
    coded: NDArray[np.intp]
    failed_formulas: NDArray[np.intp]


def parse_number(plain: str, decimal_comma: bool = False, percent_power: int = -2) -> float | None:
    """The number that a cell's plain text spells. `2.5%` is 2.5 × 10^percent_power.

    `1.06b` is 1.06 × 10^9, and so with k, m and t.
    """
    if plain in _WORDS:
        return _WORDS[plain]
    if len(plain) > _LONGEST_NUMBER:
        return None
    if _SCIENTIFIC.fullmatch(plain):
        return float(plain)
    plain = _CURRENCY.sub(lambda found: found[1] or "", plain)
    if plain.startswith("(") and plain.endswith(")"):
        plain = "-" + plain[1:-1]
    elif plain.endswith("-"):
        plain = "-" + plain[:-1]
    parts = _PATTERNS[decimal_comma].fullmatch(plain)
    if parts is None or not (parts["whole"] or parts["fraction"]):
        return None
    whole = parts["whole"].replace(parts["gap"], "") if parts["gap"] else parts["whole"]
    # Moving the exponent keeps 2.5% equal to 0.025, where dividing by 100 could miss by a bit.
    power = int(parts["exponent"] or 0) + {"%": percent_power, **_POWERS}.get(parts["suffix"], 0)
    return float(f"{parts['sign']}0{whole}.{parts['fraction'] or 0}e{power}")


def _is_error_code(plain: str) -> bool:
    return _ERROR_CODE.fullmatch(plain) is not None and not is_missing_word(plain)


def is_missing_number(plain: str) -> bool:
    return is_missing_word(plain) or _is_error_code(plain)


def read_numbers(
    cells: pa.Array,
    decimal_comma: bool = False,
    codes: Collection[str] = (),
    percent_power: int = -2,
) -> Numbers:
    """Read a column. `codes` are further words, in plain text, that mean missing."""
    cells = unwrap(cells)
    kind = cells.type
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or kind in (pa.bool_(), pa.null()):
        return Numbers(cells.cast(pa.float64(), safe=False), _NO_ROWS, _NO_ROWS, _NO_ROWS)
    if pa.types.is_decimal(kind):
        # Arrow's direct cast does not give the nearest double; its cast from text does.
        return read_numbers(cells.cast(pa.string()))
    text = cells if is_text(kind) else as_text(cells)
    if not decimal_comma:
        try:
            # A failing cast is slow, so a few cells go first.
            text[:256].cast(pa.float64())
            return Numbers(text.cast(pa.float64()), _NO_ROWS, _NO_ROWS, _NO_ROWS)
        except pa.ArrowInvalid:
            pass
    return _read_mixed(text, decimal_comma, codes, percent_power)


def _read_mixed(
    text: pa.Array, decimal_comma: bool, codes: Collection[str], percent_power: int
) -> Numbers:
    """Arrow reads the bare numbers, and Python each distinct cell of the rest."""
    text = pc.utf8_trim_whitespace(text)
    is_bare = pc.match_substring_regex(text, _BARE[decimal_comma])
    bare = pc.if_else(is_bare, text, None)
    bare = pc.replace_substring(bare, ",", ".") if decimal_comma else bare
    values = bare.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)

    rows = np.flatnonzero(mask_of(pc.invert(is_bare)))
    encoded = text.take(rows).dictionary_encode()
    words = [plain_text(word) for word in encoded.dictionary.to_pylist()]
    parsed = [None if w in codes else parse_number(w, decimal_comma, percent_power) for w in words]
    positions = encoded.indices.to_numpy()
    values[rows] = np.array(parsed, dtype=np.float64)[positions]

    def rows_where(flags: list[bool]) -> NDArray[np.intp]:
        return rows[np.array(flags, dtype=bool)[positions]]

    unreadable = [
        number is None and word not in codes and not is_missing_number(word)
        for word, number in zip(words, parsed, strict=True)
    ]
    return Numbers(
        pa.array(values),
        unreadable=rows_where(unreadable),
        coded=rows_where([word in codes for word in words]),
        failed_formulas=rows_where([_is_error_code(w) and w not in codes for w in words]),
    )


def read_either_mark(cells: pa.Array) -> NDArray[np.float64]:
    """The finite numbers among the first cells, with the decimal mark that reads more of them."""
    readings = (read_numbers(cells[:5000], decimal_comma) for decimal_comma in (False, True))
    values = min(readings, key=lambda one: len(one.unreadable)).values
    return np.asarray(values.filter(pc.is_finite(values)))


def decimal_mark_votes(text: pa.Array) -> int:
    """Cells that read only with a decimal comma, less those that read only with a point."""
    marked = text.filter(pc.match_substring_regex(text, r"\d[.,]|[.,]\d"))
    telling = marked.filter(pc.invert(pc.match_substring_regex(marked, _EITHER_MARK)))
    words = [plain_text(word) for word in telling[:40].to_pylist()]
    return sum((parse_number(w, True) is not None) - (parse_number(w) is not None) for w in words)


def open_to_either_mark(text: pa.Array, mark: str) -> int | None:
    """The first cell such as 1,234, whose `mark` could be decimal or part its thousands."""
    either = pc.and_(pc.match_substring_regex(text, _EITHER_MARK), pc.match_substring(text, mark))
    is_number = map_distinct(
        pc.if_else(either, text, None),
        lambda cell: parse_number(plain_text(cell)) is not None,
        pa.bool_(),
    )
    rows = np.flatnonzero(mask_of(is_number))
    return int(rows[0]) if len(rows) else None
