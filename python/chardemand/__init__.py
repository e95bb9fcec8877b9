"""Estimate how much the market demands each firm characteristic."""

__version__ = "0.1.0"
