"""Which engine a build runs on."""

from typing import Any


def is_spark(relation_or_session: Any) -> bool:
    return type(relation_or_session).__module__.startswith("pyspark")
