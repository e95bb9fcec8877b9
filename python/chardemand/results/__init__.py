"""Reads result tables for the page, the exports and the commands. It computes no statistic."""

from chardemand.results.stored import Specification, StoredResults, open_stored

__all__ = ["Specification", "StoredResults", "open_stored"]
