"""Fit each model on one window, and measure it in the same way."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from chardemand.estimation.least_squares import COLLINEAR_SHARE
from chardemand.estimation.moments import Array, Mask
from chardemand.nonlinear.demand import Demand, Function
from chardemand.nonlinear.rows import Rows, TooFewObservationsError

GRID = np.linspace(-3, 3, 25)
_GRID_ZERO = len(GRID) // 2


@dataclass(frozen=True)
class Effect:
    """One characteristic in a fitted model. The curves follow GRID, and are NaN where unknown."""

    importance: float | None
    current_demand: Array
    past_demand: Array


@dataclass(frozen=True)
class Assessment:
    status: str
    r2: float | None = None
    out_of_sample_r2: float | None = None
    fixed_effect_std_dev: float | None = None
    effects: dict[int, Effect] = field(default_factory=dict)  # by the score's position


def assess(model: str, rows: Rows, later: Rows, agents: int) -> Assessment:
    """Fit `model` on `rows`, and forecast the `later` rows of the same firms."""
    if rows.within_df == 0:
        return Assessment("too_few_observations")
    positions = np.flatnonzero(_varies_within_firms(rows))
    if not len(positions):
        return Assessment("collinear")

    # Every model sees standardized scores, so that none depends on their units.
    centre, scale = rows.current.mean(axis=0), _spread(rows)
    rows, later = (
        part.with_scores(lambda scores: ((scores - centre) / scale)[:, positions])
        for part in (rows, later.of_firms_in(rows))
    )
    try:
        demand = _fitter(model)(rows, agents)
    except TooFewObservationsError:
        return Assessment("too_few_observations")

    residuals = demand.residuals(rows)
    constants = rows.firm_means(residuals)
    total = _within_squares(rows, rows.outcome)
    if total <= COLLINEAR_SHARE * (rows.outcome @ rows.outcome):
        total = 0
    unexplained = _within_squares(rows, residuals)
    # Shuffling inside firms keeps their constants, so a loss of fit is the demand's own.
    order = np.lexsort([np.random.default_rng(0).random(len(rows)), rows.firms])
    effects = {}
    for column, shuffled in enumerate(demand.shuffled_residuals(rows, residuals, order)):
        position = int(positions[column])
        grid = (GRID - centre[position]) / scale[position]
        effects[position] = Effect(
            (_within_squares(rows, shuffled) - unexplained) / total if total else None,
            _curve(demand, demand.current, rows, column, grid),
            _curve(demand, demand.past, rows, column, grid),
        )
    later_loss = float(rows.forecast_loss(residuals, later, demand.residuals(later)))
    later_total = float(later.outcome @ later.outcome)
    return Assessment(
        "ok" if len(positions) == len(centre) else "collinear",
        r2=1 - unexplained / total if total else None,
        out_of_sample_r2=1 - later_loss / later_total if later_total else None,
        fixed_effect_std_dev=float(constants.std(ddof=1)) if len(constants) > 1 else None,
        effects=effects,
    )


def _fitter(model: str) -> Callable[[Rows, int], Demand]:
    """Trees and networks need optional libraries, which are slow to import."""
    if model == "trees":
        from chardemand.nonlinear.trees import fit_trees

        return fit_trees
    if model == "network":
        from chardemand.nonlinear.network import fit_network

        return fit_network
    from chardemand.nonlinear.spline import fit_linear, fit_spline

    return {"linear": fit_linear, "spline": fit_spline}[model]


def _varies_within_firms(rows: Rows) -> Mask:
    sides = [side for side in (rows.current, rows.past) if side is not None]
    kept = [
        (rows.demeaned(s) ** 2).sum(axis=0) > COLLINEAR_SHARE * (s**2).sum(axis=0) for s in sides
    ]
    return np.any(kept, axis=0)


def _spread(rows: Rows) -> Array:
    spread = rows.current.std(axis=0)
    return np.where(spread > 0, spread, 1)


def _within_squares(rows: Rows, values: Array) -> float:
    demeaned = rows.demeaned(values)
    return float(demeaned @ demeaned)


def _curve(
    demand: Demand, function: Function | None, rows: Rows, column: int, grid: Array
) -> Array:
    """Partial dependence, 0 at score 0, up to one standard deviation past the window's scores."""
    if function is None:
        return np.full(len(grid), np.nan)
    curve = demand.dependence(function, rows, column, grid)
    seen = rows.current[:, column]
    is_near = (grid >= seen.min() - 1) & (grid <= seen.max() + 1)
    return np.where(is_near, curve - curve[_GRID_ZERO], np.nan)
