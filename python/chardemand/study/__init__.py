"""Settings with nothing left to detect, and the plan that the SQL models read."""

from chardemand.study.design import Design, numbered
from chardemand.study.study import FORMAT_VERSION, Study

__all__ = ["FORMAT_VERSION", "Design", "Study", "numbered"]
