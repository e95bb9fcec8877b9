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
from chardemand.inputs.formats.delimited import open_delimited, text_pages
from chardemand.inputs.formats.pages import Page
from chardemand.inputs.formats.r_data import open_r_data
from chardemand.inputs.formats.stata_sas import open_stata_or_sas
from chardemand.inputs.formats.text_file import is_zip
from chardemand.inputs.formats.wide import open_wide, typed_page
from chardemand.inputs.formats.wide_cells import ID_COLUMN
from chardemand.inputs.formats.workbooks import is_zipped_workbook, open_workbook, sheet_pages
from chardemand.inputs.raw_table import Chunk, Locate, RawTable, listing, shorten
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
_OTHER_SUFFIXES = (".xlsx", ".xls", ".ods", ".arrow", ".zip", ".bz2", ".xz", ".txt")
_PAGES: dict[Opener, Callable[[Path, Choices], list[Page]]] = {
    open_delimited: text_pages,
    open_workbook: sheet_pages,
}
_WIDE_OPTIONS = ("wide", "date_format", "time_zone")


def list_files(pattern: str) -> list[Path]:
    """The file itself, a glob's matches, or a folder's Parquet (or else text, or other) files."""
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
        raise InputError(
            f"{pattern} holds no Parquet or CSV file, nor any other table. Name the panel itself."
        )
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
    # Beside the tables may lie their description, so only one kind of file is taken.
    kinds = [_TEXT_SUFFIXES, *([suffix] for suffix in (*_BY_SUFFIX, *_OTHER_SUFFIXES))]
    others = ([path for path in inside if path.suffix.lower() in kind] for kind in kinds)
    return list(filter(is_parquet, inside)) or next(filter(None, others), [])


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


def _version(path: Path) -> tuple[int, ...]:
    with _reading(path):
        status = path.stat()
    return status.st_ino, status.st_mtime_ns, status.st_size


def _typed_table(path: Path, choices: Choices) -> RawTable:
    if choices.block is not None:
        raise InputError(
            f"{path} is no text file or workbook, so it has no blocks. Remove `block`."
        )
    return _opener(path)(path, choices)


@lru_cache(maxsize=1)
def _pages_of_version(path: Path, choices: Choices, version: tuple[int, ...]) -> list[Page]:
    with _reading(path):
        if pages := _PAGES.get(_opener(path)):
            return pages(path, choices)
        return [typed_page(_typed_table(path, choices))]


def open_pages(path: Path, choices: Choices) -> list[Page]:
    """The file as lines, kept so that guessing that it is wide costs no second parse."""
    chosen = Choices(encoding=choices.encoding, sheet=choices.sheet, block=choices.block)
    return _pages_of_version(path, chosen, _version(path))


def _open_version(path: Path, choices: Choices, version: tuple[int, ...]) -> RawTable:
    with _reading(path):
        if choices.wide:
            table = open_wide(str(path), open_pages(path, choices), choices)
        else:
            opener = _opener(path)
            table = (opener if opener in _PAGES else _typed_table)(path, choices)

    def read(names: Sequence[str]) -> Iterator[Chunk]:
        with _reading(path):
            yield from table.read(names)

    return replace(table, read=read)


# Kept, so that stg_rows does not open again what stg_study has. A long text table holds no rows.
_open_heavy = lru_cache(maxsize=4)(_open_version)
_open_light = lru_cache(maxsize=50_000)(_open_version)


def open_file(path: Path, choices: Choices) -> RawTable:
    # What cannot change a long table must not miss it in the cache.
    unused = ["decimal_mark", "id_from_file_name", *(() if choices.wide else _WIDE_OPTIONS)]
    is_light = path.suffix.lower() in _TEXT_SUFFIXES and not choices.wide
    cached = _open_light if is_light else _open_heavy
    return cached(path, choices.model_copy(update=dict.fromkeys(unused)), _version(path))


def release_files() -> None:
    for cache in (_open_heavy, _open_light, _pages_of_version):
        cache.cache_clear()


def firm_of(path: Path) -> str:
    """BRK.B.csv.gz is the file of BRK.B."""
    while path.suffix.lower() in (*_BY_SUFFIX, *_TEXT_SUFFIXES, *_OTHER_SUFFIXES):
        path = path.with_suffix("")
    return path.name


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
    choices, files = Choices.of(options, named), list_files(pattern)
    first = open_file(files[0], choices)
    if files == [Path(pattern)] and not options.id_from_file_name:
        return first
    root = partition_root(pattern)

    def constants(path: Path) -> dict[str, str | None]:
        values = {
            key: one for key, one in _partition_values(path, root).items() if not first.find(key)
        }
        return values | ({ID_COLUMN: firm_of(path)} if options.id_from_file_name else {})

    if options.id_from_file_name and first.find(ID_COLUMN):
        raise InputError(f"{first.label} has ids in `{ID_COLUMN}`. Remove `id_from_file_name`.")
    notes, remarks, excel_formats = list(first.notes), list(first.remarks), first.excel_formats
    for path in files[1:]:
        if not is_parquet(path):
            part = open_file(path, choices)
            notes += part.notes
            remarks += part.remarks
            excel_formats |= part.excel_formats

    def read(names: Sequence[str]) -> Iterator[Chunk]:
        offset = 0
        for path in files:
            last_row = 0
            for chunk in _read_part(open_file(path, choices), constants(path), names):
                yield replace(chunk, offset=offset)
                last_row = 0 if chunk.rows is None else int(chunk.rows[-1])
            offset += last_row

    return replace(
        first,
        label=pattern,
        names=[*first.names, *constants(files[0])],
        read=read,
        excel_formats=excel_formats,
        is_reshaped=first.is_reshaped or bool(options.id_from_file_name),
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
        yield replace(chunk, columns=columns, locate=_respelled(chunk.locate, spellings))


def _respelled(locate: Locate | None, spellings: dict[str, str | None]) -> Locate | None:
    return locate and (lambda name, index: locate(spellings[name] or name, index))
