"""The layouts of the usual data vendors. Names are in lower case."""

from dataclasses import dataclass

from chardemand.inputs.raw_table import RawTable, fold

CRSP_NUMBER_CODES = [-44, -55, -66, -77, -88, -99]
CRSP_LETTER_CODES = ["A", "B", "C", "D", "E", "P", "S", "T"]
CSMAR_A_SHARES = [1, 4, 16, 32, 64]  # Shanghai, Shenzhen, ChiNext, STAR and Beijing

_CRSP_RECORDS = (
    r"prc|altprc|openprc|shrout|vol|bid|ask|bidlo|askhi|spread|numtrd|cfac\w+|fac(pr|shr)|divamt|"
    r"dl(amt|pdt|prc|stcd|ret|retx)|[ve]wret[dx]|sprtrn|nwperm|acperm|accomp|shrflg|hsic\w+|"
    r"trtscd|nmsind|mmcnt|nsdinx|mve0|rf|shrenddt|nextdt|(altprc|dclr|rcrd|pay|nameend)dt|dlclrdt|"
    r"(ew|vw|tot|usd)(val|cnt)|spindx|capn|decret|sdevv|betav"
)


@dataclass(frozen=True)
class Layout:
    """A file has this layout if it holds the id, one of the dates and one of the `marks`."""

    name: str
    id_column: str
    dates: tuple[str, ...]
    marks: tuple[str, ...]
    returns: tuple[str, ...] = ()
    prices: tuple[str, ...] = ()  # under names that mean a price for this vendor only
    price_returns: tuple[str, ...] = ()  # returns without dividends
    records: str = ""  # a pattern for the columns that are bookkeeping, not characteristics
    market_values: tuple[str, ...] = ()
    has_prices: bool = True  # whether a price column can stand in for returns
    has_crsp_codes: bool = False
    includes_delisting: bool = False
    is_lagged: bool = False


# More specific layouts come first, since several share CRSP's permno and date.
LAYOUTS = (
    Layout(
        "Jensen-Kelly-Pedersen",
        "id",
        dates=("eom",),
        marks=("ret_exc_lead1m", "ret_exc", "excntry", "size_grp"),
        returns=("ret", "ret_exc", "ret_exc_lead1m"),
        records=(
            r"obs_main|exch_main|primary_sec|common|source_crsp|comp_\w+|crsp_\w+|adjfct|fx|shares|"
            r"bidask|ret_lag_dif|me_lag1|prc_(local|high|low)|tvol"
        ),
    ),
    Layout(
        "Gu-Kelly-Xiu",
        "permno",
        dates=("date",),
        marks=("mvel1",),
        returns=("ret",),
        records=_CRSP_RECORDS,
        has_prices=False,
        is_lagged=True,
    ),
    Layout(
        "CRSP CIZ",
        "permno",
        dates=("mthcaldt", "dlycaldt"),
        marks=("permno",),
        returns=("mthret", "dlyret", "mthretx", "dlyretx"),
        price_returns=("mthretx", "dlyretx"),
        records=(
            r"(mth|dly|disfac|nasd|hdr)\w+|\w+(dt|flg|divamt|seqnbr|permno|permco)|cusip9|"
            rf"del(dt|next)prc|{_CRSP_RECORDS}"
        ),
        market_values=("mthcap", "dlycap"),
        includes_delisting=True,
    ),
    Layout(
        "CRSP legacy",
        "permno",
        dates=("date", "caldt"),
        marks=("ret", "retx", "prc"),
        returns=("ret", "retx"),
        price_returns=("retx",),
        records=_CRSP_RECORDS,
        has_crsp_codes=True,
    ),
    Layout(
        "Open Source Asset Pricing",
        "permno",
        dates=("yyyymm",),
        marks=("permno",),
        has_prices=False,
    ),
    Layout(
        "Machine Learning for Factor Investing",
        "stock_id",
        dates=("date",),
        marks=("r1m_usd",),
        returns=("r1m_usd",),
    ),
    Layout(
        "CSMAR",
        "stkcd",
        dates=("trdmnt", "trddt"),
        marks=("stkcd",),
        returns=("mretwd", "dretwd", "mretnd", "dretnd"),
        price_returns=("mretnd", "dretnd"),
        records=(
            r"(opn|cls|capchg)dt|m?(opn|cls|hi|lo)prc|adjprc\w+|[md]n(shr|val)trd|[md]smv(osd|ttl)|"
            r"ndaytrd|trdsta|ah(shr|val)trd_[md]|dsmvtll|pre(close|cls)\w+|changeratio|"
            r"limit(up|down|status)"
        ),
        market_values=("msmvttl", "dsmvtll", "msmvosd", "dsmvosd"),
    ),
)
# For a wide file or a folder, once it is read as a long table.
RESHAPED_LAYOUTS = (
    Layout(
        "Yahoo Finance",
        "firm_id",
        dates=("date", "datetime"),
        marks=("open", "adj close"),
        records=r"open|high|low|(adj )?close|volume|dividends|stock splits|capital gains|repaired.",
    ),
    Layout(
        "Datastream",
        "firm_id",
        dates=("date",),
        marks=("ri", "p"),
        prices=("ri", "p"),
        records="ri|u?p",
    ),
)


def recognise(table: RawTable) -> Layout | None:
    names = set(map(fold, table.names))
    for layout in LAYOUTS + RESHAPED_LAYOUTS * table.is_reshaped:
        if layout.id_column in names and names & {*layout.dates} and names & {*layout.marks}:
            return layout
    return None


def first_present(table: RawTable, names: tuple[str, ...]) -> str | None:
    return next(filter(None, map(table.find, names)), None)
