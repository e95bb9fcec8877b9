import duckdb
import numpy as np
import pandas as pd
import pytest

from chardemand.settings import Settings
from chardemand.steps.size_weights import is_size_in_money
from chardemand.study import Study

AS_SAVED = {
    "dollars": (lambda value: 1e6 * value, True),
    "billions": (lambda value: value / 1e3, True),
    "log": (np.log, False),
    "log10 of dollars": (lambda value: 6 + np.log10(value), False),
    "rank": (lambda value: value.rank(), False),
    "percentile": (lambda value: 100 * value.rank(pct=True), False),
    "standardised": (lambda value: (value - value.mean()) / value.std(), False),
    "missing": (lambda value: value * np.nan, False),
}


def in_money(as_saved, size="size", **settings):
    """Of a market that grows from 10 firms to 810."""
    months = np.repeat(np.arange(9), 10 + 100 * np.arange(9))
    values = pd.Series(np.random.default_rng(0).lognormal(5, 2, len(months)))
    scores = pd.DataFrame(
        {"month_index": months, "raw_1": values.groupby(months).transform(as_saved)}
    )
    study = Study(Settings.parse({"characteristics": {"size": size}, **settings}), {})
    with duckdb.connect() as connection:
        return is_size_in_money(study, connection.from_df(scores))


@pytest.mark.parametrize("form", AS_SAVED)
def test_only_a_size_in_money_weights_the_firms(form):
    as_saved, expected = AS_SAVED[form]
    assert in_money(as_saved) is expected


def test_the_study_may_say_that_its_size_is_in_money():
    assert in_money(np.log, portfolio_weights="size")
    assert in_money(np.log, {"column": "size", "moves_with_price": True})
