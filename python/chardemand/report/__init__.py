"""The report: findings, figures and tables, computed from a warehouse's results alone."""
