"""Open a path, a glob or a folder as one table."""

import glob
import hashlib
import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa

from chardemand.errors import InputError
from chardemand.inputs.formats.arrow_files import open_feather, open_old_feather, open_parquet
from chardemand.inputs.formats.choices import Choices
from chardemand.inputs.formats.delimited import open_delimited
from chardemand.inputs.formats.r_data import open_r_data
from chardemand.inputs.formats.stata_sas import open_stata_or_sas
from chardemand.inputs.formats.text_file import is_zip
from chardemand.inputs.formats.workbooks import is_zipped_workbook, open_workbook
from chardemand.inputs.guesses.names import HEADER_HINTS
from chardemand.inputs.raw_table import Chunk, RawTable, fold, listing, shorten
from chardemand.settings.file_options import FileOptions

Opener = Callable[[Path, Choices], RawTable]

# A file's first bytes outrank its name: many a .xls is text, and many a Parquet part has no suffix.
_BY_SIGNATURE: dict[bytes, Opener] = {
    b"PAR1": open_parquet,
    b"ARROW1": open_feather,
    b"FEA1": open_old_feather,
    b"\xd0\xcf\x11\xe0": open_workbook,
}
_BY_SUFFIX: dict[str, Opener] = {
    ".parquet": open_parquet,
    ".feather": open_feather,
    ".dta": partial(open_stata_or_sas, reader_name="read_dta"),
    ".sas7bdat": partial(open_stata_or_sas, reader_name="read_sas7bdat"),
    ".xpt": partial(open_stata_or_sas, reader_name="read_xport"),
    ".rdata": open_r_data,
    ".rda": open_r_data,
    ".rds": open_r_data,
}
_TEXT_SUFFIXES = (".csv", ".tsv", ".gz")


def list_files(pattern: str) -> list[Path]:
    """The file itself, a glob's matches, or a folder's Parquet (or else text) files."""
    named = [pattern] if os.path.exists(pattern) else _expand(pattern)
    if not named:
        raise InputError(f"There is no file {pattern}. Check the path.")
    files = []
    for path in map(Path, named):
        if path.is_dir():
            files += _folder_files(path)
        elif not path.is_file():
            raise InputError(f"{path} is not a regular file. Save the panel to one, and name it.")
        elif named == [pattern] or not path.name.startswith(("_", "~$")):
            files.append(path)
    if not files:
        raise InputError(f"{pattern} holds no Parquet or CSV file. Name the panel itself.")
    return list(dict.fromkeys(files))


def _expand(pattern: str) -> list[str]:
    # The folders that exist are names, not patterns, even where they hold brackets.
    root = next((folder for folder in Path(pattern).parents if os.path.isdir(folder)), Path())
    found = glob.glob(os.path.relpath(pattern, root), root_dir=root, recursive=True)
    return sorted(str(root / match) for match in found)


def _folder_files(folder: Path) -> list[Path]:
    # Writers keep their own records in names such as _SUCCESS and .part-0.crc.
    inside = sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not any(part.startswith((".", "_")) for part in path.relative_to(folder).parts)
    )
    if (folder / "_delta_log").is_dir():
        raise InputError(f"{folder} is a Delta table, with files of past versions. Export it.")
    parquet = [path for path in inside if is_parquet(path)]
    return parquet or [path for path in inside if path.suffix.lower() in _TEXT_SUFFIXES]


def checksum(files: Sequence[Path]) -> str:
    """The SHA-256 of one file, or of several files' digests in order."""
    digests = []
    for path in files:
        with _reading(path), path.open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return combine_checksums(digests)


