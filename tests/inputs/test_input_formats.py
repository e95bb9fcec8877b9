"""One panel gives the same rows however it is saved."""

import datetime
import hashlib
import zipfile

import duckdb
import pandas as pd
import pyreadstat
import pytest
import python_calamine
import rdata
from panel_writers import FORMATS, TEXT_FORMS
from reading import clean_frame, content_of, read, refusal, write

from chardemand.inputs.formats import stata_sas, text_file

WRITERS = {**FORMATS, **TEXT_FORMS}


@pytest.mark.parametrize("form", WRITERS)
def test_every_form_gives_the_clean_rows(form, tmp_path):
    frame = clean_frame()
    assert read(WRITERS[form](frame, tmp_path)).content == content_of(frame)


@pytest.mark.parametrize("block_bytes", [7, 64, 301])
@pytest.mark.parametrize(
    "form", ["utf-16", "gbk", "windows line ends", "empty rows", "footer", "decimal commas"]
)
def test_the_rows_do_not_depend_on_where_blocks_end(form, block_bytes, tmp_path, monkeypatch):
    frame = clean_frame()
    whole = read(WRITERS[form](frame, tmp_path))
    monkeypatch.setattr(text_file, "BLOCK_BYTES", block_bytes)
    encoding = "gb18030" if form == "gbk" else None
    cut = read(tmp_path / "panel.csv", encoding=encoding, characteristics=["size", "value"])
    assert cut.table.equals(whole.table)
    assert cut.notes == whole.notes


@pytest.mark.parametrize(
    ("encoding", "firms", "column"),
    [
        ("cp1252", ["Nestlé", "Müller"], "Größe"),
        ("gbk", ["平安银行", "万科A"], "市值"),
        ("gbk", ["A", "B"], "市值"),
        ("cp950", ["台積電", "鴻海精密", "證券代碼"], "市值"),
        ("cp932", ["トヨタ自動車", "ソニー"], "時価総額"),
        ("cp1251", ["Газпром", "Сбербанк"], "Размер"),
    ],
)
def test_code_pages_are_told_apart(encoding, firms, column, tmp_path):
    frame = clean_frame(firms).rename(columns={"size": column})
    found = read(write(tmp_path, frame.to_csv(index=False), encoding=encoding))
    assert found.content == content_of(frame)
    assert found.study.value_columns[0] == column
    assert any(line.startswith("Guessed encoding") for line in found.study.source["guesses"])


def test_the_encoding_that_is_set_wins(tmp_path):
    frame = clean_frame(["Plzeň", "Třinec"])
    path = write(tmp_path, frame.to_csv(index=False), encoding="cp1250")
    assert read(path, encoding="cp1250").content == content_of(frame)
    assert "line 2, is not utf-8" in refusal(path, encoding="utf-8")
    assert "not a text encoding" in refusal(path, encoding="zlib")


def test_a_stray_byte_in_utf_8_is_not_taken_for_a_code_page(tmp_path):
    text = clean_frame(["Nestlé", "Müller", "Citroën"]).to_csv(index=False).encode()
    message = refusal(write(tmp_path, text.replace("ë".encode(), b"\xeb", 1)))
    assert "line 12" in message and "`encoding`" in message


def test_skipped_lines_are_counted_and_rows_keep_their_lines(tmp_path):
    text = (
        "My panel\n\nid,date,ret,x\nFirm,Day,Return,X\nA,202001,0.1,1\n\nB,202001,0.2,2\nThe end\n"
    )
    found = read(write(tmp_path, text))
    assert found.notes == {"title_lines": 1, "label_lines": 1, "footer_lines": 1}
    assert found["source_row"] == [5, 7]


def test_a_cell_may_span_lines(tmp_path, monkeypatch):
    monkeypatch.setattr(text_file, "BLOCK_BYTES", 16)
    text = 'id,date,ret,x,note\nA,202001,0.1,1,"one,\n\ntwo"\nB,202001,0.2,2,"5"" disk\nend"\n'
    found = read(write(tmp_path, text), characteristics=["x"])
    assert (found["source_row"], found["x"], found.notes) == ([2, 5], [1, 2], {})


def test_a_file_without_a_header_keeps_its_first_row(tmp_path):
    frame = clean_frame()
    path = write(tmp_path, frame.to_csv(index=False, header=False))
    found = read(path, return_column="column_3", characteristics=["column_4", "column_5"])
    assert found.content == content_of(frame)


def test_several_tables_in_one_file_need_sheet(tmp_path):
    one, other = clean_frame(seed=1), clean_frame(seed=2)
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        one.to_excel(book, sheet_name="old", index=False)
        other.to_excel(book, sheet_name="new", index=False)
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        archive.writestr("old.csv", one.to_csv(index=False))
        archive.writestr("new.csv", other.to_csv(index=False))
    as_text = [
        frame.astype({"date": str}).astype({"id": object, "date": object}) for frame in (one, other)
    ]
    rdata.write_rda(tmp_path / "two.rda", dict(zip(("old", "new"), as_text, strict=True)))

    for name, sheet in (("two.xlsx", "NEW"), ("two.zip", "new.csv"), ("two.rda", "new")):
        assert "Set `sheet`" in refusal(tmp_path / name)
        assert "`old" in refusal(tmp_path / name, sheet="newest")
        assert read(tmp_path / name, sheet=sheet).content == content_of(other)


def test_true_numbers_in_a_sheet_ignore_the_decimal_comma_of_its_text(tmp_path):
    frame = clean_frame(["A", "B"], 4).assign(value=[1.234, "2,5", "1.234,5", 7, *["0,1"] * 4])
    frame.to_excel(tmp_path / "panel.xlsx", index=False)
    assert read(tmp_path / "panel.xlsx")["value"][:4] == [1.234, 2.5, 1234.5, 7]


