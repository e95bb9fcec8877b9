"""Estimate how much the market demands each firm characteristic."""

from chardemand.api import Results, read, run
from chardemand.errors import BuildError, InputError

__all__ = ["BuildError", "InputError", "Results", "read", "run"]
__version__ = "0.1.0"
