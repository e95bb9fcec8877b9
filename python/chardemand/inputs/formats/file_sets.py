"""Open a path, a glob, a folder or a list of them as one table."""

import glob
import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa

from chardemand.errors import InputError
from chardemand.inputs.formats.choices import Choices
from chardemand.inputs.formats.files import KINDS, is_parquet, open_file
from chardemand.inputs.formats.wide_cells import ID_COLUMN
from chardemand.inputs.raw_table import Chunk, Locate, Note, RawTable, listing, note
from chardemand.settings.file_options import FileOptions, Paths, each_path

_TABLE_SUFFIXES = {".dat", ".tab", *(suffix for kind in KINDS for suffix in kind)}
_DESCRIPTION = re.compile(r"(?i)(read_?me|licen[cs]e|notes?|.*\[DES\].*)(\.txt)")


def list_files(paths: Paths) -> list[Path]:
    """Each path's file, a glob's matches, or a folder's Parquet (or else text, or other) files."""
    return list(dict.fromkeys(file for one in each_path(paths) for file in _search(one)[0]))


def _search(pattern: str) -> tuple[list[Path], list[Path]]:
    """The files to read, and all those that the pattern covers."""
    named = [pattern] if os.path.exists(pattern) else _expand(pattern)
    if not named:
        raise InputError(f"There is no file {pattern}. Check the path.")
    files, covered = [], []
    for path in map(Path, named):
        if path.is_dir():
            covered += (inside := _folder_files(path))
            files += _of_one_kind([one for one in inside if not one.name.startswith(("_", "~$"))])
        elif not path.is_file():
            raise InputError(f"{path} is not a regular file. Save the panel to one, and name it.")
        else:
            covered.append(path)
            files += [path] * (named == [pattern] or not path.name.startswith(("_", "~$")))
    if not files:
        raise InputError(
            f"{pattern} holds no Parquet or CSV file, nor any other table. Name the panel itself."
        )
    return files, covered


def _left_out(paths: Paths, files: Collection[Path]) -> list[Note]:
    """A warning of the tables that lie among `files`, and are not read."""
    covered = {file for one in each_path(paths) for file in _search(one)[1]}
    names = [
        path.name
        for path in sorted(covered.difference(files))
        if path.suffix.lower() in _TABLE_SUFFIXES
        and not (path.name.startswith("~$") or _DESCRIPTION.fullmatch(path.name))
    ]
    example = f"{listing(names, 5)}, beside {listing([one.name for one in files], 1)}"
    action = "not read; to read them too, give a list of the folder and these files"
    return [note("files_left_out", len(names), example, action, "warning")] if names else []


def _expand(pattern: str) -> list[str]:
    # The folders that exist are names, not patterns, even where they hold brackets.
    root = next((folder for folder in Path(pattern).parents if os.path.isdir(folder)), Path())
    found = glob.glob(os.path.relpath(pattern, root), root_dir=root, recursive=True)
    return sorted(str(root / match) for match in found)


def _folder_files(folder: Path) -> list[Path]:
    if (folder / "_delta_log").is_dir():
        raise InputError(f"{folder} is a Delta table, with files of past versions. Export it.")
    # Writers keep their own records in names such as _temporary and .part-0.crc.
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not path.name.startswith(".")
        and not any(part.startswith((".", "_")) for part in path.parent.relative_to(folder).parts)
    )


def _of_one_kind(files: Sequence[Path]) -> list[Path]:
    """Beside the tables may lie their description, or copies of them in another format."""
    others = ([path for path in files if path.suffix.lower() in kind] for kind in KINDS)
    return list(filter(is_parquet, files)) or next(filter(None, others), [])


def firm_of(path: Path) -> str:
    """BRK.B.csv.gz is the file of BRK.B."""
    while any(path.suffix.lower() in kind for kind in KINDS):
        path = path.with_suffix("")
    return path.name


def partition_root(paths: Paths) -> Path:
    """The folder below which names such as year=2020 are columns."""
    path = Path(os.path.commonpath(each_path(paths)))
    return next(folder for folder in (path, *path.parents) if os.path.isdir(folder))


def _partition_values(path: Path, root: Path) -> dict[str, str | None]:
    folders = [part.partition("=") for part in path.parent.relative_to(root).parts]
    return {
        unquote(key): None if value in ("__HIVE_DEFAULT_PARTITION__", "NULL") else unquote(value)
        for key, sign, value in folders
        if key and sign
    }


def open_table(
    paths: Paths, options: FileOptions, named: Collection[str] = (), is_lookup: bool = False
) -> RawTable:
    """The files as one long table. `named` are columns that the user has named in it.

    In a lookup table, such as one of links, they are all that a row needs.
    """
    choices, files = Choices.of(options, named, is_lookup), list_files(paths)
    first = open_file(files[0], choices)
    if files == list(map(Path, each_path(paths))) and not (files[1:] or options.id_from_file_name):
        return first
    root = partition_root(paths)

    def constants(path: Path) -> dict[str, str | None]:
        values = {
            key: one for key, one in _partition_values(path, root).items() if not first.find(key)
        }
        return values | ({ID_COLUMN: firm_of(path)} if options.id_from_file_name else {})

    if options.id_from_file_name and first.find(ID_COLUMN):
        raise InputError(f"{first.label} has ids in `{ID_COLUMN}`. Remove `id_from_file_name`.")
    notes, remarks, excel_formats = list(first.notes), list(first.remarks), first.excel_formats
    notes += _left_out(paths, files)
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
        label=", ".join(each_path(paths)),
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
