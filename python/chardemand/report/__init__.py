"""The report: the verdict, figures and tables, computed from a warehouse's results alone."""
