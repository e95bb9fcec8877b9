"""Test the mean of each characteristic's monthly series."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.fit_statistics import q_values, t_test
from chardemand.estimation.least_squares import ratio
from chardemand.estimation.time_series import series_mean
from chardemand.study import Study


def mean_tests(
    study: Study, months: pa.Table, family: list[str], column: str
) -> Iterator[dict[str, Any]]:
    """For each value of the `family` columns, the columns of a table with a row a characteristic.

    Errors are Newey-West, and q-values count the family's characteristics, but for the controls.
    The first column of `family` is the specification.
    """
    controls = {design.name: design.controls for design in study.designs}
    families: dict[tuple, dict[str, list]] = defaultdict(lambda: defaultdict(list))
    rows = months.select([*family, "characteristic", "month_index", column]).to_pydict()
    for *key, characteristic, month, value in zip(*rows.values(), strict=True):
        families[tuple(key)][characteristic].append((month, value))
    for labels, by_name in families.items():
        series = [tuple(zip(*sorted(points), strict=True)) for points in by_name.values()]
        lags = study.settings.newey_west_lags
        means = [series_mean(indexes, values, lags) for indexes, values in series]
        n_months, estimate, std_error = (
            np.array([getattr(one, name) for one in means])
            for name in ("n_months", "mean", "std_error")
        )
        t_stat, p_value = t_test(estimate, std_error, n_months - 1)
        is_control = [name in controls[labels[0]] for name in by_name]
        volatility = [np.std(one, ddof=1) if len(one) > 1 else np.nan for _, one in series]
        yield {
            **dict(zip(family, labels, strict=True)),
            "characteristic": list(by_name),
            "n_months": n_months,
            "estimate": estimate,
            "std_error": std_error,
            "t_stat": t_stat,
            "q_value": q_values(np.where(is_control, np.nan, p_value)),
            "annual_sharpe": ratio(estimate * np.sqrt(12), np.array(volatility)),
        }
