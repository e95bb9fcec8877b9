"""Each window's fixed effects: their distribution, and Λ, their spread between each sort's legs."""

from collections.abc import Iterator
from functools import partial, reduce
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array
from chardemand.estimation.sorts import Holdings, form_legs
from chardemand.estimators import EFFECT_ESTIMATORS
from chardemand.steps.arrow import INT, NUMBERS, TEXT, batch, numbers
from chardemand.steps.engine import Job, Relation, run_jobs, slices_of, subset
from chardemand.steps.long_short import sort_quantiles
from chardemand.steps.window_reading import (
    BY_MONTH_AND_LENGTH,
    by_month_and_length,
    count_firms,
    most_firms,
    window_ends,
)
from chardemand.study import Design, Study

_PERCENTS = (10, 25, 50, 75, 90)
_DISTRIBUTION = numbers(*(f"p{percent}" for percent in _PERCENTS), "std_dev")
EFFECT_STATISTICS = pa.schema(
    dict.fromkeys(("specification_key", "window_months", "end_index"), INT)
    | {"estimator": TEXT, "effect_totals": NUMBERS}
    | _DISTRIBUTION
)


def effect_statistics(
    session: Any,
    study: Study,
    windows: Relation,
    firms: Relation,
    observations: Relation,
    fixed_effects: Relation,
) -> Any:
    all_ends, n_firms, jobs = window_ends(windows), count_firms(firms), []
    names = [name for name in EFFECT_ESTIMATORS if name in study.settings.estimators]
    for design in study.designs:
        if not (names and (ends := all_ends.get(design.key))):
            continue
        of_sorts = ["case when outcome is null then 0 else leg_weight end as leg_weight"]
        of_sorts += design.sort_columns
        of_effects = [f"alpha_{name}" for name in names]
        width = max(len(of_sorts), len(of_effects))
        sources = [
            (observations, ["month_index", "0 as window_months", "firm_key", *of_sorts]),
            (fixed_effects, ["end_index", "window_months", "firm_key", *of_effects]),
        ]
        # The two kinds of row share one stream, so the narrower is filled out.
        padded = (
            subset(
                rows, f"specification_key = {design.key}", *(columns + _zeros(width))[: 3 + width]
            )
            for rows, columns in sources
        )
        length = min(ends)
        months = range(ends[length].start - length + 1, ends[length].stop)
        work = partial(_statistics, study, design, names, n_firms, months, ends)
        slices = slices_of(months, most_firms(windows, design) * (1 + len(ends)), 3 + width)
        rows = reduce(lambda one, other: one.union(other), padded)
        jobs.append(Job(rows, BY_MONTH_AND_LENGTH, work, is_sequential=True, slices=slices))
    return run_jobs(session, jobs, EFFECT_STATISTICS)


def _zeros(count: int) -> list[str]:
    return [f"0e0 as filler_{position}" for position in range(count)]


def _statistics(
    study: Study,
    design: Design,
    estimators: list[str],
    n_firms: int,
    months: range,
    ends: dict[int, range],
    groups: Iterator[pa.Table],
) -> Iterator[pa.RecordBatch]:
    """`effect_totals` are each sort's spread, summed over the window's months."""
    settings, n_sorts, found = study.settings, len(design.characteristics), []
    holdings = {length: Holdings(length, n_firms, n_sorts) for length in ends}
    for month, cells in by_month_and_length(groups, months, 2 + n_sorts + len(estimators)):
        firms, weights, quantiles = cells[0][:, 0], cells[0][:, 1], cells[0][:, 2 : 2 + n_sorts]
        legs = form_legs(
            sort_quantiles(design, settings, quantiles), weights, settings.sort_fraction
        )
        for length, held in holdings.items():
            held.add(firms.astype(np.intp), legs)
            if month in ends[length]:
                places, effects = cells[length][:, 0], cells[length][:, 1 : 1 + len(estimators)].T
                totals = effects @ held.totals[places.astype(np.intp)]
                by_estimator = zip(estimators, totals, *_distributions(effects), strict=True)
                found += [(length, month, *one) for one in by_estimator]
    lengths, last_months, names, all_totals, *figures = zip(*found, strict=True)
    yield batch(
        EFFECT_STATISTICS,
        specification_key=design.key,
        window_months=lengths,
        end_index=last_months,
        estimator=names,
        effect_totals=pa.array(all_totals, NUMBERS),
        **dict(zip(_DISTRIBUTION, figures, strict=True)),
    )


def _distributions(effects: Array) -> Array:
    """Of each estimator's effects (E, n), the percentiles and the standard deviation, as rows."""
    found = np.full((len(_PERCENTS) + 1, len(effects)), np.nan)
    if effects.shape[1]:
        # Sorting first is quicker than selecting ten places.
        found[:-1] = np.percentile(np.sort(effects), _PERCENTS, axis=1)
    if effects.shape[1] > 1:
        found[-1] = effects.std(axis=1, ddof=1)
    return found
