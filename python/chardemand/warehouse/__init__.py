"""Build, export and publish a warehouse."""
