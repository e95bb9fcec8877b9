"""The monthly tables of the sorted portfolios."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from chardemand.estimation.least_squares import ratio
from chardemand.estimation.moments import Array
from chardemand.estimation.sorts import gaussian_spread
from chardemand.estimation.time_series import series_mean
from chardemand.steps.arrow import COUNT, DATE, TEXT, batch, numbers, table
from chardemand.steps.engine import Relation
from chardemand.steps.months import month_ends
from chardemand.steps.stored_sums import MonthlySums
from chardemand.study import Design, Study

_SORT = {"specification": TEXT, "characteristic": TEXT}
LONG_SHORT_RETURNS = pa.schema(
    _SORT
    | {"month": DATE, "n_high": COUNT, "n_low": COUNT}
    | numbers("high_return", "low_return", "long_short_return")
)
LONG_SHORT_SUMMARY = pa.schema(
    _SORT | {"n_months": COUNT} | numbers("mean_return", "std_error", "t_stat", "annual_sharpe")
)
PORTFOLIO_EXPOSURES = pa.schema(
    _SORT
    | {"exposure_to": TEXT, "month": DATE}
    | numbers("psi", "phi", "gaussian_psi", "gaussian_phi")
)
_ROWS_PER_BATCH = 200_000


def long_short_returns(study: Study, monthly_sums: Relation) -> pa.Table:
    batches = []
    for design, monthly in MonthlySums.each(study, monthly_sums):
        n_high, n_low, high, low = monthly.legs().T
        batches.append(
            batch(
                LONG_SHORT_RETURNS,
                keep=n_high > 0,
                specification=design.name,
                characteristic=[[name] for name in design.characteristics],
                month=month_ends(monthly.months),
                n_high=n_high,
                n_low=n_low,
                high_return=high,
                low_return=low,
                long_short_return=high - low,
            )
        )
    return table(LONG_SHORT_RETURNS, batches)


def long_short_summary(study: Study, monthly_sums: Relation) -> pa.Table:
    batches = []
    for design, monthly in MonthlySums.each(study, monthly_sums):
        for name, n_high, _, high, low in zip(
            design.characteristics, *monthly.legs().T, strict=True
        ):
            returns = (high - low)[n_high > 0]
            result = series_mean(
                monthly.months[n_high > 0], returns, study.settings.newey_west_lags
            )
            volatility = returns.std(ddof=1) if len(returns) > 1 else np.nan
            batches.append(
                batch(
                    LONG_SHORT_SUMMARY,
                    keep=[len(returns) > 0],
                    specification=design.name,
                    characteristic=name,
                    n_months=result.n_months,
                    mean_return=result.mean,
                    std_error=result.std_error,
                    t_stat=result.t_stat,
                    annual_sharpe=ratio(result.mean * np.sqrt(12), volatility),
                )
            )
    return table(LONG_SHORT_SUMMARY, batches)


def portfolio_exposures(study: Study, monthly_sums: Relation) -> pa.RecordBatchReader:
    """A stream, since the rows grow with the square of the number of characteristics."""
    streams = []
    for design, monthly in MonthlySums.each(study, monthly_sums):
        n_sorts, n_terms = len(design.characteristics), len(design.terms)
        spreads = monthly.column("spreads", n_sorts, 1 + n_terms)[:, :, 1:]
        limits = monthly.column("limits", n_sorts, n_terms)
        limits *= gaussian_spread(study.settings.sort_fraction)
        streams.append(
            _exposures(design, monthly.months, monthly.legs()[:, :, :1], spreads, limits)
        )
    batches = (one for stream in streams for one in stream)
    return pa.RecordBatchReader.from_batches(PORTFOLIO_EXPOSURES, batches)


def _exposures(
    design: Design, months: np.ndarray, n_high: Array, spreads: Array, limits: Array
) -> Iterator[pa.RecordBatch]:
    n_sorts = len(design.characteristics)
    step = max(1, _ROWS_PER_BATCH // n_sorts**2)
    for start in range(0, len(months), step):
        some = slice(start, start + step)
        yield batch(
            PORTFOLIO_EXPOSURES,
            keep=n_high[some] > 0,
            specification=design.name,
            characteristic=[[name] for name in design.characteristics],
            exposure_to=design.characteristics,
            month=month_ends(months[some])[:, None, None],
            psi=spreads[some, :, :n_sorts],
            phi=spreads[some, :, n_sorts:] if design.changes else np.nan,
            gaussian_psi=limits[some, :, :n_sorts],
            gaussian_phi=limits[some, :, n_sorts:] if design.changes else np.nan,
        )
