"""Portfolio sorts month by month in pandas, with breakpoints in exact arithmetic."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pandas as pd

SPREAD = "high_minus_low"


def groups_of(values, is_in_subset, groups):
    sample = np.sort(values[is_in_subset].to_numpy())
    if not len(sample):
        return pd.Series(np.nan, values.index)
    if isinstance(groups, int):
        shares = [Fraction(cut, groups) for cut in range(1, groups)]
    else:
        shares = [Fraction(str(percentile)) / 100 for percentile in groups]
    numbers = pd.Series(1, values.index)
    for share in shares:
        position = (len(sample) - 1) * share
        low, high = (Fraction(str(sample[f(position)])) for f in (math.floor, math.ceil))
        numbers += values > float(low + (high - low) * (position % 1))
    return numbers


def assign(firms, sort):
    """Each firm's portfolio, or NaN."""
    rule = sort.get("breakpoints")
    subset = firms[rule["column"]].isin(rule["in"]) if rule else pd.Series(True, firms.index)
    if isinstance(sort["by"], str):
        return groups_of(firms[sort["by"]], subset, sort["groups"]).dropna().astype(str)
    (one, other), (its_groups, other_groups) = sort["by"], sort["groups"]
    first = groups_of(firms[one], subset, its_groups).dropna()
    names = {}
    for _, pool in first.groupby(first if sort.get("dependent") else first * 0):
        second = groups_of(firms[other][pool.index], subset[pool.index], other_groups).dropna()
        names |= {firm: f"{first[firm]},{group}" for firm, group in second.items()}
    return pd.Series(names, dtype=object)


def sort_by_loop(panel, sort):
    """`panel` has firm, month (a count) and ret. Gives the portfolios, and counts of notes."""
    by = np.atleast_1d(sort["by"]).tolist()
    groups = sort["groups"] if len(by) == 2 else [sort["groups"]]
    shape = [one if isinstance(one, int) else len(one) + 1 for one in groups]
    months = {month: rows.set_index("firm") for month, rows in panel.groupby("month")}
    rows, notes, drifted = {}, Counter(), {}
    for month in sorted(set(months) & {one + 1 for one in months}):
        firms = months[month - 1].dropna(subset=by)
        if firms.empty:
            continue
        portfolios = assign(firms, sort)
        earned = months[month].ret.reindex(portfolios.index).dropna()
        stakes = {"equal": pd.Series(1.0, earned.index)}
        if "weights" in sort:
            stakes["value"] = firms[sort["weights"]][earned.index].loc[lambda given: given > 0]
        for weighting, stake in stakes.items():
            for portfolio, held in stake.groupby(portfolios[stake.index]):
                weights, returns = held / held.sum(), earned[held.index]
                before = drifted.get((weighting, portfolio, month - 1))
                traded = np.nan if before is None else weights.sub(before, fill_value=0).abs().sum()
                rows[weighting, portfolio, month] = (len(held), weights @ returns, traded / 2)
                grown = weights * (1 + returns)
                if grown.sum() > 0:
                    drifted[weighting, portfolio, month] = grown / grown.sum()
            rows |= spreads(rows, weighting, month, shape)
        notes["sort_without_breakpoints"] += len(firms) - len(portfolios)
        notes["member_without_return"] += len(portfolios) - len(earned)
        notes["member_without_weight"] += len(earned) - len(stake)
        notes["empty_portfolio"] += math.prod(shape) - portfolios[stake.index].nunique()
    table = pd.DataFrame(list(rows.values()), columns=["n_firms", "simple_return", "turnover"])
    table.index = pd.MultiIndex.from_tuples(rows, names=["weighting", "portfolio", "month"])
    return table.sort_index(), +notes


def spreads(rows, weighting, month, shape):
    prefixes = [f"{first}," for first in range(1, shape[0] + 1)] if len(shape) == 2 else [""]
    found = {}
    for prefix in prefixes:
        high, low = (rows.get((weighting, f"{prefix}{end}", month)) for end in (shape[-1], 1))
        if high and low:
            found[prefix + SPREAD] = (high[0] + low[0], high[1] - low[1], high[2] + low[2])
    if len(shape) == 2 and len(found) == len(prefixes):
        counts, returns, turnovers = zip(*found.values(), strict=True)
        found[SPREAD] = (sum(counts), np.mean(returns), np.mean(turnovers))
    return {(weighting, name, month): values for name, values in found.items()}
