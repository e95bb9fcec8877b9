"""Reduce rows to sums: one month, one window's firm means, or one block of firms at a time.

Each reduction is a pure function of one group's rows, so that Spark can run it on its executors.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.firm_blocks import FirmBlock, month_dummy_cross
from chardemand.estimation.moments import moments_of
from chardemand.estimation.sorts import correlate, leg_members, leg_weights, legs, sort_correlations
from chardemand.steps.arrow import COUNT, INT, NUMBER, NUMBERS, as_matrix
from chardemand.steps.engine import (
    Groups,
    Relation,
    Row,
    Sums,
    collect,
    map_groups,
    subset,
    sum_groups,
)
from chardemand.study import Design, Study, halves

_WINDOW_KEY = {"specification_key": INT, "window_months": INT, "end_index": INT}
MONTHLY_SUMS = pa.schema(
    {"specification_key": INT, "month_index": INT, "n_obs": COUNT}
    | dict.fromkeys(("means", "cross_products", "coverage"), NUMBERS)
    | dict.fromkeys(("legs", "leg_scales", "spreads", "limits", "correlations"), NUMBERS)
)
WINDOW_SUMS = pa.schema(
    _WINDOW_KEY | {"n_firms": COUNT, "return_std_dev": NUMBER, "cross_products": NUMBERS}
)
TWO_WAY_SUMS = pa.schema(_WINDOW_KEY | {"cross_products": NUMBERS})

_BLOCK_CELLS = 4_000_000
_MIN_BLOCK_FIRMS = 256


def monthly_sums(session: Any, study: Study, observations: Relation) -> Any:
    jobs = []
    for design in study.designs:
        columns = ["month_index", "firm_key", "leg_weight", "outcome", *design.regressor_columns]
        columns += design.observed_columns + ([] if design.sorts_on_levels else design.sort_columns)
        rows = subset(observations, f"specification_key = {design.key}", *columns)
        reduce = partial(_reduce_month, design, study.settings.sort_fraction)
        jobs.append((Groups(rows, ("month_index", "firm_key")), reduce))
    return map_groups(session, jobs, MONTHLY_SUMS)


def _reduce_month(design: Design, fraction: float, group: pa.Table) -> Row:
    n_sorts = len(design.characteristics)
    edges = np.cumsum([3, 1 + len(design.terms), len(design.observed_columns)])
    keys, rows, observed, quantiles = np.hsplit(as_matrix(group), edges)
    stakes, moments, levels = keys[:, 2], moments_of(rows), slice(1, 1 + n_sorts)
    if design.sorts_on_levels:
        quantiles, squares = rows[:, levels], np.diag(moments.cross)
        correlations, deviations = correlate(
            moments.cross[levels, 1:], squares[levels], squares[1:], moments.n
        )
    else:
        correlations, deviations = sort_correlations(rows[:, 1:], quantiles)
    limits = correlations * deviations
    if design.is_second_identity:
        # The large-N lemma speaks of c(t), which here is the level plus the change.
        correlations, _ = sort_correlations(rows[:, levels] + rows[:, 1 + n_sorts :], quantiles)
    members = leg_members(quantiles, fraction)
    leg_results, scales = legs(members, stakes, rows[:, 0])
    return {
        "specification_key": design.key,
        "month_index": int(keys[0, 0]),
        "n_obs": moments.n,
        "means": moments.mean,
        "cross_products": moments.cross.ravel(),
        "coverage": observed.mean(axis=0) if observed.size else np.ones(n_sorts),
        "legs": leg_results.ravel(),
        "leg_scales": scales.ravel(),
        "spreads": (leg_weights(members, stakes, scales).T @ rows).ravel(),
        "limits": limits.ravel(),
        "correlations": correlations[:, :n_sorts].ravel(),
    }


def window_ends(windows: Relation) -> dict[int, dict[int, range]]:
    """By specification key and window length, the months in which a window ends."""
    spans = collect(windows.select("specification_key", "window_months", "end_index"))
    spans = spans.group_by(["specification_key", "window_months"]).aggregate(
        [("end_index", "min"), ("end_index", "max")]
    )
    ends: dict[int, dict[int, range]] = {}
    for row in spans.sort_by("window_months").to_pylist():
        months = range(row["end_index_min"], row["end_index_max"] + 1)
        ends.setdefault(row["specification_key"], {})[row["window_months"]] = months
    return ends


def calendar_of(ends: dict[int, range]) -> range:
    """A specification's months, from its first observed one to its last."""
    length, months = next(iter(ends.items()))
    return range(months.start - length + 1, months.stop)


