"""How much evidence a finding needs."""

from scipy.special import stdtrit

PAPER_THRESHOLD = 2.5
FALSE_FINDING_RATE = 0.05
# The jackknife leaves about a quarter as much bias as it removes. Allow twice that.
BIAS_LEFT_OVER = 0.5


def threshold(n_tests: int, df: float) -> float:
    """The |t| to pass: the paper's 2.5, or Bonferroni's 5% bound where that is higher."""
    tail = FALSE_FINDING_RATE / (2 * max(n_tests, 1))
    return max(PAPER_THRESHOLD, float(stdtrit(max(df, 1), 1 - tail)))


def clear_of_bias(jackknife: float, within: float) -> float:
    """How far `jackknife` is from zero, less what the bias that it left over could explain.

    That remnant points the way that the within estimate is off. Where the two have opposite
    signs, it hides an effect and cannot be one's cause.
    """
    removed = within - jackknife
    return abs(jackknife) - (BIAS_LEFT_OVER * abs(removed) if removed * jackknife > 0 else 0)
