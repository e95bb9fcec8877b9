"""From the evidence on one figure to its verdict."""

import math
from dataclasses import dataclass

from chardemand.report.verdict.evidence import Evidence

FOUND = "found"
BIAS = "not distinguishable from bias"
NOISY = "too noisy to say"
UNTESTED = "not tested"

LEVEL = 0.05
# A placebo accounts for an estimate when it reproduces at least this share of it.
MOST = 0.5


@dataclass(frozen=True)
class Placebo:
    """What the draws say of one figure. Without draws that can speak for it, they say nothing.

    `share` is their median within estimate over the observed one. `p_value` and `is_inside` place
    the observed mean recursive t among theirs.
    """

    share: float = math.nan
    p_value: float = math.nan
    is_inside: bool = False


@dataclass(frozen=True)
class Verdict:
    """`term` is `eta`, `beta` or `fixed_effect_term`. A figure that is missing is NaN.

    The estimate, its error and its t are the recursive fit's, over all windows. `p_value` is
    adjusted for the number of characteristics. `within` is the mean of the paper's estimates.
    A share of noise means nothing, so `placebo_share` is missing where that mean could be noise.
    """

    term: str
    characteristic: str
    outcome: str
    estimate: float
    std_error: float
    t_stat: float
    p_value: float
    within: float
    placebo_share: float
    placebo_p_value: float


def outcome(
    recursive: Evidence, adjusted_p: float, within: Evidence, placebo: Placebo, is_synchronous: bool
) -> str:
    """Only the recursive fit can make a finding. A placebo can only take one away."""
    if math.isnan(adjusted_p):
        return UNTESTED
    if adjusted_p <= LEVEL:
        # A score of the return's own month may hold that return, and is then no instrument.
        return BIAS if placebo.is_inside or is_synchronous else FOUND
    could_be_bias = (
        recursive.p_value > LEVEL if math.isnan(placebo.share) else placebo.share >= MOST
    )
    return BIAS if within.p_value <= LEVEL and could_be_bias else NOISY
