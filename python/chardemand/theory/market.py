"""Demand that is linear in the log price, and the market that it clears.

An agent demands w = appeal - slope * ln(price) of a firm, as a share of its wealth. A positive
slope is a demand that falls with the price: it is minus the paper's b(0).
"""

import numpy as np
from numpy.typing import ArrayLike

from chardemand.errors import InputError
from chardemand.estimation.moments import Array
from chardemand.theory.arrays import finite, one_each, positive


def demand_curve(price: ArrayLike, appeal: ArrayLike = 2.0, slope: ArrayLike = 1.0) -> Array:
    """appeal - slope * ln(price). The defaults are the paper's base case."""
    return finite("appeal", appeal) - finite("slope", slope) * np.log(positive("price", price))


def demand_elasticity(price: ArrayLike, appeal: ArrayLike = 2.0, slope: ArrayLike = 1.0) -> Array:
    """-d ln|w| / d ln(price) = slope / w, which is infinite where the demand is 0."""
    with np.errstate(divide="ignore"):
        return finite("slope", slope) / demand_curve(price, appeal, slope)


def aggregate_slope(wealth: Array, slopes: ArrayLike) -> float:
    """κ = Σ wealth * slope, refused unless it is positive."""
    kappa = float(wealth @ one_each("slopes", slopes, len(wealth)))
    if kappa <= 0:
        raise InputError(
            f"Aggregate demand does not slope down: the agents' price slopes, weighted by wealth, "
            f"sum to {kappa:.3g}, and the sum must be above 0. Otherwise more supply would "
            f"raise the price, or no price would clear the market."
        )
    return kappa


def scaled_demands(wealth: ArrayLike, slopes: ArrayLike, tastes: ArrayLike) -> Array:
    """η = Σ (wealth / κ) * taste: shape (K,), from I agents' tastes of shape (I, K)."""
    wealth = positive("wealth", wealth, (None,))
    return wealth @ finite("tastes", tastes, (len(wealth), None)) / aggregate_slope(wealth, slopes)


def clearing_log_prices(
    wealth: ArrayLike, slopes: ArrayLike, appeal: ArrayLike, supply: ArrayLike
) -> Array:
    wealth = positive("wealth", wealth, (None,))
    demand_at_par = wealth @ finite("appeal", appeal, (len(wealth), None))
    excess = demand_at_par - one_each("supply", supply, len(demand_at_par))
    return excess / aggregate_slope(wealth, slopes)


def clearing_prices(
    wealth: ArrayLike, slopes: ArrayLike, appeal: ArrayLike, supply: ArrayLike
) -> Array:
    """The N prices at which Σ wealth * (appeal - slope * ln(price)) equals the supply.

    `wealth` and `slopes` have shape (I,), `appeal` (I, N) and `supply` (N,). The appeal is all of
    an agent's demand that does not depend on the price.
    """
    return np.exp(clearing_log_prices(wealth, slopes, appeal, supply))
