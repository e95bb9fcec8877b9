"""The method, written the slow and obvious way. It shares no code with the product."""

import numpy as np
import pandas as pd
from scipy.stats import norm

from messy_panels import month_number


def scored(panel, study):
    """Indexed by (firm, t): r, and for each characteristic its raw value, `u_` and `c_` columns."""
    rows = panel.assign(t=month_number(panel.date)).set_index(["firm", "t"]).sort_index()
    rows["r"] = np.log1p(rows.ret) if study.get("log_returns", True) else rows.ret
    method = study.get("score_method", "midrank")
    for name in study["characteristics"]:
        by_month = rows[name].groupby("t")
        rank = by_month.rank(method="max") if method == "ecdf" else by_month.rank() - 0.5
        u = rows[f"u_{name}"] = rank / by_month.transform("count")
        choices = {"uniform": u - 0.5, "none": rows[name]}
        rows[f"c_{name}"] = choices.get(method, np.clip(norm.ppf(u), -3, 3))
    return rows


def observations(panel, study, specification):
    """A specification's rows (firm, t, r, regressors, ranks, stake), and its regressors' names."""
    given = study.get("specifications", {}).get(specification, {})
    names = given.get("characteristics", study["characteristics"])
    rows = scored(panel, study).assign(is_there=True)

    def back(months):
        firm, t = (rows.index.get_level_values(level) for level in ("firm", "t"))
        return rows.reindex(pd.MultiIndex.from_arrays([firm, t - months])).set_axis(rows.index)

    lag = 0 if given.get("timing") == "synchronous" else 1
    now, before, at_sort = back(lag), back(lag + 1), back(1)
    level = before if given.get("identity") == "second" else now
    regressors = {f"beta_{name}": level[f"c_{name}"] for name in names}
    if given.get("changes", True):
        regressors |= {f"eta_{name}": now[f"c_{name}"] - before[f"c_{name}"] for name in names}
    regressors = pd.DataFrame(regressors)
    if study.get("missing_scores") == "zero" or given.get("entry") == "dynamic":
        regressors = regressors.fillna(0)[now.is_there.notna() & before.is_there.notna()]
    result = regressors.assign(r=rows.r).dropna()
    weights = study.get("portfolio_weights")
    result = result.join(at_sort[[f"u_{name}" for name in names]])
    result["stake"] = at_sort[weights] if weights else 1.0
    return result.reset_index(), list(regressors.columns)


def window(rows, months, end):
    return rows[(rows.t > end - months) & (rows.t <= end)]


def demeaned(rows, columns):
    return rows[columns] - rows.groupby("firm")[columns].transform("mean")


def within_slopes(rows, terms):
    return np.linalg.lstsq(demeaned(rows, terms), demeaned(rows, ["r"]).r, rcond=None)[0]


def jackknife_parts(rows, months, end):
    """(weight, rows) of the whole window and of its halves."""
    is_later = rows.t > end - months // 2
    return [(2, rows), (-0.5, rows[~is_later]), (-0.5, rows[is_later])]


def slopes(rows, terms, estimator, months, end):
    parts = jackknife_parts(rows, months, end) if estimator == "jackknife" else [(1, rows)]
    return sum(weight * within_slopes(part, terms) for weight, part in parts)


def monthly_spreads(rows, sort, fraction, columns):
    """High-leg mean less low-leg mean, in each month that has both legs."""
    spreads = {}
    for t, month in rows[rows.stake > 0].groupby("t"):
        high, low = month[month[f"u_{sort}"] > 1 - fraction], month[month[f"u_{sort}"] <= fraction]
        if len(high) and len(low):
            means = [np.average(leg[columns], weights=leg.stake, axis=0) for leg in (high, low)]
            spreads[t] = means[0] - means[1]
    return pd.DataFrame.from_dict(spreads, orient="index", columns=columns)


def newey_west(series):
    """The standard error of the mean of a series that is indexed by month number."""
    n, deviation = len(series), series - series.mean()
    lags = int(4 * (n / 100) ** (2 / 9))
    total = sum(
        max(0, 1 - abs(s - t) / (lags + 1)) * deviation[s] * deviation[t]
        for s in series.index
        for t in series.index
    )
    return np.sqrt(total / (n * (n - 1)))
