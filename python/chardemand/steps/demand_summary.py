"""The Fama-MacBeth means of the monthly slopes."""

import pyarrow as pa

from chardemand.steps.arrow import COUNT, TEXT, batch, numbers, table
from chardemand.steps.engine import Relation, collect, subset
from chardemand.steps.labels import TERM
from chardemand.steps.series_means import mean_tests
from chardemand.study import Study

DEMAND_SUMMARY = pa.schema(
    {"specification": TEXT, **TERM, "n_months": COUNT}
    | numbers("estimate", "std_error", "t_stat", "q_value")
)


def demand_summary(study: Study, fits: Relation) -> pa.Table:
    columns = ("specification", *TERM, "month_index", "estimate")
    months = collect(subset(fits, "term != 'gap' and estimate is not null", *columns))
    batches = mean_tests(study, months, ["specification", "term"], "estimate")
    return table(DEMAND_SUMMARY, (batch(DEMAND_SUMMARY, **columns) for columns in batches))
