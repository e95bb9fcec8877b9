"""Two neural networks, trained jointly with the firm constants.

A batch holds whole firms, so the best constants are its firms' mean residuals, and the loss
takes them out exactly. Training stops when the window's last months are forecast no better.
"""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from chardemand.estimation.moments import Array
from chardemand.nonlinear.demand import Demand
from chardemand.nonlinear.rows import Rows

Weights = dict[str, Any]

_FIRST_LAYER_UNITS = 24
_BATCH_ROWS = 768
_STEPS_PER_ROUND = 20
_MAX_ROUNDS = 50
_PATIENCE_ROUNDS = 6
# The weights are `shared` plus and minus this much of `gap`. This month's scores resemble last
# month's, so two networks that moved independently would spend most steps undoing each other.
_GAP_SCALE = 0.15
# What is kept is a running mean of the steps, which evens out the noise of the batches.
_AVERAGING = 0.1
_OPTIMIZER = optax.chain(optax.clip_by_global_norm(1.0), optax.adamw(0.02, weight_decay=0.05))


def fit_network(rows: Rows, agents: int) -> Demand:
    training, held_out = rows.hold_out()
    random = np.random.default_rng(0)
    scale = float(training.demeaned(training.outcome).std()) or 1.0
    grid = _by_firm(training, scale, span=int(np.ptp(rows.months)) + 1)
    # The batch's shape depends on the window's length alone, so few shapes are ever compiled.
    batch_firms = max(4, _BATCH_ROWS // grid["is_observed"].shape[1])

    def held_out_loss(demand: Demand) -> Array:
        residuals, later_residuals = demand.residuals(training), demand.residuals(held_out)
        return training.forecast_loss(residuals, held_out, later_residuals)

    shared = _first_weights(random, rows.current.shape[1], agents)
    weights = {"shared": shared, "gap": jax.tree.map(np.zeros_like, shared)}
    state = (weights, weights, _OPTIMIZER.init(weights))
    best = _demand(weights, scale, rows.past is not None)
    best_loss, best_round = held_out_loss(best), 0
    for number in range(1, _MAX_ROUNDS + 1):
        picked = random.integers(len(training.starts), size=(_STEPS_PER_ROUND, batch_firms))
        state = _train(state, {name: values[picked] for name, values in grid.items()})
        demand = _demand(jax.device_get(state[1]), scale, rows.past is not None)
        loss = held_out_loss(demand)
        if loss < best_loss:
            best, best_loss, best_round = demand, loss, number
        elif number - best_round >= _PATIENCE_ROUNDS:
            break
    return best


def _first_weights(random: np.random.Generator, n_scores: int, agents: int) -> Weights:
    """A network whose output starts at 0, so that an early stop means no demand."""
    units = _FIRST_LAYER_UNITS
    weights = {
        "first": random.normal(0, n_scores**-0.5, (n_scores, units)),
        "first_bias": random.normal(0, 0.5, units),
        "last": random.normal(0, units**-0.5, (units, agents)),
        "last_bias": np.zeros(agents),
        "wealth": np.zeros(agents),
        "direct": np.zeros(n_scores),
    }
    return {name: values.astype(np.float32) for name, values in weights.items()}


def _forward(arrays: Any, weights: Weights, scores: Any) -> Any:
    """The sum of the agents' units, and a linear term. `arrays` is numpy, or JAX's copy of it."""

    def swish(values: Any) -> Any:
        return values * (1 + arrays.tanh(values)) / 2

    hidden = swish(scores @ weights["first"] + weights["first_bias"])
    agents = swish(hidden @ weights["last"] + weights["last_bias"])
    return agents @ weights["wealth"] / len(weights["wealth"]) ** 0.5 + scores @ weights["direct"]


def _networks(weights: Weights) -> tuple[Weights, Weights]:
    shared, gap = weights["shared"], weights["gap"]
    current = {name: shared[name] + _GAP_SCALE * gap[name] for name in shared}
    past = {name: shared[name] - _GAP_SCALE * gap[name] for name in shared}
    return current, past


def _demand(weights: Weights, scale: float, has_past: bool) -> Demand:
    def evaluate(network: Weights, scores: Array) -> Array:
        return scale * _forward(np, network, scores.astype(np.float32)).astype(np.float64)

    current, past = _networks(weights)
    return Demand(partial(evaluate, current), partial(evaluate, past) if has_past else None)


def _by_firm(rows: Rows, scale: float, span: int) -> dict[str, Any]:
    """The rows as arrays of shape (firms, span, ...), with zeros where a firm has no row."""
    columns = {
        "is_observed": np.ones(len(rows)),
        "outcome": rows.demeaned(rows.outcome) / scale,
        "current": rows.current,
        **({} if rows.past is None else {"past": rows.past}),
    }
    firm_positions = np.repeat(np.arange(len(rows.starts)), rows.counts)
    grid = {}
    for name, values in columns.items():
        grid[name] = np.zeros((len(rows.starts), span, *values.shape[1:]), np.float32)
        grid[name][firm_positions, rows.months - rows.months.min()] = values
    return grid


def _loss(weights: Weights, batch: dict[str, Any]) -> Any:
    current, past = _networks(weights)
    residuals = batch["outcome"] - _forward(jnp, current, batch["current"])
    if "past" in batch:
        residuals += _forward(jnp, past, batch["past"])
    is_observed = batch["is_observed"]
    constants = jnp.average(residuals, axis=1, weights=is_observed, keepdims=True)
    return jnp.average((residuals - constants) ** 2, weights=is_observed)


@jax.jit
def _train(state: Any, batches: dict[str, Any]) -> Any:
    """One step for each batch. `state` is the weights, their running mean and the optimizer's."""

    def step(state: Any, batch: dict[str, Any]) -> tuple[Any, None]:
        weights, mean, moments = state
        updates, moments = _OPTIMIZER.update(jax.grad(_loss)(weights, batch), moments, weights)
        weights = optax.apply_updates(weights, updates)
        return (weights, optax.incremental_update(weights, mean, _AVERAGING), moments), None

    return jax.lax.scan(step, state, batches)[0]
