"""Copy results out of a warehouse: to files, LaTeX tables or PostgreSQL."""
