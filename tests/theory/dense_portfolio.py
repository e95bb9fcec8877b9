import numpy as np


def dense_weights(scores, expected, covariance, variances, aversion, budget):
    """The weights and δ, from the first-order conditions with the whole N × N covariance."""
    ones = np.ones((len(scores), 1))
    risk = aversion * (scores @ covariance @ scores.T + np.diag(variances))
    system = np.block([[risk, -ones], [ones.T, np.zeros((1, 1))]])
    solution = np.linalg.solve(system, np.append(scores @ expected, budget))
    return solution[:-1], solution[-1]
