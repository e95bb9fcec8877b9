"""`chardemand.run`, into a new file and under a live reader: nothing mixed, stale or grown."""

import json

import pandas as pd
import pytest
from small_study import SMALL, change, names_in, python, query, replay, small_panel

import chardemand
from chardemand.runner.build import build_warehouse
from chardemand.settings import load_settings
from chardemand.warehouse.tables import result_keys

# Each connection asks four tables, one at a time, which study they belong to.
READER = """
import json, os, select, sys, duckdb
QUERIES = [
    "select json_array_length(value) from study where setting = 'windows'",
    "select count(distinct window_months) from coefficients",
    "select count(distinct specification) from anomaly_summary",
    "select 1 + least(count(*), 1) from forecast_summary",
]
def connect():
    # DuckDB reads the header through another handle than the rest, so it may see two files.
    file = os.stat(sys.argv[1]).st_ino
    try:
        return duckdb.connect(sys.argv[1], read_only=True)
    except duckdb.Error as error:
        if "lock" in str(error).lower().split() or os.stat(sys.argv[1]).st_ino == file:
            raise
        return connect()
seen, is_last = [], False
while not is_last:
    is_last = bool(select.select([sys.stdin], [], [], float(sys.argv[2]))[0])
    with connect() as connection:
        answers = [connection.execute(query).fetchall()[0][0] for query in QUERIES]
    if not seen or answers != seen[-1]:
        seen.append(answers)
        print(json.dumps(answers), flush=True)
"""
OF_SMALL, OF_LARGE = [1] * 4, [2] * 4


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """The small study, from an indexed data frame, with a keyword over the study file."""
    config = tmp_path_factory.mktemp("frame") / "study.yml"
    config.write_text(json.dumps({**SMALL, "windows": [9]}))
    panel = small_panel()
    panel = panel.assign(month=panel["month"].dt.to_period("M")).set_index(["firm", "month"])
    return chardemand.run(panel, config=config, db=config.with_name("frame.duckdb"), windows=[6])


def next_answers(reader):
    line = reader.stdout.readline()
    assert line, reader.stderr.read()
    return json.loads(line)


def row_counts(db):
    counts = (f"select '{name}', count(*) from {name}" for name in result_keys())
    return dict(query(db, " union all ".join(counts)))


def test_a_data_frame_gives_the_results_of_its_file_and_the_file_is_released(built, fresh):
    sql = "from coefficients where specification = ? and window_months = 6 order by all"
    expected = chardemand.read(built).query(sql, "baseline")
    pd.testing.assert_frame_equal(fresh.query(sql, "baseline"), expected, rtol=1e-9)
    assert len(fresh.table("coefficients")) == len(expected) > 0
    writer = python("import sys, duckdb; duckdb.connect(sys.argv[1])", fresh.db)
    assert writer.communicate() == ("", "")


def test_ten_rebuilds_under_a_reader(db, built, fresh, panel_file):
    """dbt makes the first, from a view in the warehouse. The others replay a finished build."""
    assert row_counts(fresh.db)["forecast_summary"] == 0 < row_counts(built)["forecast_summary"]
    first_size = db.stat().st_size
    change(db, "create view own as select count(*) from coefficients")
    change(db, f"create schema raw; create table raw.stocks as from '{panel_file}'")
    change(db, "create view panel as from raw.stocks")

    def assert_like(alike):
        assert row_counts(db) == row_counts(alike)
        assert query(db, "from own") == [(row_counts(alike)["coefficients"],)]
        assert db.stat().st_size <= 2 * first_size

    with python(READER, db, 0.1) as reader:
        assert next_answers(reader) == OF_LARGE
        chardemand.run(db=db, panel_table="panel", **SMALL)
        assert next_answers(reader) == OF_SMALL
        assert_like(fresh.db)
        scores = "select firm_id, month, characteristic, score from scores order by all"
        assert query(db, scores) == query(built, scores)

        for alike, expected in ([(built, OF_LARGE), (fresh.db, OF_SMALL)] * 5)[:9]:
            settings = load_settings({"panel_table": "panel"})
            build_warehouse(settings, db, full_refresh=True, launch=replay(alike))
            assert next_answers(reader) == expected
            assert_like(alike)
        assert reader.communicate() == ("", "")
    assert reader.returncode == 0
    assert query(db, "select count(*) from panel") == [(len(small_panel()),)]
    assert names_in(db.parent) == [db.name]


def test_a_reader_that_reconnects_without_pause_is_never_locked_out(db, rebuild):
    with python(READER, db, 0) as reader:
        assert next_answers(reader) == OF_LARGE
        for _ in range(3):
            rebuild(db)
        assert reader.communicate() == ("", "")
    assert reader.returncode == 0
