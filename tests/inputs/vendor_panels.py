"""Small simulated panels with each vendor's columns and habits."""

import numpy as np
import pandas as pd

N_FIRMS, N_MONTHS = 12, 30


def base(seed=0, n_firms=N_FIRMS):
    """`ret` is the month's return and `lead` the next one's; a, b and c are honest signals."""
    random = np.random.default_rng(seed)
    months = pd.date_range("2018-01-31", periods=N_MONTHS, freq="ME")
    keys = pd.MultiIndex.from_product([range(10001, 10001 + n_firms), months])
    frame = keys.to_frame(index=False, name=["firm", "day"])
    frame["ret"] = random.normal(0, 0.08, len(frame)).round(6)
    frame["lead"] = frame.groupby("firm")["ret"].shift(-1)
    frame["price"] = (20 * (1 + frame["ret"]).groupby(frame["firm"]).cumprod()).round(4)
    frame["code"] = 1000 + frame["firm"] * 37 % 900
    for name in "abc":
        frame[name] = random.lognormal(size=len(frame)).round(5)
    return frame


def crsp_legacy(f):
    ret = f["ret"].astype(object).mask(f.index == 0, "C").mask(f.index == 1, -66.0)
    return {
        "PERMNO": f["firm"], "date": f["day"].dt.strftime("%Y%m%d"), "SICCD": f["code"],
        "PERMCO": f["firm"] + 500, "DLRET": None, "PRC": f["price"].mask(f.index == 2, -9.5),
        "VOL": f["a"], "RET": ret, "SHROUT": f["b"], "RETX": ret, "vwretd": f["day"].dt.month / 100,
        "EXCHCD": f["firm"] % 3 + 1, "HEXCD": f["firm"] % 2 + 1,
    }  # fmt: skip


def crsp_ciz(f):
    return {
        "PERMNO": f["firm"], "YYYYMM": f["day"].dt.strftime("%Y%m"), "MthCalDt": f["day"],
        "SICCD": f["code"], "MthPrc": f["price"], "MthCap": f["a"], "MthPrevCap": f["b"],
        "MthRet": f["ret"], "MthRetx": f["ret"], "DelRet": f["c"] / 100,
        "DelDtPrc": f["b"], "NASDIssuno": f.index % 7,
    }  # fmt: skip


def jensen_kelly_pedersen(f):
    return {
        "permno": f["firm"] + 1, "id": f["firm"], "date": f["day"], "eom": f["day"],
        "excntry": "USA", "obs_main": f.index % 2, "ff49": f["code"] % 49, "gics": f["code"],
        "ret": f["ret"], "ret_exc": f["ret"], "ret_exc_lead1m": f["lead"], "me_lead1m": f["c"],
        "be_me": f["a"].mask(f.index == 3, np.inf), "ret_12_1": f["b"],
    }  # fmt: skip


def open_source_asset_pricing(f):
    late = f["b"].where(f.index > 300)
    return {
        "permno": f["firm"], "yyyymm": f["day"].dt.strftime("%Y%m"), "BM": f["a"],
        "IndMom": late, "Price": -np.log(f["price"]), "Unborn": None,
    }  # fmt: skip


def gu_kelly_xiu(f):
    return {
        "permno": f["firm"], "DATE": f["day"].dt.strftime("%Y%m%d"), "mvel1": f["a"],
        "RET": f["ret"], "prc": f["price"], "SHROUT": f["c"], "retvol": f["b"],
        "sic2": f["code"] // 100,
    }  # fmt: skip


def factor_investing(f):
    return {
        "stock_id": f["firm"], "date": f["day"], "Mkt_Cap_12M_Usd": f["a"],
        "Return_On_Capital": f["b"], "R1M_Usd": f["lead"].mask(f.index == 5, 30.2),
        "R3M_Usd": f["c"], "R12M_Usd": f["c"],
    }  # fmt: skip


def csmar(f):
    return {
        "Stkcd": (f["firm"] - 10000).map("{:06}".format), "Trdmnt": f["day"].dt.strftime("%Y-%m"),
        "Opndt": f.index % 3 + 1, "Mclsprc": f["price"], "Msmvttl": f["a"], "Mretwd": f["ret"],
        "Mretnd": f["ret"], "Markettype": 2 ** (f["firm"] % 4),
    }  # fmt: skip


def csmar_daily(f):
    records = ["Dsmvosd", "PreClosePrice", "ChangeRatio", "LimitDown", "LimitUp", "LimitStatus"]
    return {
        "Stkcd": f["firm"], "Trddt": f["day"], "Dsmvtll": f["a"], "Dretwd": f["ret"],
        **dict.fromkeys(records, f["b"]),
    }  # fmt: skip


def _accounts(f, months_apart, **items):
    """Each report comes twice: the format for financial services has other numbers."""
    keys = {"gvkey": f["code"].map("{:06}".format), "datadate": f["day"].dt.strftime("%Y%m%d")}
    reports = pd.DataFrame({**keys, "indfmt": "INDL", "consol": "C", **items})
    reports = reports[f["day"].dt.month % months_apart == 0]
    return dict(
        pd.concat(
            [reports, reports.assign(indfmt="FS", **dict.fromkeys(items, 1))], ignore_index=True
        )
    )


def compustat_annual(f):
    return _accounts(
        f, 12, fyear=f["day"].dt.year, ceq=f["c"], at=f["a"] + f["c"], gp=f["b"], ret=0
    )


def compustat_quarterly(f):
    return _accounts(f, 3, fqtr=f["day"].dt.quarter, atq=f["a"] + f["c"], ibq=f["b"])


def link_table(f):
    """Each company also has an unresearched link to another's security."""
    firms = f.drop_duplicates("firm")
    links = pd.DataFrame({
        "gvkey": firms["code"].map("{:06}".format), "LINKPRIM": "P", "LINKTYPE": "LC",
        "LPERMNO": firms["firm"], "LINKDT": 19900101, "LINKENDDT": "E",
    })  # fmt: skip
    others = links.assign(LINKTYPE="LD", LPERMNO=np.roll(links["LPERMNO"], 1))
    return dict(pd.concat([links, others], ignore_index=True))


def save_factors(folder):
    months = pd.period_range("2017-01", periods=48, freq="M").strftime("%Y%m")
    percents = np.random.default_rng(0).normal(0, 3, (len(months), 4)).round(2)
    table = pd.DataFrame(percents, months, ["Mkt-RF", "SMB", "HML", "RF"])
    path = folder / "F-F_Research_Data_Factors.CSV"
    path.write_text(f"This file was created by simulation.\n\n{table.to_csv()}")
    return path


def save(vendor, folder, n_firms=N_FIRMS):
    path = folder / f"{vendor.__name__}.csv"
    header, *rows = pd.DataFrame(vendor(base(n_firms=n_firms))).to_csv(index=False).splitlines()
    if vendor is csmar:
        rows[:0] = [
            "证券代码,交易月份,月开盘日期,月收盘价,总市值,回报率,回报率,市场类型",
            "没有单位" + ",元" * 7,
        ]
    path.write_text("\n".join([header, *rows]) + "\n", encoding="gbk")
    return path
