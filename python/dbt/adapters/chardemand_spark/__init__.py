"""dbt finds an adapter by this module's name; chardemand.warehouse.spark_adapter defines it."""

from chardemand.warehouse.spark_session import require_spark

require_spark()

from chardemand.warehouse.spark_adapter import Plugin  # noqa: E402

__all__ = ["Plugin"]
