"""Rebuilds under a live reader leave nothing mixed, nothing stale and no growth."""

import json

import pytest
from chardemand.warehouse.dbt_process import run_dbt
from small_study import LARGE, SMALL, change, digest, names_in, python, query

import chardemand
from chardemand.warehouse import build

# Each connection asks four tables, one at a time, which study they belong to.
READER = """
import json, select, sys, duckdb
QUERIES = [
    "select json_array_length(value) from study where setting = 'windows'",
    "select count(distinct window_months) from coefficients",
    "select count(distinct specification) from anomaly_summary",
    "select 1 + least(count(*), 1) from monthly_demands",
]
seen, is_last = [], False
while not is_last:
    is_last = bool(select.select([sys.stdin], [], [], float(sys.argv[2]))[0])
    with duckdb.connect(sys.argv[1], read_only=True) as connection:
        answers = [connection.execute(query).fetchall()[0][0] for query in QUERIES]
    if not seen or answers != seen[-1]:
        seen.append(answers)
        print(json.dumps(answers), flush=True)
"""
OF_SMALL, OF_LARGE = [1] * 4, [2] * 4


@pytest.fixture
def dbt_in_this_process(monkeypatch):
    """The real models, without the seconds that a new process spends on imports."""

    def launch(request, folder, listener):
        run_dbt(request.write(folder), listener)

    monkeypatch.setattr(build, "launch_dbt", launch)


def row_counts(db):
    return {name: n_rows for name, (n_rows, _) in digest(db).items()}


@pytest.mark.usefixtures("dbt_in_this_process")
def test_ten_rebuilds_under_a_reader(db, built, panel_file, tmp_path):
    fresh = chardemand.run(panel_file, db=tmp_path / "fresh.duckdb", **SMALL).db
    assert row_counts(fresh)["monthly_demands"] == 0 < row_counts(built)["monthly_demands"]
    first_size = db.stat().st_size
    change(db, "create view own as select count(*) from coefficients")

    def rebuild(number):
        settings, alike = (SMALL, fresh) if number % 2 else (LARGE, built)
        chardemand.run(panel_file, db=db, **settings)
        assert row_counts(db) == row_counts(alike)
        assert query(db, "from own") == [(row_counts(alike)["coefficients"],)]
        assert db.stat().st_size <= 2 * first_size

    with python(READER, db, 0.1) as reader:
        assert json.loads(reader.stdout.readline()) == OF_LARGE
        for number, expected in enumerate([OF_SMALL, OF_LARGE, OF_SMALL], start=1):
            rebuild(number)
            assert json.loads(reader.stdout.readline()) == expected
        assert reader.communicate() == ("", "")
    assert reader.returncode == 0

    for number in range(4, 11):
        rebuild(number)
    assert names_in(db.parent) == [db.name]


def test_a_reader_that_reconnects_without_pause_never_fails(db, rebuild):
    with python(READER, db, 0) as reader:
        assert json.loads(reader.stdout.readline()) == OF_LARGE
        for _ in range(3):
            rebuild(db)
        assert reader.communicate() == ("", "")
    assert reader.returncode == 0
