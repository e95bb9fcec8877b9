"""A small, seeded run of benchmarks/calibration.py: the real models, and the real verdict."""

import runpy

import pandas as pd
import pytest

from chardemand.settings.paths import PROJECT


@pytest.fixture(scope="module")
def calibration():
    return runpy.run_path(str(PROJECT / "benchmarks" / "calibration.py"))


def test_the_verdict_finds_planted_demands_and_not_the_bias_of_size(calibration):
    cases = ["no demand"] * 6 + ["demand for size", "demand for value"] * 3
    [judged] = calibration["judge_simulations"](list(zip(cases, range(12), strict=True)), [60])
    rates = calibration["verdict_rates"](judged).xs(60, level="window_months")
    n_panels = rates.mul(rates["panels"], axis=0).sum().round()
    assert n_panels["beta on size called bias"] == 12
    assert n_panels["anything else found"] <= 1
    assert n_panels["planted demand found"] >= 4
    # The pooled t is 5 on average, and in some panels far less.
    clear = judged.query("window_months == 60 and term == 'eta' and pooled_t > 4")
    assert set(clear["outcome"]) == {"found"}


def test_power_is_that_of_a_slope_five_pooled_errors_wide(calibration):
    slopes = pd.DataFrame(
        {
            "estimator": ["pooled", "recursive", "within"],
            "estimate": [0, 0, -5],
            "std_error": [1, 3, 1],
            "p_value": [1, 1, 0],
        }
    ).assign(window_months=60, term="beta", characteristic="size")
    rates = calibration["rejection_rates"](slopes)
    assert rates.to_numpy().tolist() == [[0, 1], [0, 0], [1, 0.5]]
