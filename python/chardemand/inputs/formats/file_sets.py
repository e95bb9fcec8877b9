"""Open a path, a glob or a folder as one table."""

import glob
import os
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa

from chardemand.errors import InputError
from chardemand.inputs.formats.choices import Choices
from chardemand.inputs.formats.files import KINDS, is_parquet, open_file
from chardemand.inputs.formats.wide_cells import ID_COLUMN
from chardemand.inputs.raw_table import Chunk, Locate, RawTable, listing
from chardemand.settings.file_options import FileOptions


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
    others = ([path for path in inside if path.suffix.lower() in kind] for kind in KINDS)
    return list(filter(is_parquet, inside)) or next(filter(None, others), [])


def firm_of(path: Path) -> str:
    """BRK.B.csv.gz is the file of BRK.B."""
    while any(path.suffix.lower() in kind for kind in KINDS):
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