def combine_checksums(digests: Sequence[str]) -> str:
    if len(digests) == 1:
        return digests[0]
    return hashlib.sha256(" ".join(digests).encode()).hexdigest()


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Each library fails on a damaged file in its own way, Rust's with a BaseException."""
    try:
        yield
    except (InputError, MemoryError, ImportError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except PermissionError:
        raise InputError(f"Cannot read {path}: permission denied. Check who may read it.") from None
    except BaseException as error:
        raise InputError(
            f"Cannot read {path}: {shorten(str(error), 200).rstrip('. ')}. It may be damaged, cut "
            "short or not in the format that its name says. Save it again, or, if its text is in "
            "a code page, set `encoding`."
        ) from error


def _opener(path: Path) -> Opener:
    with path.open("rb") as file:
        start = file.read(8)
    if not start:
        raise InputError(f"{path} is empty. Export it again.")
    for signature, opener in _BY_SIGNATURE.items():
        if start.startswith(signature):
            return opener
    if is_zip(path) and is_zipped_workbook(path):
        return open_workbook
    return _BY_SUFFIX.get(path.suffix.lower(), open_delimited)


def is_parquet(path: Path) -> bool:
    with _reading(path), path.open("rb") as file:
        return file.read(4) == b"PAR1" or path.suffix.lower() == ".parquet"


@lru_cache(maxsize=4)
def _open_version(path: Path, choices: Choices, version: tuple[int, ...]) -> RawTable:
    """Kept, so that stg_rows does not parse again a workbook that stg_study has loaded."""
    with _reading(path):
        table = _opener(path)(path, choices)

    def read(names: Sequence[str]) -> Iterator[Chunk]:
        with _reading(path):
            yield from table.read(names)

    return replace(table, read=read)


def _open_file(path: Path, choices: Choices) -> RawTable:
    with _reading(path):
        status = path.stat()
    return _open_version(path, choices, (status.st_ino, status.st_mtime_ns, status.st_size))


def release_files() -> None:
    _open_version.cache_clear()


def partition_root(pattern: str) -> Path:
    """The folder below which names such as year=2020 are columns."""
    path = Path(pattern)
    return next(folder for folder in (path, *path.parents) if os.path.isdir(folder))


def _partition_values(path: Path, root: Path) -> dict[str, str | None]:
    folders = [part.partition("=") for part in path.parent.relative_to(root).parts]
    return {
        unquote(key): None if value in ("__HIVE_DEFAULT_PARTITION__", "NULL") else unquote(value)
        for key, sign, value in folders
        if key and sign
    }


def open_table(pattern: str, options: FileOptions, named: Collection[str] = ()) -> RawTable:
    """The files as one long table. `named` are columns that the user has named in it."""
    hints = HEADER_HINTS.union(map(fold, named))
    return open_files(pattern, Choices(options.encoding, options.sheet, hints))


def open_files(pattern: str, choices: Choices) -> RawTable:
    files = list_files(pattern)
    first = _open_file(files[0], choices)
    if files == [Path(pattern)]:
        return first
    root = partition_root(pattern)
    partitions = [key for key in _partition_values(files[0], root) if first.find(key) is None]
    notes, remarks = list(first.notes), list(first.remarks)
    for path in files[1:]:
        if not is_parquet(path):
            part = _open_file(path, choices)
            notes += part.notes
            remarks += part.remarks

    def read(names: Sequence[str]) -> Iterator[Chunk]:
        offset = 0
        for path in files:
            last_row = 0
            for chunk in _read_part(
                _open_file(path, choices), _partition_values(path, root), names
            ):
                yield replace(chunk, offset=offset)
                last_row = 0 if chunk.rows is None else int(chunk.rows[-1])
            offset += last_row

    return replace(
        first,
        label=pattern,
        names=[*first.names, *partitions],
        read=read,
        notes=notes,
        remarks=remarks,
    )


def _read_part(
    part: RawTable, constants: dict[str, str | None], names: Sequence[str]
) -> Iterator[Chunk]:
    spellings = {name: part.find(name) for name in names}
    if absent := [name for name in names if spellings[name] is None and name not in constants]:
        raise InputError(
            f"{part.label} lacks {listing(absent)}, which the panel's first file has. "
            "Give every file the same columns, or narrow the glob."
        )
    for chunk in part.read([own for own in spellings.values() if own] or part.names[:1]):
        columns = {
            name: chunk.columns[own]
            if own
            else pa.repeat(pa.scalar(constants[name], pa.string()), len(chunk))
            for name, own in spellings.items()
        }
        yield replace(chunk, columns=columns)
