"""Where each long-short return comes from, on average."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.time_series import series_mean
from chardemand.estimation.verdict.sources import SOURCES, split_returns
from chardemand.steps.arrow import COUNT, TEXT, batch, numbers
from chardemand.steps.engine import Job, Relation, even_slices, run_jobs, subset
from chardemand.steps.long_short import EXPOSURE_COLUMNS
from chardemand.steps.monthly_slopes import MonthlySlopes, read_slopes
from chardemand.study import Design, Study

ANOMALY_SOURCES = pa.schema(
    {"specification": TEXT, "characteristic": TEXT, "source": TEXT, "n_months": COUNT}
    | numbers("estimate", "std_error", "t_stat")
)


def anomaly_sources(
    session: Any, study: Study, monthly_fits: Relation, long_short_months: Relation
) -> Any:
    jobs, lags = [], study.settings.newey_west_lags
    for design in study.designs:
        columns = ("sort_key", "month_index", "high_return - low_return as spread", "exposures")
        months = subset(long_short_months, f"specification_key = {design.key}", *columns)
        work = partial(_split_sorts, design, read_slopes(design, monthly_fits), lags)
        row_cells = len(EXPOSURE_COLUMNS) * len(design.characteristics)
        slices = even_slices(months, "sort_key", row_cells)
        jobs.append(Job(months, ("sort_key", "month_index"), work, slices=slices))
    return run_jobs(session, jobs, ANOMALY_SOURCES)


def _split_sorts(
    design: Design, slopes: MonthlySlopes, lags: int | None, sorts: Iterator[pa.Table]
) -> Iterator[pa.RecordBatch]:
    beta, eta = np.hsplit(np.nan_to_num(slopes.estimates[:, 1:]), [len(design.characteristics)])
    eta = eta if design.changes else np.zeros_like(beta)
    for sort in sorts:
        own, months = sort["sort_key"][0].as_py() - 1, sort["month_index"].to_numpy()
        exposures = sort["exposures"].combine_chunks().flatten()
        psi, phi = (
            exposures.field(name).fill_null(0).to_numpy().reshape(len(sort), -1)
            for name in ("psi", "phi")
        )
        at = months - slopes.first_month
        on_levels, on_changes = beta[at], eta[at]
        if design.is_second_identity:
            # The same sum, split as the first identity and the verdict split it.
            psi, on_changes = psi + phi, on_changes - on_levels
        parts = split_returns(sort["spread"].to_numpy(), psi, phi, on_levels, on_changes, own)
        has_fit = slopes.has_fit[at]
        means = [series_mean(months[has_fit], part[has_fit], lags) for part in parts]
        yield batch(
            ANOMALY_SOURCES,
            specification=design.name,
            characteristic=design.characteristics[own],
            source=SOURCES,
            n_months=has_fit.sum(),
            estimate=[one.mean for one in means],
            std_error=[one.std_error for one in means],
            t_stat=[one.t_stat for one in means],
        )
