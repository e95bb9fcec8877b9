"""Ways of saving a frame of id, date, ret, size and value with firms across, or in many files."""

import pandas as pd
import pyreadstat
import rdata
from reading import write

VARIABLES = ["ret", "size", "value"]


def across(frame, values="ret"):
    return frame.pivot(index="date", columns="id", values=values).rename_axis(columns=None)


def _saved(name, save, values="ret"):
    def writer(frame, folder):
        save(across(frame, values), folder / name)
        return folder / name

    return writer


def _text(edit=str, change=lambda wide: wide, encoding="utf-8", **options):
    def writer(frame, folder):
        return write(folder, edit(change(across(frame)).to_csv(**options)), encoding=encoding)

    return writer


def _dated(spell):
    return lambda wide: wide.set_axis(wide.index.map(spell))


def _serial(day):
    return (day - pd.Timestamp("1899-12-30")).days


def _turned(spell="{:%Y-%m-%d}".format):
    return lambda wide: _dated(spell)(wide).T.rename_axis("Ticker", columns=None)


def _datastream_header(text):
    header, *rows = text.splitlines()
    firms = header.split(",")[1:]
    top = ["Start,2019-11-30", "End,2020-03-31", "Frequency,M"]
    top += [",".join(["Name", *(f"{firm} INC - TOT RETURN" for firm in firms), "#ERROR"])]
    top += [",".join(["Code", *(f"{firm}(RI)" for firm in firms), ""])]
    top += [",".join(["CURRENCY", *["U$"] * len(firms), ""])]
    return "\n".join([*top, *(f"{row},NA" for row in rows)]) + "\n"


def typed(pattern):
    """Every cell as text, as in a sheet that was pasted: decimal commas, and dates by `pattern`."""
    return lambda wide: wide.set_axis(wide.index.strftime(pattern)).map(
        lambda number: str(number).replace(".", ","), na_action="ignore"
    )


def _titled_sheet(change):
    def save(wide, path):
        with pd.ExcelWriter(path, engine="xlsxwriter") as book:
            change(wide).to_excel(book, sheet_name="Data", startrow=3)
            book.sheets["Data"].write_column(0, 0, ["Monthly returns", "Exported on 2020-06-01"])
            book.sheets["Data"].write(20, 0, "Source: us")

    return _saved("panel.xlsx", save)


def _plain(wide):
    return wide.add_prefix("F").reset_index()


ONE_VARIABLE = {
    "csv": _text(),
    "no corner": _text(index_label=""),
    "row numbers": _text(change=pd.DataFrame.reset_index),
    "semicolons": _text(sep=";", decimal=",", date_format="%d.%m.%Y", encoding="utf-16"),
    "quoted commas": _text(decimal=",", date_format="%m/%d/%Y"),
    "NA for empty": _text(na_rep="NA", sep="\t", date_format="%Y%m"),
    "titles": _text(lambda text: f"Returns, monthly\nExported,2020-06-01\n\n{text}\nSource: us\n"),
    "total": _text(lambda text: text + "Total,1.5,2.5,3.5,4.5\n"),
    "remarks": _text(change=lambda wide: wide.assign(Remarks="checked")),
    "short years": _text(date_format="%b-%y"),
    "serials": _text(change=_dated(_serial)),
    "newest first": _text(change=lambda wide: wide[::-1]),
    "datastream": _text(_datastream_header),
    "turned": _text(change=_turned()),
    "turned, with titles": _text(lambda text: f"Returns\n\n{text}The end\n", _turned(), sep=";"),
    "turned, with labels": _text(
        change=lambda wide: _turned("{:%b %Y}".format)(wide).reset_index().assign(Sector="Banks")
    ),
    "turned serials": _text(change=_turned(_serial)),
    "csv.gz": _saved("panel.csv.gz", pd.DataFrame.to_csv),
    "xlsx": _saved("panel.xlsx", lambda wide, path: wide.to_excel(path, startrow=2, startcol=1)),
    "xlsx turned": _saved("panel.xlsx", lambda wide, path: wide.T.to_excel(path)),
    "xlsx with titles": _titled_sheet(lambda wide: wide),
    "xlsx of text": _titled_sheet(typed("%d.%m.%Y")),
    "xlsx of text, turned": _titled_sheet(lambda wide: typed("%m/%d/%Y")(wide).T),
    "xlsx of short years": _titled_sheet(typed("%b-%y")),
    "xlsx of serials": _titled_sheet(_dated(_serial)),
    "parquet": _saved("panel.parquet", pd.DataFrame.to_parquet),
    "parquet turned": _saved("panel.parquet", lambda wide, path: _turned()(wide).to_parquet(path)),
    "feather": _saved("panel.feather", lambda wide, path: wide.reset_index().to_feather(path)),
}

