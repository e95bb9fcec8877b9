"""A text file, plain or compressed, as blocks of whole UTF-8 lines."""

import bz2
import codecs
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import Any

from chardemand.errors import InputError
from chardemand.inputs.formats.choices import choose_part
from chardemand.inputs.formats.encodings import check_encoding, guess_code_page, marked_encoding
from chardemand.inputs.formats.pages import FOOTER_ROWS, HEAD_ROWS
from chardemand.inputs.raw_table import listing, shorten

MAX_LINE_BYTES = 10_000_000
BLOCK_BYTES = 4_000_000
_STRAY_ZEROS = 8
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_DAMAGED = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


class _UndecodableError(Exception):
    def __init__(self, line: int, content: bytes) -> None:
        self.line = line
        self.content = content


@dataclass(frozen=True)
class Block:
    """Whole lines, each ending in a line feed. The first is line number `start`."""

    start: int
    n_lines: int
    content: bytes

    def lines(self) -> list[str]:
        return self.content.decode().split("\n")[:-1]

    def between(self, start: int, end: int | None) -> "Block":
        """The lines from number `start` up to, but not including, `end`."""
        skipped = min(max(start - self.start, 0), self.n_lines)
        cut = 0 if end is None else max(self.start + self.n_lines - end, 0)
        kept = max(self.n_lines - skipped - cut, 0)
        content = self.content.split(b"\n", skipped)[-1] if kept else b""
        if cut and kept:
            content = content.rsplit(b"\n", cut + 1)[0] + b"\n"
        return Block(self.start + skipped, kept, content)


@dataclass(frozen=True)
class TextFile:
    path: Path
    member: str | None = None
    encoding: str = "utf-8"

    def raw_blocks(self) -> Iterator[bytes]:
        try:
            with ExitStack() as stack:
                file: Any = stack.enter_context(self.path.open("rb"))
                start = file.peek(8)
                if self.member is not None:
                    archive = stack.enter_context(zipfile.ZipFile(file))
                    file = stack.enter_context(archive.open(self.member))
                for signature, opener in _OPENERS.items():
                    if start.startswith(signature):
                        file = stack.enter_context(opener(file))
                while block := file.read(BLOCK_BYTES):
                    yield block
        except _DAMAGED as error:
            raise InputError(f"Cannot read {self.path}: {error}. Copy or save it again.") from None

    def blocks(self) -> Iterator[Block]:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        number, rest = 1, b""
        for raw in chain(self.raw_blocks(), [b""]):
            if self.encoding == "utf-8" and raw.isascii() and not decoder.getstate()[0]:
                content = rest + raw
            else:
                try:
                    content = rest + decoder.decode(raw, final=not raw).encode()
                except UnicodeError as error:
                    before = raw[: getattr(error, "start", 0)].decode(self.encoding, "ignore")
                    raise _UndecodableError(number + before.count("\n"), rest + raw) from None
            if not raw:
                content = content.rstrip(b"\x1a")  # the end-of-file mark of DOS programs
                content += b"\n" * bool(content)
            # A carriage return at the very end may be half of a line end.
            held = b"\r" * content.endswith(b"\r")
            if b"\r" in content:
                content = content.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            cut = content.rfind(b"\n") + 1
            if (content.find(b"\n") if cut else len(content)) > MAX_LINE_BYTES:
                raise InputError(
                    f"{self.path}, line {number}, is over 10 MB, the limit for a line. "
                    "Check that the file is a table with one row on each line."
                )
            rest = content[cut:] + held
            if cut:
                block = Block(number, content.count(b"\n"), content[:cut])
                number += block.n_lines
                yield block


@dataclass(frozen=True)
class Survey:
    """What one pass over the file learned. `head` and `tail` are its first and last lines."""

    file: TextFile
    head: list[str]
    tail: Block
    remarks: list[str]


def survey_text(path: Path, encoding: str | None, member: str | None) -> Survey:
    """Settle the encoding, and check every line's bytes and length before any is parsed."""
    file = TextFile(path, _choose_member(path, member) if is_zip(path) else None)
    start = next(file.raw_blocks(), b"")
    if encoding is not None:
        check_encoding(encoding)
    declared = marked_encoding(start) or encoding
    is_wide = (declared or "").lower().startswith(("utf-16", "utf-32", "utf16", "utf32"))
    if start[:1000].count(0) > _STRAY_ZEROS and not is_wide:
        raise InputError(
            f"{path} is not text, nor any format that chardemand reads. Save it as CSV or "
            "Parquet; if it is a compressed Stata, SAS, Excel or Parquet file, unpack it."
        )
    file = replace(file, encoding=declared or "utf-8")
    remarks: list[str] = []
    while True:
        try:
            return Survey(file, *_ends(file), remarks)
        except _UndecodableError as fault:
            guess = None if declared or remarks else guess_code_page(fault.content)
            if guess is None:
                raise InputError(
                    f"{path}, line {fault.line}, is not {file.encoding} text. Save the file as "
                    "UTF-8, or set `encoding`, such as cp1252 or gb18030."
                ) from None
            file = replace(file, encoding=guess[0])
            word = shorten(guess[1])
            remarks = [f"Guessed encoding: {guess[0]} (so that {path.name} holds `{word}`)"]


def _ends(file: TextFile) -> tuple[list[str], Block]:
    head: list[str] = []
    head_bytes = 0
    last: list[Block] = []
    for block in file.blocks():
        if len(head) < HEAD_ROWS and head_bytes < 3 * MAX_LINE_BYTES:
            part = block.between(1, HEAD_ROWS + 1)
            head, head_bytes = head + part.lines(), head_bytes + len(part.content)
        if block.content.strip(b"\n\t ,;|"):
            last = [*last[-1:], block]
    if not last:
        return head, Block(1, 0, b"")
    # Sheets saved as text can end in thousands of empty rows, which must not hide a footer.
    gap = last[-1].start - last[0].start - last[0].n_lines
    last = last[-1:] if gap > 0 else last
    content = b"".join(block.content for block in last)
    content = content[: content.index(b"\n", len(content.rstrip(b"\n\t ,;|"))) + 1]
    tail = Block(last[0].start, content.count(b"\n"), content)
    return head, tail.between(tail.start + tail.n_lines - FOOTER_ROWS, None)


def is_zip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")


def _choose_member(path: Path, wanted: str | None) -> str:
    with zipfile.ZipFile(path) as archive:
        names = [
            name
            for name in archive.namelist()
            if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
        ]
    # Vendors pack a description, as .txt, beside the table.
    for suffixes in ((".csv", ".tsv"), (".txt", ".dat", ".tab")):
        if tables := [name for name in names if name.lower().endswith(suffixes)]:
            return choose_part(path, "file", names if wanted else tables, wanted)
    raise InputError(
        f"{path} holds no CSV or TSV file, only {listing(names) or 'nothing'}. "
        "Unzip it, and name the panel inside."
    )
