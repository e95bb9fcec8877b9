"""The figures that get a band. One query reads them from the true results and from each draw."""

from pathlib import Path

import numpy as np

from chardemand.estimation.moments import Array

_SUMMARIES = """
with tests as (
    select
        fit.specification, fit.window_months, fit.estimator, fit.term, fit.characteristic,
        avg(fit.estimate) as mean_estimate,
        avg(if(kind is null, fit.t_stat, robust.t_stat)) as mean_t,
        avg(cast(if(kind is null, fit.p_value, robust.p_value) < 0.05 as int)) as rejection_rate
    from coefficients as fit
    left join (from standard_errors where kind = 'by_month') as robust
        on fit.specification = robust.specification and fit.window_months = robust.window_months
        and fit.window_end = robust.window_end and fit.estimator = robust.estimator
        and fit.term = robust.term and fit.characteristic is not distinct from robust.characteristic
    group by all
)
select specification, window_months, estimator, statistic, term, characteristic, value
from tests unpivot include nulls (value for statistic in (mean_estimate, mean_t, rejection_rate))
union all
select specification, window_months, estimator, 'fixed_effect_std_dev', null, null, avg(std_dev)
from fixed_effect_quantiles
group by all
union all
select
    specification, window_months, estimator, 'fixed_effect_term', null, characteristic,
    avg(fixed_effect_term)
from anomaly_decomposition
group by all
"""
_ESTIMATES = """
select specification, window_months, window_end, estimator, term, characteristic, estimate as value
from coefficients
"""
# By table of bands, the query that gives its key and `value`.
FIGURES = {"placebo_bands": _SUMMARIES, "placebo_window_bands": _ESTIMATES}


def in_order(table: str) -> str:
    return f"from ({FIGURES[table]}) order by all"


class DrawnValues:
    """One table's figures in every draw, in order. They wait on disk, so memory stays flat."""

    def __init__(self, folder: Path, table: str) -> None:
        self._path = folder / f"{table}.float64"

    def append(self, values: Array) -> None:
        with self._path.open("ab") as file:
            file.write(values.astype(np.float64).tobytes())

    def read(self, n_draws: int, start: int, count: int) -> Array:
        """Shape (n_draws, count): the figures from position `start` on."""
        draw_bytes = self._path.stat().st_size // n_draws
        offsets = range(8 * start, n_draws * draw_bytes, draw_bytes)
        return np.array([np.fromfile(self._path, np.float64, count, offset=at) for at in offsets])
