"""Spare dbt the work that is the same in every run: over half of a small study's time.

The parsed project and its compiled Jinja are kept in the user's cache folder, which is safe to
delete. Plain `dbt` goes without all of this, and a test holds that it gives the same tables.
"""

import contextlib
import functools
import hashlib
import marshal
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any
from unittest.mock import patch

import jinja2
from dbt.cli.main import dbtRunner
from dbt.contracts.graph.manifest import Manifest
from dbt.version import __version__ as dbt_version
from dbt_common.behavior_flags import BehaviorFlagRendered
from dbt_common.clients import agate_helper
from dbt_common.clients.jinja import MacroFuzzEnvironment
from dbt_common.dataclass_schema import dbtClassMixin
from dbt_common.events.event_manager import EventManager
from platformdirs import user_cache_path

from chardemand.settings.paths import PROJECT
from chardemand.spark.session import SCHEMA_VARIABLE
from dbt import compilation

_LEADING_WITH = re.compile(r"(?is)(?:\s|--[^\n]*|/\*.*?\*/)*+with(?:\s+recursive)?\b")


@dataclass
class _Cache:
    digest: str
    manifest: bytes = b""
    templates: dict[tuple[str, str], bytes] = field(default_factory=dict)


@contextlib.contextmanager
def quick_dbt(options: list[str], target: str, callback: Any) -> Iterator[Callable[..., Any]]:
    """Gives the outcome of `dbt ARGUMENTS OPTIONS`, whose events go to `callback`."""
    options = [*options, "--target", target]

    def invoke(arguments: list[str]) -> Any:
        if not cache.manifest:
            parsed = dbtRunner().invoke(["parse", "--no-partial-parse", *options])
            if not parsed.success:
                return parsed
            # A Manifest that pickles itself comes back with its lookups in the wrong fields.
            names = [one.name for one in fields(Manifest) if not one.name.startswith("_")]
            cache.manifest = pickle.dumps({name: getattr(parsed.result, name) for name in names})
        manifest = Manifest(**pickle.loads(cache.manifest))
        if arguments[0] == "run":
            _trim_for_run(manifest, target)
        # These very files passed dbt's schemas when they were parsed.
        with patch.object(dbtClassMixin, "validate", classmethod(lambda cls, data: None)):
            return dbtRunner(manifest, [callback]).invoke([*arguments, *options])

    with _cached(target) as cache, _shortcuts(cache.templates):
        yield invoke


def _trim_for_run(manifest: Manifest, target: str) -> None:
    """A draft needs no tests, no guard against partial builds, and no staged replacements."""
    manifest.unit_tests.clear()
    for key, node in list(manifest.nodes.items()):
        if node.resource_type in ("test", "operation"):
            del manifest.nodes[key]
        elif target != "spark" and node.config.materialized in ("table", "view"):
            node.config.materialized = f"draft_{node.config.materialized}"


@contextlib.contextmanager
def _cached(target: str) -> Iterator[_Cache]:
    name = hashlib.sha256(f"{PROJECT} {target}".encode()).hexdigest()[:16]
    file, cache = user_cache_path("chardemand") / f"project-{name}.pickle", _Cache(_digest())
    # A file that is missing, cut short or from another release is as good as none.
    with contextlib.suppress(Exception):
        saved = pickle.loads(file.read_bytes())
        cache = saved if saved.digest == cache.digest else cache
    before = len(cache.templates)
    yield cache
    if len(cache.templates) > before:
        with contextlib.suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            draft = file.with_suffix(f".{os.getpid()}")
            draft.write_bytes(pickle.dumps(cache))
            draft.replace(file)


def _digest() -> str:
    """Of all that a parse depends on."""
    from dbt.adapters.duckdb.__version__ import version as adapter_version

    versions = (sys.version, dbt_version, adapter_version, jinja2.__version__)
    digest = hashlib.sha256(repr((versions, os.environ.get(SCHEMA_VARIABLE))).encode())
    files = [Path(__file__), PROJECT / "dbt_project.yml", PROJECT / "profiles.yml"]
    for folder in ("macros", "models", "tests/dbt"):
        files += sorted((PROJECT / folder).rglob("*.*"))
    for file in files:
        digest.update(bytes(file) + file.read_bytes())
    return digest.hexdigest()


@contextlib.contextmanager
def _shortcuts(templates: dict[tuple[str, str], bytes]) -> Iterator[None]:
    def compile_once(environment: Any, source: str) -> Any:
        key = (type(environment).__name__, source)
        if key not in templates:
            templates[key] = marshal.dumps(jinja2.Environment.compile(environment, source))
        return marshal.loads(templates[key])

    def fire_unless_debug(manager: Any, e: Any, level: Any = None, *args: Any, **keys: Any) -> None:
        if (level or e.level_tag()) != "debug":
            fire(manager, e, level, *args, **keys)

    fire = EventManager.fire_event
    with (
        patch.object(MacroFuzzEnvironment, "compile", compile_once),
        patch.object(EventManager, "fire_event", fire_unless_debug),
        patch.object(compilation, "inject_ctes_into_sql", _with_ephemeral_models),
        patch.object(compilation.Linker, "get_graph_summary", lambda self, manifest: {}),
        patch.object(agate_helper, "empty_table", functools.cache(agate_helper.empty_table)),
        # dbt would look up the source file of every loaded module, for a notice that nobody sees.
        patch.object(BehaviorFlagRendered, "_default_source", staticmethod(lambda: "dbt")),
    ):
        yield


def _with_ephemeral_models(sql: str, ctes: list[Any]) -> str:
    """dbt finds the same place with a full parser, which takes seconds over a wide query."""
    if not ctes:
        return sql
    models = ", ".join(cte.sql for cte in ctes)
    if start := _LEADING_WITH.match(sql):
        return f"{start[0]} {models}, {sql[start.end() :]}"
    return f"with {models} {sql}"
