"""Arrays in, estimates out. Nothing here imports dbt or DuckDB."""
