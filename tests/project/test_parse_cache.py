"""dbt's last parse is reused, but never across an upgrade, and never to any harm."""

import pytest

from chardemand.runner import parse_cache
from warehouses import build


@pytest.mark.parametrize("library", ["dbt-core", "dbt-adapters", "dbt-common", "dbt-duckdb"])
def test_an_upgrade_starts_afresh(monkeypatch, library):
    before, installed = parse_cache.cached_parse("duckdb"), parse_cache.version
    monkeypatch.setattr(
        parse_cache, "version", lambda name: "99" if name == library else installed(name)
    )
    assert parse_cache.cached_parse("duckdb") != before


def test_a_damaged_cache_is_replaced_and_a_sound_one_is_used(tmp_path, monkeypatch):
    monkeypatch.setattr(parse_cache, "user_cache_path", lambda name: tmp_path)
    cached = parse_cache.cached_parse("duckdb")
    cached.write_bytes(b"cut short")
    build(tmp_path / "first", select="stg_panel_input")
    parsed = cached.read_bytes()
    assert b"model.chardemand.coefficients" in parsed

    # A new parse would carry a new time and id.
    build(tmp_path / "second", select="stg_panel_input")
    assert cached.read_bytes() == parsed
