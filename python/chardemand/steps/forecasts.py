"""The forecasts' record."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.forecast_record import forecast_record
from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array
from chardemand.estimation.time_series import series_mean
from chardemand.estimators import FORECASTERS
from chardemand.steps.arrow import COUNT, INT, TEXT, as_matrix, batch, numbers
from chardemand.steps.engine import Job, Relation, count_workers, run_jobs, slices_of, subset
from chardemand.steps.window_reading import most_firms, window_ends
from chardemand.study import Study

_KEYS = ("month_index", "window_months", "firm_key")
FORECAST_SUMMARY = pa.schema(
    {"specification": TEXT, "window_months": INT, "estimator": TEXT, "n_forecasts": COUNT}
    | numbers("out_of_sample_r2", "rank_correlation", "rank_correlation_t")
    | numbers("simple_return", "simple_t_stat")
)


def forecast_summary(session: Any, study: Study, forecasts: Relation, windows: Relation) -> Any:
    settings = study.settings
    if "forecasts" not in settings.extras:
        return FORECAST_SUMMARY.empty_table()
    columns = [*_KEYS, "outcome", "simple_return"]
    columns += [f"expected_{name}" for name in settings.forecasters]
    jobs, all_ends = [], window_ends(windows)
    for design in study.designs:
        if ends := all_ends.get(design.key):
            where = f"specification_key = {design.key} and simple_return is not null"
            months = range(ends[min(ends)].start + 1, ends[min(ends)].stop)
            slices = slices_of(months, most_firms(windows, design) * len(ends), len(columns))
            rows, work = subset(forecasts, where, *columns), partial(_summary, study, design.name)
            jobs.append(Job(rows, _KEYS, work, is_sequential=True, slices=slices))
    return run_jobs(session, jobs, FORECAST_SUMMARY, count_workers(session))


def _summary(
    study: Study, specification: str, months: Iterator[pa.Table]
) -> Iterator[pa.RecordBatch]:
    names, lags = study.settings.forecasters, study.settings.newey_west_lags
    records: dict[int, dict[int, Array]] = defaultdict(dict)
    units = [int(FORECASTERS[name].fits_simple_returns) for name in names]
    for month in map(as_matrix, months):
        for rows in np.split(month, np.flatnonzero(np.diff(month[:, 1])) + 1):
            records[int(rows[0, 1])][int(rows[0, 0])] = forecast_record(
                rows[:, 5:], rows[:, 3:5], units, study.settings.sort_fraction
            )
    for length, by_month in records.items():
        by_estimator = np.array(list(by_month.values())).T
        for name, (counts, errors, returns, *series) in zip(names, by_estimator, strict=True):
            correlation, simple = (series_mean(list(by_month), one, lags) for one in series)
            yield batch(
                FORECAST_SUMMARY,
                keep=np.array([counts.any()]),
                specification=specification,
                window_months=length,
                estimator=name,
                n_forecasts=int(counts.sum()),
                out_of_sample_r2=1 - ratio(errors.sum(), returns.sum()),
                rank_correlation=correlation.mean,
                rank_correlation_t=correlation.t_stat,
                simple_return=simple.mean,
                simple_t_stat=simple.t_stat,
            )
