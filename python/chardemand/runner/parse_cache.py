"""Keep dbt's own partial-parse file between builds, whose target folders are thrown away.

dbt checks the project's files and its own version against that file, but not the versions of the
libraries that parse with it, so those are in the file's name. The cache is safe to delete.
"""

import contextlib
import hashlib
import os
import shutil
import sys
from collections.abc import Iterator
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from platformdirs import user_cache_path

from chardemand.settings.paths import PROJECT

_LIBRARIES = ("dbt-core", "dbt-adapters", "dbt-common", "dbt-duckdb", "dbt-spark", "jinja2")


def cached_parse(target: str) -> Path:
    key = repr((str(PROJECT), target, sys.version, [_version(name) for name in _LIBRARIES]))
    name = hashlib.sha256(key.encode()).hexdigest()[:16]
    return user_cache_path("chardemand") / f"parse-{name}.msgpack"


@contextlib.contextmanager
def reusing_parse(target_folder: Path, target: str) -> Iterator[None]:
    """Lend the last parse to `target_folder`, and keep the one that dbt leaves there."""
    cached, in_use = cached_parse(target), target_folder / "partial_parse.msgpack"
    target_folder.mkdir(exist_ok=True)
    with contextlib.suppress(OSError):
        shutil.copyfile(cached, in_use)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            cached.parent.mkdir(parents=True, exist_ok=True)
            # Another build may be reading the cache.
            shutil.copyfile(in_use, cached.with_suffix(f".{os.getpid()}")).replace(cached)


def _version(library: str) -> str | None:
    try:
        return version(library)
    except PackageNotFoundError:
        return None
