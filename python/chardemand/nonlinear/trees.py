"""Two ensembles of trees, which share their splits and differ in their leaf values.

Trees are grown one at a time on what the earlier ones left. Then all leaf values are refitted
jointly by ridge, with the penalties that best forecast the window's last months.
"""

from functools import partial
from itertools import product

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from sklearn.tree import DecisionTreeRegressor

from chardemand.estimation.moments import Array
from chardemand.nonlinear.demand import Demand
from chardemand.nonlinear.rows import Rows

Trees = list[DecisionTreeRegressor]

_MAX_LEAVES = 8
# The ridge solves for two values a leaf, so a large ensemble gets smaller trees.
_MAX_TOTAL_LEAVES = 1024
_MIN_LEAF_SHARE = 0.01
_LEARNING_RATE = 0.7
# A row passes from one side of a split to the other over this many standard deviations. Scores
# move little in a month, and hard steps would mismeasure those moves and so understate demand.
_SPLIT_WIDTH = 1.0
# In observations: a leaf that holds this many keeps about half of its unpenalized value.
_PENALTIES = (1e1, 1e2, 1e3, 1e4, 1e6)


def fit_trees(rows: Rows, agents: int) -> Demand:
    training, held_out = rows.hold_out()
    trees = _grow(training, agents)
    design = partial(_design, trees)
    n_leaves = sum(tree.get_n_leaves() for tree in trees)
    n_parts = 1 if rows.past is None else 2

    def ridge(products: Array, penalties: tuple[float, ...]) -> Array:
        system = products[1:, 1:] + np.diag(np.repeat(penalties, n_leaves))
        return cho_solve(cho_factor(system), products[1:, 0])

    # Levels and changes get a penalty each, as one often carries a signal that the other lacks.
    choices = list(product(_PENALTIES, repeat=n_parts))
    products = training.within_products(design, n_parts * n_leaves)
    candidates = np.column_stack([ridge(products, choice) for choice in choices])
    residuals, later_residuals = (
        part.outcome[:, None] - part.applied(design, candidates) for part in (training, held_out)
    )
    best = choices[np.argmin(training.forecast_loss(residuals, held_out, later_residuals))]

    values = ridge(rows.within_products(design, n_parts * n_leaves), best)
    if rows.past is None:
        return Demand(partial(_demand, trees, values), None)
    beta, eta = np.split(values, 2)
    return Demand(partial(_demand, trees, beta + eta), partial(_demand, trees, eta))


def _grow(rows: Rows, count: int) -> Trees:
    # Splits are soft, so a coarse grid of thresholds loses nothing, and it sorts much faster.
    coarse = rows.with_scores(lambda scores: np.round(8 * scores) / 8)
    residuals = rows.demeaned(rows.outcome)
    trees = []
    for position in range(count):
        tree = DecisionTreeRegressor(
            max_leaf_nodes=int(np.clip(_MAX_TOTAL_LEAVES // count, 2, _MAX_LEAVES)),
            min_samples_leaf=_MIN_LEAF_SHARE,
            # Each split chooses among half of the scores, so that weaker ones get their turn.
            max_features=0.5,
            random_state=position,
        )
        # Stacked rows hardly show a demand for levels alone, so every fourth tree looks for one.
        if coarse.past is None or position % 4 == 3:
            tree.fit(coarse.current, residuals)
        else:
            tree.fit(np.vstack([coarse.current, coarse.past]), np.append(residuals, -residuals))
        trees.append(tree)
        design = rows.demeaned(_design([tree], rows))
        values = np.linalg.solve(design.T @ design + np.eye(design.shape[1]), design.T @ residuals)
        residuals = residuals - _LEARNING_RATE * (design @ values)
    return trees


def _leaf_shares(tree: DecisionTreeRegressor, scores: Array) -> list[Array]:
    """For each leaf, the share of each row that reaches it."""
    nodes = tree.tree_
    shares = {0: np.ones(len(scores))}
    # Nodes are numbered after their parents, and a leaf has no children.
    for node in np.flatnonzero(nodes.children_left >= 0).tolist():
        distance = scores[:, nodes.feature[node]] - nodes.threshold[node]
        arriving = shares.pop(node)
        right = arriving * np.clip(0.5 + distance / _SPLIT_WIDTH, 0, 1)
        shares[nodes.children_left[node]] = arriving - right
        shares[nodes.children_right[node]] = right
    return list(shares.values())


def _design(trees: Trees, rows: Rows) -> Array:
    """Each row's share in every leaf, then the change in those shares since last month."""

    def shares(scores: Array) -> Array:
        return np.array([share for tree in trees for share in _leaf_shares(tree, scores)])

    levels = shares(rows.current)
    return (levels if rows.past is None else np.vstack([levels, levels - shares(rows.past)])).T


def _demand(trees: Trees, leaf_values: Array, scores: Array) -> Array:
    shares = (share for tree in trees for share in _leaf_shares(tree, scores))
    parts = (value * share for value, share in zip(leaf_values, shares, strict=True))
    return sum(parts, np.zeros(len(scores)))
