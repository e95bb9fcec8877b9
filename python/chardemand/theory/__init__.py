"""The paper's theory as functions on arrays, and a simulator. docs/theory.md is the manual."""

from chardemand.theory.dispersion import expected_dispersion
from chardemand.theory.economy import Economy
from chardemand.theory.market import (
    clearing_prices,
    demand_curve,
    demand_elasticity,
    scaled_demands,
)
from chardemand.theory.mean_variance import Portfolio, mean_variance_weights
from chardemand.theory.simulation import Simulation, simulate

__all__ = [
    "Economy",
    "Portfolio",
    "Simulation",
    "clearing_prices",
    "demand_curve",
    "demand_elasticity",
    "expected_dispersion",
    "mean_variance_weights",
    "scaled_demands",
    "simulate",
]
