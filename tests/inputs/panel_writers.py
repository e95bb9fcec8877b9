"""Ways of saving a frame of id, date, ret, size and value. Each writer returns the panel's path."""

import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet
import pyreadstat
import rdata
from rdata.conversion import convert_python_to_r_data, convert_python_to_r_object
from rdata.parser import RObject, RObjectInfo, RObjectType
from reading import write


def _saved(name, save):
    def writer(frame, folder):
        save(frame, folder / name)
        return folder / name

    return writer


def _csv(name="panel.csv", **options):
    return _saved(name, lambda frame, path: frame.to_csv(path, index=False, **options))


def _edited(edit, encoding="utf-8", **options):
    def writer(frame, folder):
        return write(folder, edit(frame.to_csv(index=False, **options)), encoding=encoding)

    return writer


def _changed(change, writer):
    return lambda frame, folder: writer(change(frame), folder)


def _dates(spell):
    return _changed(lambda frame: frame.assign(date=frame["date"].map(spell)), _csv())


def _numbers(column, spell, **options):
    def change(frame):
        return frame.assign(**{column: frame[column].map(spell, na_action="ignore")})

    return _changed(change, _csv(**options))


def _lines(change):
    return _edited(lambda text: "\n".join(change(text.splitlines())) + "\n")