def window_sums(session: Any, study: Study, windows: Relation, firm_means: Relation) -> Any:
    jobs, all_ends = [], window_ends(windows)
    for design in study.designs:
        ends = all_ends[design.key]
        half_lengths = {half for one in ends if study.has_jackknife(one) for half in halves(one)}
        for length in sorted({*ends, *half_lengths}):
            columns = ["end_index", "firm_key", "n_obs", "outcome", *design.regressor_columns]
            where = (
                f"specification_key = {design.key} and window_months = {length}"
                f" and end_index >= {calendar_of(ends).start + length - 1}"
            )
            groups = Groups(subset(firm_means, where, *columns), ("end_index", "firm_key"))
            jobs.append((groups, partial(_reduce_window, design, length)))
    return map_groups(session, jobs, WINDOW_SUMS)


def _reduce_window(design: Design, length: int, group: pa.Table) -> Row:
    matrix = as_matrix(group)
    counts, means = matrix[:, 2], matrix[:, 3:]
    return {
        "specification_key": design.key,
        "window_months": length,
        "end_index": int(matrix[0, 0]),
        "n_firms": len(means),
        "return_std_dev": means[:, 0].std(),
        "cross_products": moments_of(means, counts).cross.ravel(),
    }


def firm_block(cells_per_firm: int) -> str:
    """The SQL of a column `block`, which cuts the firms into groups that fit in memory."""
    n_firms = max(_MIN_BLOCK_FIRMS, _BLOCK_CELLS // cells_per_firm)
    return f"cast(floor(firm_key / {n_firms}) as int) as block"


def sum_firm_blocks(
    observations: Relation, design: Design, calendar: range, function: Callable[[FirmBlock], Sums]
) -> Sums:
    """Add up what `function` gives for each block of a specification's firms."""
    rows = subset(
        observations,
        f"specification_key = {design.key}",
        firm_block(len(calendar) * (1 + len(design.terms))),
        *("firm_key", "month_index", "outcome", *design.regressor_columns),
    )
    return sum_groups(Groups(rows, ("block",)), partial(_reduce_block, function, calendar))


def _reduce_block(function: Callable[[FirmBlock], Sums], calendar: range, group: pa.Table) -> Sums:
    matrix = as_matrix(group)
    return function(FirmBlock.from_rows(matrix[:, 1], matrix[:, 2], matrix[:, 3:], calendar))


def two_way_sums(study: Study, windows: Relation, observations: Relation) -> pa.Table:
    if "two_way" not in study.settings.estimators:
        return TWO_WAY_SUMS.empty_table()
    rows, all_ends = [], window_ends(windows)
    for design in study.designs:
        ends = all_ends[design.key]
        sums = sum_firm_blocks(observations, design, calendar_of(ends), partial(_dummy_sums, ends))
        rows += [
            dict(zip(TWO_WAY_SUMS.names, (design.key, *window, cross.ravel()), strict=True))
            for window, cross in sums.items()
        ]
    return pa.Table.from_pylist(rows, TWO_WAY_SUMS)


def _dummy_sums(ends: dict[int, range], block: FirmBlock) -> Sums:
    return {
        (length, end): month_dummy_cross(*block.window(length, end))
        for length, months in ends.items()
        for end in months
    }
