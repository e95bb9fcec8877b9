"""The bodies of the Python models: relations in, one table out."""