def _vendor_zip(frame, path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("panel[DES][csv].txt", "id: the firm")
        archive.writestr("__MACOSX/._panel.csv", "\0")
        archive.writestr("panel.csv", frame.to_csv(index=False))


def _parts(suffix, save):
    def writer(frame, folder):
        for year, rows in frame.groupby(frame["date"].dt.year):
            save(rows, folder / f"part-{year}{suffix}")
        return folder / f"part-*{suffix}"

    return writer


def _partitioned(frame, path):
    frame.to_parquet(path, partition_cols=["id"], index=False)
    (path / "_SUCCESS").touch()


def _untidy_workbook(frame, path):
    with pd.ExcelWriter(path, engine="xlsxwriter") as book:
        pd.DataFrame({"Read me": ["Exported on", "2020-06-01"]}).to_excel(book, sheet_name="Notes")
        frame.to_excel(book, sheet_name="Data", index=False, startrow=3, startcol=1)
        book.sheets["Data"].write(0, 0, "Monthly returns")
        book.sheets["Data"].write_row(len(frame) + 5, 1, ["Total", "", 1.5, 2e7, 0.3])


def _workbook_1904(frame, path):
    options = {"options": {"date_1904": True}}
    with pd.ExcelWriter(path, engine="xlsxwriter", engine_kwargs=options) as book:
        frame.to_excel(book, index=False)


def _stata(unit):
    def save(frame, path):
        frame.to_stata(path, write_index=False, convert_dates={"date": unit}, version=118)

    return _saved("panel.dta", save)


def _as_days(frame):
    return frame.assign(date=frame["date"].dt.date)


def _r_attributes(**attributes):
    """R's linked list of named values."""
    if not attributes:
        return convert_python_to_r_object(None)
    (name, value), *rest = attributes.items()
    text = convert_python_to_r_object(np.array([name])).value[0]
    symbol = RObject(RObjectInfo(RObjectType.SYM, False, False, False, 0, 0), text, None, None)
    pair = (convert_python_to_r_object(np.array([value])), _r_attributes(**dict(rest)))
    return RObject(RObjectInfo(RObjectType.LIST, False, False, True, 0, 0), pair, None, symbol)


def _r_file(name, count, **attributes):
    """rdata writes no dates, so the column's class is put on by hand."""

    def save(frame, path):
        counted = frame.assign(id=frame["id"].astype("category"), date=count(frame["date"]))
        is_single = name.endswith(".rds")
        kind = "rds" if is_single else "rda"
        content = convert_python_to_r_data(
            counted if is_single else {"panel": counted, "n": np.array([1])}, file_type=kind
        )
        column = (content.object if is_single else content.object.value[0]).value[1]
        column.info.object = column.info.attributes = True
        column.attributes = _r_attributes(**attributes)
        rdata.unparser.unparse_file(path, content, file_type=kind)

    return _saved(name, save)


def _since_1970(dates, unit):
    return (dates - pd.Timestamp("1970")) / pd.Timedelta(1, unit)


def _month_starts(dates):
    return dates.dt.to_period("M").dt.start_time


def _arrow_types(frame, path):
    table = pa.Table.from_pandas(frame, preserve_index=False)
    kinds = [pa.dictionary(pa.int32(), pa.string()), pa.date64(), pa.float64()]
    columns = [table[at].cast(kind) for at, kind in enumerate(kinds)]
    columns += [table["size"].cast(pa.decimal128(12, 2)), table["value"].cast(pa.string())]
    pyarrow.parquet.write_table(pa.table(columns, names=table.column_names), path)


def _european(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


_parquet = _saved("panel.parquet", lambda frame, path: frame.to_parquet(path, index=False))
_workbook = _saved("panel.xlsx", lambda frame, path: frame.to_excel(path, index=False))

FORMATS = {
    "csv": _csv(),
    "tsv": _csv("panel.tsv", sep="\t"),
    "csv.gz": _csv("panel.csv.gz"),
    "csv.bz2": _csv("panel.csv.bz2"),
    "csv.xz": _csv("panel.csv.xz"),
    "tsv.zip": _csv("panel.tsv.zip", sep="\t"),
    "zip with a description": _saved("panel.zip", _vendor_zip),
    "text named xls": _csv("panel.XLS", sep="\t"),
    "csv glob": _parts(".csv", lambda rows, path: rows.to_csv(path, index=False)),
    "parquet": _parquet,
    "parquet with an index": _saved("p.pq", lambda f, p: f.set_index(["id", "date"]).to_parquet(p)),
    "parquet of other types": _saved("panel.parquet", _arrow_types),
    "parquet periods": _changed(lambda f: f.assign(date=f["date"].dt.to_period("M")), _parquet),
    "parquet in a time zone": _changed(
        lambda f: f.assign(date=_month_starts(f["date"]).dt.tz_localize("Asia/Shanghai")), _parquet
    ),
    "parquet glob": _parts(".parquet", lambda rows, path: rows.to_parquet(path)),
    "parquet folder": _saved("panel [1]", _partitioned),
    "feather": _saved("panel.feather", pyarrow.feather.write_feather),
    "xlsx": _workbook,
    "xlsx untidy": _saved("panel.xlsx", _untidy_workbook),
    "xlsx from 1904": _saved("panel.xlsx", _workbook_1904),
    "xlsx of text": _changed(lambda frame: frame.astype(str), _workbook),
    "stata months": _stata("tm"),
    "stata days": _stata("td"),
    "stata clock": _stata("tc"),
    "sas dates": _changed(_as_days, _saved("panel.sas7bdat", pyreadstat.write_sas7bdat)),
    "sas datetimes": _saved("panel.sas7bdat", pyreadstat.write_sas7bdat),
    "sas transport": _changed(_as_days, _saved("panel.xpt", pyreadstat.write_xport)),
    "RData": _r_file("panel.RData", lambda dates: _since_1970(dates, "D"), **{"class": "Date"}),
    "rds in a time zone": _r_file(
        "panel.rds",
        lambda dates: _since_1970(_month_starts(dates), "s") - 8 * 3600,
        **{"class": "POSIXct", "tzone": "Asia/Shanghai"},
    ),
    "rds yearmon": _r_file(
        "panel.rds", lambda dates: dates.dt.year + (dates.dt.month - 1) / 12, **{"class": "yearmon"}
    ),
}

TEXT_FORMS = {
    "byte-order mark": _csv(encoding="utf-8-sig"),
    "utf-16": _csv(encoding="utf-16", sep="\t"),
    "utf-16 unmarked": _csv(encoding="utf-16-be"),
    "cp1252": _edited(lambda text: "Société Générale\n" + text, "cp1252"),
    "gbk": _edited(lambda text: "月个股回报率文件\n" + text, "gbk"),
    "windows line ends": _csv(lineterminator="\r\n"),
    "mac line ends": _csv(lineterminator="\r"),
    "no last line end": _edited(str.rstrip),
    "dos end mark": _edited(lambda text: text + "\x1a"),
    "pipes": _csv(sep="|"),
    "aligned spaces": _edited(lambda text: text.replace(",", "    "), na_rep="."),
    "semicolons": _csv(sep=";"),
    "decimal commas": _csv(sep=";", decimal=","),
    "quoted decimal commas": _csv(decimal=","),
    "sep line": _edited(lambda text: "sep=;\n" + text, sep=";"),
    "all quoted": _csv(quoting=1),
    "spaces around quotes": _edited(lambda text: text.replace(",", " , "), quoting=1),
    "stray spaces": _edited(lambda text: text.replace(",", " ,  ")),
    "capitals": _lines(lambda lines: [lines[0].upper(), *lines[1:]]),
    "row numbers": _saved("panel.csv", lambda frame, path: frame.to_csv(path)),
    "separator after each row": _lines(lambda lines: [lines[0], *(f"{x}," for x in lines[1:])]),
    "titles": _edited(lambda text: "Returns, sizes, and so on\nExported,2020-06-01\n\n" + text),
    "labels": _lines(lambda lines: [lines[0], "Firm,Day,Return,Cap,B/M", ",,,USD,", *lines[1:]]),
    "empty rows": _lines(lambda lines: [*lines[:3], "", ",,,,", "  ", *lines[3:], ",,,,", ""]),
    "footer": _edited(lambda text: text + "Total,,1.5,2e7,0.3\n\nSource: CRSP, as of June\n"),
    "missing as NA": _csv(na_rep="NA"),
    "thousands": _numbers("size", "{:,.2f}".format),
    "thousands points": _numbers("size", _european, sep=";", decimal=","),
    "dollars": _numbers("size", "${:,.2f}".format),
    "percent signs": _numbers("ret", "{:.2%}".format),
    "brackets": _numbers("value", lambda x: f"({-x})" if x < 0 else str(x)),
    "year and month": _changed(
        lambda f: f.assign(year=f["date"].dt.year, month=f["date"].dt.month).drop(columns="date"),
        _csv(),
    ),
    "2020m1": _dates(lambda day: f"{day.year}m{day.month}"),
    "1/31/2020": _dates(lambda day: f"{day.month}/{day.day}/{day.year}"),
    "31JAN2020": _dates(lambda day: f"{day:%d%b%Y}".upper()),
    "excel serials": _dates(lambda day: (day - pd.Timestamp("1899-12-30")).days),
    **{
        pattern: _dates(lambda day, pattern=pattern: day.strftime(pattern))
        for pattern in (
            *("%Y%m%d", "%Y%m", "%Y-%m", "%b %Y", "%d.%m.%Y", "%Y/%m/%d", "%B %d, %Y", "%m/%Y"),
            *("01/%m/%Y", "%m/01/%Y", "%Y年%m月", "%Y-%m-%d 16:00:00", "%Y-%m-%dT23:30:00-05:00"),
            *("%m/%d/%Y 4:00 PM", "%d%b%Y:00:00:00"),
        )
    },
}
