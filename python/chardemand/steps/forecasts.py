"""The forecasts' record."""

import pyarrow as pa

from chardemand.estimation.least_squares import ratio
from chardemand.estimation.time_series import series_mean
from chardemand.steps.arrow import COUNT, INT, TEXT, batch, numbers, table
from chardemand.steps.engine import Relation, collect
from chardemand.study import Study

_KEY = {"specification": TEXT, "window_months": INT, "estimator": TEXT}
FORECAST_SUMMARY = pa.schema(
    _KEY
    | {"n_forecasts": COUNT}
    | numbers("out_of_sample_r2", "rank_correlation", "rank_correlation_t", "long_short_return")
)


def forecast_summary(study: Study, forecast_months: Relation) -> pa.Table:
    if "forecasts" not in study.settings.extras:
        return FORECAST_SUMMARY.empty_table()
    lags, batches = study.settings.newey_west_lags, []
    records = collect(forecast_months).to_pandas()
    names = {design.key: design.name for design in study.designs}
    records["specification"] = records["specification_key"].map(names)
    for key, months in records.groupby(list(_KEY)):
        correlation = series_mean(months["end_index"], months["rank_correlation"], lags)
        unexplained = ratio(months["error_squares"].sum(), months["return_squares"].sum())
        batches.append(
            batch(
                FORECAST_SUMMARY,
                **dict(zip(_KEY, key, strict=True)),
                n_forecasts=[months["n_forecasts"].sum()],
                out_of_sample_r2=1 - unexplained,
                rank_correlation=correlation.mean,
                rank_correlation_t=correlation.t_stat,
                long_short_return=months["long_short_return"].mean(),
            )
        )
    return table(FORECAST_SUMMARY, batches)
