"""Build a warehouse with dbt, swap it in, and open it."""
