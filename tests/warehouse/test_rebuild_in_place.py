"""What a rebuild keeps, and what it refuses."""

import os
import sqlite3
import stat

import duckdb
import pytest
from small_study import change, checksum, digest, names_in, python, query

from chardemand.errors import InputError
from chardemand.settings.paths import PROJECT
from chardemand.warehouse.connection import open_results
from chardemand.warehouse.tables import result_keys

USER_OBJECTS = """
    create schema mine;
    create type mood as enum ('bull', 'bear');
    create sequence ids start 5;
    create table mine.zones (id int primary key default nextval('ids'), view mood not null);
    create table mine.notes (id int references mine.zones (id), note text check (note != ''));
    insert into mine.zones (view) values ('bull'), ('bear');
    insert into mine.notes values (5, 'keep');
    create index by_note on mine.notes (note);
    create index by_term on coefficients (term);
    comment on table mine.notes is 'my notes';
    comment on column mine.notes.note is 'a note';
    create table mine.coefficients as select 7 as seven;
    create view etas as select * from coefficients where term = 'eta';
    create macro twice(x) as 2 * x;
    create macro fits_of(kind) as table select * from window_fits where estimator = kind;
"""
HOLD = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read")
print("open", flush=True)
for line in sys.stdin:
    print(connection.execute(line).fetchall(), flush=True)
