"""dbt finds an adapter by this module's name; chardemand.spark.adapter defines it."""

from chardemand.spark.session import require_spark

require_spark()

from chardemand.spark.adapter import Plugin  # noqa: E402

__all__ = ["Plugin"]
