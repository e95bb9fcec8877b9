"""How the report writes numbers."""

import math

import pytest

from chardemand.report import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [(1.04, "104%"), (-0.3, "−30%"), (13.18, "over 200%"), (-5, "under −200%"), (math.nan, "–")],
)
def test_a_share_of_a_figure_near_zero_shows_no_digits(value, text):
    assert wording.share(value) == text
