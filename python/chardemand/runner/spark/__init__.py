"""Build on Spark: its dbt adapter and its session."""
