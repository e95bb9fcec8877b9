"""Estimate how much the market demands each firm characteristic."""

from chardemand.api import Results, placebo, read, run
from chardemand.errors import BuildError, InputError

__all__ = ["BuildError", "InputError", "Results", "placebo", "read", "run"]
__version__ = "0.1.0"
