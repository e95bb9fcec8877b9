"""dbt finds an adapter by this module's name; chardemand.runner.spark.adapter defines it."""

from chardemand.runner.spark.session import require_spark

require_spark()

from chardemand.runner.spark.adapter import Plugin  # noqa: E402

__all__ = ["Plugin"]
