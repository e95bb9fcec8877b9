"""How much evidence a finding needs."""

from scipy.special import stdtrit

PAPER_THRESHOLD = 2.5
FALSE_FINDING_RATE = 0.05


def threshold(n_tests: int, df: float) -> float:
    """The |t| to pass: the paper's 2.5, or Bonferroni's 5% bound where that is higher."""
    tail = FALSE_FINDING_RATE / (2 * max(n_tests, 1))
    return max(PAPER_THRESHOLD, float(stdtrit(max(df, 1), 1 - tail)))