def test_a_workbook_is_parsed_once_for_both_models(tmp_path, monkeypatch):
    opened = []
    real = python_calamine.CalamineWorkbook

    class Counting:
        from_filelike = staticmethod(lambda file: opened.append(file) or real.from_filelike(file))

    monkeypatch.setattr(python_calamine, "CalamineWorkbook", Counting)
    read(FORMATS["xlsx"](clean_frame(), tmp_path))
    assert len(opened) == 1


@pytest.mark.parametrize("form", ["stata days", "sas dates", "sas transport"])
def test_stata_and_sas_files_stream_in_chunks(form, tmp_path, monkeypatch):
    monkeypatch.setattr(stata_sas, "_FIRST_ROWS", 10)
    frame = clean_frame()
    found = read(FORMATS[form](frame, tmp_path))
    assert found.content == content_of(frame)
    assert found["source_row"] == list(range(1, 21))


@pytest.mark.parametrize(
    ("display_format", "count", "expected"),
    [("%tm", 720, "2020-01-31"), ("%tmCCYY-NN", -1, "1959-12-31"), ("%tq", 240, "2020-03-31")],
)
def test_stata_periods_end_on_their_last_day(display_format, count, expected, tmp_path):
    frame = pd.DataFrame({"id": [1, 2], "t": count, "ret": [0.1, 0.2]})
    pyreadstat.write_dta(frame, tmp_path / "panel.dta", variable_format={"t": display_format})
    assert read(tmp_path / "panel.dta")["observed_on"][0] == datetime.date.fromisoformat(expected)


def test_the_files_of_a_glob_may_differ_in_order_case_and_type(tmp_path):
    write(tmp_path, "id,date,ret,x\nA,202001,0.1,1\n", "a.csv")
    write(tmp_path, "X,RET,Date,ID\n2.5,0.2,2020-02-29,A\n", "b.csv")
    found = read(tmp_path / "*.csv", characteristics=["x"])
    assert found.content == [("A", (2020, 1), 0.1, 1), ("A", (2020, 2), 0.2, 2.5)]
    assert len(set(found["source_row"])) == 2

    write(tmp_path, "id,date,ret,x\nA,202003,0.1,1\nA,202004,0.1,abc\n", "c.csv")
    assert "c.csv, line 3" in refusal(tmp_path / "*.csv", characteristics=["x"])
    write(tmp_path, "id,date,ret\nA,202003,0.1\n", "c.csv")
    assert "c.csv lacks `x`" in refusal(tmp_path / "*.csv", characteristics=["x"])


def test_the_checksum_is_the_files_sha_256(tmp_path):
    path = FORMATS["csv"](clean_frame(), tmp_path)
    assert read(path).study.source["checksum"] == hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.mark.parametrize(
    ("created", "named"),
    [
        ("panel", "PANEL"),
        ('raw."my panel"', "raw.my panel"),
        ('raw."a.b"', 'raw."a.b"'),
        ('"x""; drop table kept; --"', 'x"; drop table kept; --'),
    ],
)
def test_panel_table_reads_a_table_of_any_name(created, named):
    frame = clean_frame()
    with duckdb.connect() as session:
        session.execute(f"create schema raw; create table {created} as from frame")
        before = read(session=session, panel_table=named)
        session.execute(f"update {created} set ret = 0")
        after = read(session=session, panel_table=named)
    assert before.content == content_of(frame)
    assert before.study.source["checksum"] != after.study.source["checksum"]


def test_panel_table_leaves_the_optimizer_as_it_found_it():
    frame = clean_frame()
    with duckdb.connect(config={"disabled_optimizers": "join_order"}) as session:
        session.execute("create table stored as from frame")
        # The view has rows only where DuckDB may order its joins.
        session.execute(
            "create view panel as from stored where current_setting('disabled_optimizers') = ''"
        )
        assert read(session=session, panel_table="panel").content == content_of(frame)
        assert session.sql("from panel").fetchall() == []


def test_panel_table_is_never_taken_for_a_file(tmp_path):
    path = FORMATS["csv"](clean_frame(), tmp_path)
    with duckdb.connect() as session:
        assert "has no table" in refusal(session=session, panel_table=str(path))


def test_spark_is_refused_anything_but_parquet(tmp_path):
    session = type("SparkSession", (), {"__module__": "pyspark.sql.session"})()
    message = refusal(FORMATS["csv"](clean_frame(), tmp_path), session=session)
    assert "Spark reads Parquet" in message


@pytest.mark.parametrize("form", ["csv.gz", "tsv.zip", "parquet", "feather", "xlsx", "RData"])
def test_a_file_cut_short_is_refused(form, tmp_path):
    path = FORMATS[form](clean_frame(), tmp_path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert f"Cannot read {path}" in refusal(path)


@pytest.mark.parametrize("form", ["stata days", "sas dates"])
def test_a_stata_or_sas_file_cut_short_is_refused(form, tmp_path):
    path = FORMATS[form](clean_frame(n_months=200), tmp_path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    assert f"Cannot read {path}" in refusal(path)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "is empty"),
        (b"\n\n", "is empty"),
        (b"id,date,ret,x\n", "no rows"),
        (b"<html><body>Please log in</body></html>", "no rows"),
        (bytes(200), "not text"),
    ],
)
def test_a_file_that_holds_no_table_is_refused(content, expected, tmp_path):
    assert expected in refusal(write(tmp_path, content))


def test_a_path_that_holds_no_rows_is_refused(tmp_path):
    assert "There is no file" in refusal(tmp_path / "panel.csv")
    assert "holds no Parquet or CSV" in refusal(tmp_path)
    assert "no rows" in refusal(FORMATS["parquet"](clean_frame()[:0], tmp_path))