# These formats have rules for names, so each firm's starts with F.
RENAMED = {
    "stata": _saved("panel.dta", lambda wide, path: _plain(wide).to_stata(path, write_index=False)),
    "sas": _saved("panel.xpt", lambda wide, path: pyreadstat.write_xport(_plain(wide), path)),
    "rds": _saved(
        "panel.rds",
        lambda wide, path: rdata.write_rds(
            path, _plain(wide).astype({"date": str}).astype({"date": object})
        ),
    ),
}


def yfinance(frame, values=VARIABLES):
    wide = frame.pivot(index="date", columns="id", values=values)
    return wide.rename_axis(index="Date", columns=["Price", "Ticker"])


def _two_rows(name, save):
    def writer(frame, folder):
        save(yfinance(frame), folder / name)
        return folder / name

    return writer


def _by_ticker(wide):
    return wide.swaplevel(axis=1).sort_index(axis=1)


def save_sheets(path, sheets, **options):
    with pd.ExcelWriter(path, engine="xlsxwriter", **options) as book:
        pd.DataFrame({"Read me": ["Exported on", "2020-06-01"]}).to_excel(book, sheet_name="Notes")
        for name, wide in sheets.items():
            wide.to_excel(book, sheet_name=name)
    return path


def _sheets(frame, folder):
    """No two sheets have their firms and dates in one order."""
    ret, size, value = (across(frame, name) for name in VARIABLES)
    sheets = {"ret": ret, "size": size.iloc[::-1, ::-1], "value": value.T}
    return save_sheets(folder / "panel.xlsx", sheets)


def _one_for_each_firm(suffix, save):
    def writer(frame, folder):
        (folder / "firms").mkdir()
        for firm, rows in frame.groupby("id"):
            save(rows, folder / "firms" / f"{firm}{suffix}")
        return folder / "firms"

    return writer


def _without_id(method, **options):
    return lambda rows, path: getattr(rows.drop(columns="id"), method)(path, **options)


SEVERAL_VARIABLES = {
    "yfinance": _two_rows("panel.csv", pd.DataFrame.to_csv),
    "yfinance by ticker": _two_rows("panel.csv", lambda wide, path: _by_ticker(wide).to_csv(path)),
    "no corners": _two_rows(
        "panel.csv", lambda wide, path: wide.rename_axis(columns=[None, None]).to_csv(path)
    ),
    "merged variables": _two_rows("panel.xlsx", pd.DataFrame.to_excel),
    "merged firms": _two_rows("panel.xlsx", lambda wide, path: _by_ticker(wide).to_excel(path)),
    "yfinance parquet": _two_rows("panel.parquet", pd.DataFrame.to_parquet),
    "yfinance turned": _two_rows("panel.csv", lambda wide, path: wide.T.to_csv(path)),
    "sheets": _sheets,
    "csv for each firm": _one_for_each_firm(".csv.gz", _without_id("to_csv", index=False)),
    "xlsx for each firm": _one_for_each_firm(".xlsx", _without_id("to_excel", index=False)),
    "parquet for each firm": _one_for_each_firm(".parquet", _without_id("to_parquet", index=False)),
    "yfinance for each firm": _one_for_each_firm(".csv", lambda f, path: yfinance(f).to_csv(path)),
}
