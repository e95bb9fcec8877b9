"""The choices that a referee asks about. A path is one mix of them."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

# In the order of the size group at which each starts.
FIRMS = ("all", "no_smallest_fifth", "largest_half")
WEIGHTINGS = ("equal", "value")
RETURNS = ("log", "simple")
PERIODS = ("whole", "first_half", "second_half")


class Path(NamedTuple):
    firms: str
    weighting: str
    returns: str
    period: str

    def departures(self, other: "Path") -> list[str]:
        """This path's choices that are not the other's."""
        return [own for own, others in zip(self, other, strict=True) if own != others]


@dataclass(frozen=True)
class Choices:
    """What one specification can vary."""

    has_size: bool
    has_weights: bool
    is_size_in_money: bool = True  # Only the verdict asks. The months are fitted as if it were.

    @property
    def firms(self) -> tuple[str, ...]:
        return FIRMS if self.has_size else FIRMS[:1]

    @property
    def weightings(self) -> tuple[str, ...]:
        has_values = self.has_weights or (self.has_size and self.is_size_in_money)
        return WEIGHTINGS if has_values else WEIGHTINGS[:1]

    @property
    def shape(self) -> tuple[int, int, int]:
        """The axes of a month's samples: firms, weighting and returns."""
        return len(self.firms), len(self.weightings), len(RETURNS)

    @property
    def paths(self) -> list[Path]:
        return [Path(*mix) for mix in product(self.firms, self.weightings, RETURNS, PERIODS)]

    @property
    def main(self) -> Path:
        """A mean log return is lower by half the variance, a premium that nobody earns."""
        weighting = "value" if self.has_weights else "equal"
        return Path("all", weighting, "simple", "whole")


def sample_of(path: Path) -> tuple[int, int, int]:
    """A path's place on the axes of `Choices.shape`."""
    return FIRMS.index(path.firms), WEIGHTINGS.index(path.weighting), RETURNS.index(path.returns)


def months_of(path: Path, n_months: int) -> slice:
    middle = n_months // 2
    return (slice(None), slice(middle), slice(middle, None))[PERIODS.index(path.period)]