"""


def holding(db, mode):
    client = python(HOLD, db, mode)
    assert client.stdout.readline() == "open\n"
    return client


def ask(client, sql):
    print(sql, file=client.stdin, flush=True)
    return client.stdout.readline().strip()


def crash_after(db, sql):
    with holding(db, "write") as client:
        assert ask(client, sql)
        client.kill()
    assert os.path.exists(f"{db}.wal")


def storage_version(db):
    return query(
        db, "select tags['storage_version'] from duckdb_databases() where path is not null"
    )


def test_every_mart_declares_its_key(built):
    marts = {
        file.stem
        for file in (PROJECT / "models" / "marts").rglob("*")
        if file.suffix in (".sql", ".py")
    }
    assert set(result_keys()) == marts == {name for (name,) in query(built, "show tables")}


@pytest.mark.parametrize("ballast", [0, 3_000_000], ids=["rewritten", "copied"])
def test_the_users_objects_survive(db, built, rebuild, ballast):
    # A file that is mostly the user's own is not worth compacting, and takes the other path.
    change(db, f"{USER_OBJECTS} create table ballast as select random() from range({ballast})")
    change(db, "delete from window_fits")
    rebuild(db)

    assert digest(db) == digest(built)
    assert query(db, "from mine.notes") == [(5, "keep")]
    assert query(db, "select twice(seven) from mine.coefficients") == [(14,)]
    assert query(db, "select distinct term from etas") == [("eta",)]
    assert query(db, "select distinct estimator from fits_of('within')") == [("within",)]
    assert query(db, "select index_name from duckdb_indexes() order by 1") == [
        ("by_note",),
        ("by_term",),
    ]
    assert ("my notes",) in query(db, "select comment from duckdb_tables()")
    assert ("a note",) in query(db, "select comment from duckdb_columns()")
    change(db, "insert into mine.zones (view) values ('bull'::mood)")
    assert query(db, "select max(id) from mine.zones") == [(7,)]
    for broken in ("(99, 'x')", "(5, '')"):
        with pytest.raises(duckdb.ConstraintException):
            change(db, f"insert into mine.notes values {broken}")
    assert storage_version(db) == [("v1.0.0+",)]
    assert names_in(db.parent) == [db.name]


def test_a_file_in_the_newest_format_becomes_readable_by_old_clients(tmp_path, rebuild):
    db = tmp_path / "own.duckdb"
    change(db, "create table own as select random() as x from range(500000)")
    rebuild(db)
    assert storage_version(db) == [("v1.0.0+",)]
    assert query(db, "select count(*) from own") == [(500000,)]


@pytest.mark.parametrize(
    "table",
    [
        "create table own as select id, id::variant as anything from range(1, 3) t(id)",
        """create table own (id int primary key, parent int references own (id));
        insert into own values (1, null); insert into own values (2, 1)""",
    ],
    ids=["new type", "foreign key to itself"],
)
def test_a_table_that_cannot_be_rewritten_survives_too(tmp_path, rebuild, table):
    db = tmp_path / "own.duckdb"
    change(db, table)
    rebuild(db)
    assert query(db, "select id from own order by id") == [(1,), (2,)]
    assert names_in(tmp_path) == [db.name]


def test_a_smaller_study_gives_the_space_back(db, rebuild):
    first_size = db.stat().st_size
    change(db, "create table chardemand_internal.big as select random() from range(9000000)")
    assert db.stat().st_size > 2 * first_size
    rebuild(db)
    assert db.stat().st_size < 1.5 * first_size


def test_the_link_and_the_permissions_stay(db, tmp_path, rebuild):
    link = tmp_path / "link.duckdb"
    link.symlink_to(db)
    db.chmod(0o640)
    old_file = db.stat().st_ino
    rebuild(link)
    assert link.is_symlink()
    assert db.stat().st_ino != old_file
    assert stat.S_IMODE(db.stat().st_mode) == 0o640


def test_a_connected_reader_keeps_its_run_until_it_reconnects(db, built, rebuild):
    change(db, "delete from window_fits")
    count = "select count(*) from window_fits"
    with holding(db, "read") as reader, duckdb.connect(db, read_only=True) as notebook:
        rebuild(db)
        assert ask(reader, count) == str(notebook.execute(count).fetchall()) == "[(0,)]"
        assert query(db, count) == query(built, count) != [(0,)]


def test_a_writer_is_named_and_left_alone(db, rebuild):
    with holding(db, "write") as writer:
        for action in (rebuild, digest):
            with pytest.raises(InputError, match=rf"held for writing by .*PID {writer.pid}"):
                action(db)
    with duckdb.connect(db), pytest.raises(InputError, match="by this Python process"):
        rebuild(db)
    assert names_in(db.parent) == [db.name]


def test_a_writer_cannot_get_in_during_a_build(db, rebuild):
    errors = []
    rebuild(db, listener=lambda event: errors.append(python(HOLD, db, "write").communicate()[1]))
    assert "Conflicting lock" in errors[0]


def test_a_file_that_appears_during_a_first_build_is_not_replaced(tmp_path, rebuild):
    db = tmp_path / "new.duckdb"
    with pytest.raises(InputError, match="during the build"):
        rebuild(db, listener=lambda event: change(db, "create table own as select 1"))
    change(db, "from own")


def test_a_second_build_is_refused_and_does_not_disturb_the_first(db, built, rebuild):
    def start_another(event):
        with pytest.raises(InputError, match="Another chardemand run"):
            rebuild(db)

    rebuild(db, listener=start_another)
    assert digest(db) == digest(built)
    assert names_in(db.parent) == [db.name]


def test_the_log_of_a_crashed_writer_is_saved(db, rebuild):
    crash_after(db, "create table own as select 42")
    with holding(db, "read"), pytest.raises(InputError, match=r"\.wal holds changes"):
        rebuild(db)
    rebuild(db)
    assert query(db, "from own") == [(42,)]
    assert names_in(db.parent) == [db.name]


def test_the_log_of_a_deleted_database_is_not_replayed(db, built, rebuild):
    crash_after(db, "delete from window_fits")
    db.unlink()
    rebuild(db)
    assert digest(db) == digest(built)
    assert names_in(db.parent) == [db.name]


def _sqlite(file):
    connection = sqlite3.connect(file)
    connection.execute("create table t (a)")
    connection.close()


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("panel.csv", lambda file: file.write_text("a,b\n1,2\n"), "not a DuckDB file"),
        ("empty.duckdb", lambda file: file.touch(), "not a DuckDB file"),
        ("other.db", _sqlite, "not a DuckDB file"),
        ("own.duckdb", lambda file: change(file, "create table Scores (a int)"), "holds `Scores`"),
    ],
)
def test_a_file_that_is_not_ours_is_left_untouched(tmp_path, rebuild, name, make, message):
    file = tmp_path / name
    make(file)
    before = checksum(file)
    with pytest.raises(InputError, match=message):
        rebuild(file)
    with pytest.raises(InputError, match=r"not a DuckDB file|holds no chardemand results"):
        digest(file)
    assert checksum(file) == before
    assert names_in(tmp_path) == [name]


def test_results_in_a_newer_format_are_refused(db, rebuild):
    change(db, "update study set value = '99' where setting = 'format_version'")
    for action in (rebuild, digest):
        with pytest.raises(InputError, match=r"format 99.*Upgrade"):
            action(db)


def test_a_bad_path_is_explained(tmp_path, rebuild):
    with pytest.raises(InputError, match="is a folder"):
        rebuild(tmp_path)
    with pytest.raises(InputError, match=r"folder .* does not exist"):
        rebuild(tmp_path / "absent" / "results.duckdb")
    with pytest.raises(InputError, match="does not exist"):
        digest(tmp_path / "absent.duckdb")
    assert names_in(tmp_path) == []


def test_a_reader_neither_writes_nor_downloads(db):
    with open_results(db) as connection:
        setting = connection.execute("select current_setting('autoinstall_known_extensions')")
        assert setting.fetchall() == [(False,)]
        with pytest.raises(duckdb.Error, match="read-only"):
            connection.execute("delete from study")
