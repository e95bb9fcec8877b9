"""The command's shortcuts give what dbt gives."""

from types import SimpleNamespace

import duckdb
import pytest
from dbt.compilation import inject_ctes_into_sql

from chardemand.warehouse import quick_dbt


@pytest.mark.parametrize(
    "sql",
    [
        "select a from one",
        "-- with a comment\n/* with\nanother */ WITH b as (from one) from b",
        "-- with\nselect a from (with b as (from one) from b)",
        "with recursive b as (from one union select a + 1 from b where a < 3) from b order by a",
    ],
)
def test_an_ephemeral_model_is_placed_as_dbt_places_it(sql):
    ctes = [SimpleNamespace(sql=" one as (select 1 as a)")]
    ours, dbts = quick_dbt._with_ephemeral_models(sql, ctes), inject_ctes_into_sql(sql, ctes)
    assert duckdb.sql(ours).fetchall() == duckdb.sql(dbts).fetchall()


def test_the_cache_lasts_until_a_model_changes_and_survives_damage(tmp_path, monkeypatch):
    (tmp_path / "models").mkdir()
    for name in ("dbt_project.yml", "profiles.yml", "models/one.sql"):
        (tmp_path / name).write_text("before")
    monkeypatch.setattr(quick_dbt, "PROJECT", tmp_path)
    monkeypatch.setattr(quick_dbt, "user_cache_path", lambda name: tmp_path / "cache")

    def is_cached():
        with quick_dbt._cached("duckdb") as cache:
            found = bool(cache.templates)
            cache.templates["kind", "source"] = b"code"
        return found

    assert [is_cached(), is_cached()] == [False, True]
    (tmp_path / "models" / "one.sql").write_text("after")
    assert [is_cached(), is_cached()] == [False, True]
    next((tmp_path / "cache").iterdir()).write_bytes(b"cut short")
    assert [is_cached(), is_cached()] == [False, True]
