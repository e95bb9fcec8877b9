"""Files to typed rows. docs/inputs.md describes what is read, and how."""

from chardemand.inputs.resolve import resolve_study
from chardemand.inputs.stream import read_links, read_rows

__all__ = ["read_links", "read_rows", "resolve_study"]
