"""Portfolio sorts month by month in pandas, with breakpoints in exact arithmetic."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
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
    numbers, raw = 1, values.to_numpy()
    for share in shares:
        position = (len(sample) - 1) * share
        low, high = (Fraction(str(sample[f(position)])) for f in (math.floor, math.ceil))
        numbers += raw > float(low + (high - low) * (position % 1))
    return pd.Series(numbers, values.index)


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
        firsts = pool.to_dict()
        names |= {firm: f"{firsts[firm]},{group}" for firm, group in second.items()}
    return pd.Series(names, dtype=object)


@dataclass
class Sorted:
    returns: pd.DataFrame
    holdings: pd.DataFrame
    notes: Counter


def sort_by_loop(panel, sort):
    """`panel` has firm, month (a count from a January) and ret, and may have cost and is_scored."""
    panel = panel.assign(cost=panel.get("cost", np.nan), is_scored=panel.get("is_scored", True))
    by = np.atleast_1d(sort["by"]).tolist()
    groups = sort["groups"] if len(by) == 2 else [sort["groups"]]
    shape = [one if isinstance(one, int) else len(one) + 1 for one in groups]
    months = {month: rows.set_index("firm") for month, rows in panel.groupby("month")}
    n_cohorts, once_a_year = sort.get("holding_months", 1), sort.get("rebalance_month")
    cohorts, held, rows, drifted, notes = {}, {}, {}, {}, Counter()
    for month in range(min(months) + 1, max(months) + 2):
        last, is_over = months[month - 1], month in months
        firms, note = last[last.is_scored].dropna(subset=by), Counter()
        if len(firms) and once_a_year in (None, (month - 1) % 12 + 1):
            formed = assign(firms, sort)
            note["sort_without_breakpoints"] = len(firms) - len(formed)
            cohorts |= {month - 1: formed.to_dict()} if len(formed) else {}
        oldest = month - (12 if once_a_year else n_cohorts)
        live = [one for at, one in cohorts.items() if at >= oldest and len(cohorts) >= n_cohorts]

        earned = months[month].ret.dropna() if is_over else pd.Series(np.nan, last.index)
        stakes = {"equal": pd.Series(1.0, earned.index)}
        if "weights" in sort:
            stakes["value"] = last[sort["weights"]].reindex(earned.index).loc[lambda raw: raw > 0]
        costs = last.cost.where(last.cost.between(0, 1, "left"))
        usual_cost, n_held = costs[last.is_scored].median(), {}
        costs, earned = costs.dropna().to_dict(), earned.to_dict()
        for weighting, stake in stakes.items():
            portfolios = mean_of_cohorts(live, stake.to_dict())
            n_held[weighting] = sum(map(len, portfolios.values()))
            for portfolio, weights in portfolios.items():
                key, turnover, paid = (weighting, portfolio, month), np.nan, np.nan
                if before := drifted.get((weighting, portfolio, month - 1)):
                    trades = mix([weights, before], [1, -1]).items()
                    turnover = sum(abs(trade) for _, trade in trades) / 2
                    paid = sum(abs(trade) * costs.get(firm, usual_cost) for firm, trade in trades)
                gain = sum(weight * earned[firm] for firm, weight in weights.items())
                held[key], rows[key] = weights, (len(weights), gain, turnover, paid)
                grown = {firm: weight * (1 + earned[firm]) for firm, weight in weights.items()}
                if (total := sum(grown.values())) > 0:
                    drifted[key] = mix([grown], [1 / total])
            add_spreads(rows, held, weighting, month, shape)

        if is_over and (live or +note):
            # A firm that has left is counted once.
            listed = {*last.index, *months[month].index}
            members = {pair for one in live for pair in one.items() if pair[0] in listed}
            note["member_without_return"] = len(members) - n_held["equal"]
            note["member_without_weight"] = n_held["equal"] - n_held[weighting]
            note["empty_portfolio"] = math.prod(shape) - len(portfolios)
            notes += note

    names = ["weighting", "portfolio", "month"]
    table = pd.DataFrame(rows.values(), columns=["n_firms", "simple_return", "turnover", "paid"])
    table.index = pd.MultiIndex.from_tuples(rows, names=names)
    table["net_return"] = table.simple_return - table.pop("paid")
    positions = [(*key, *position) for key, weights in held.items() for position in weights.items()]
    holdings = pd.DataFrame(positions, columns=[*names, "firm_id", "weight"])
    holdings = holdings.set_index([*names, "firm_id"])
    return Sorted(table.dropna(subset="simple_return").sort_index(), holdings.sort_index(), notes)


def mean_of_cohorts(cohorts, stakes):
    """Each portfolio's weights: the mean over its cohorts that have a firm with a stake."""
    parts = defaultdict(list)
    for cohort in cohorts:
        members = defaultdict(dict)
        for firm, portfolio in cohort.items():
            if firm in stakes:
                members[portfolio][firm] = stakes[firm]
        for portfolio, held in members.items():
            parts[portfolio].append(mix([held], [1 / sum(held.values())]))
    return {portfolio: mix(its, [1 / len(its)] * len(its)) for portfolio, its in parts.items()}


def mix(portfolios, amounts):
    weights = defaultdict(float)
    for one, amount in zip(portfolios, amounts, strict=True):
        for firm, weight in one.items():
            weights[firm] += amount * weight
    return dict(weights)


def add_spreads(rows, held, weighting, month, shape):
    prefixes = [f"{first}," for first in range(1, shape[0] + 1)] if len(shape) == 2 else [""]
    found = []
    for prefix in prefixes:
        high, low, key = ((weighting, f"{prefix}{end}", month) for end in (shape[-1], 1, SPREAD))
        if high in rows and low in rows:
            rows[key] = np.add(rows[high], np.multiply(rows[low], [1, -1, 1, 1]))
            held[key] = mix([held[high], held[low]], [1, -1])
            found.append(key)
    if len(shape) == 2 and len(found) == len(prefixes):
        key = (weighting, SPREAD, month)
        rows[key] = np.sum([rows[one] for one in found], axis=0) / [1, *[len(found)] * 3]
        held[key] = mix([held[one] for one in found], [1 / len(found)] * len(found))
