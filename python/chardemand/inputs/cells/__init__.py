"""Read one column of cells as text, numbers or dates. Nothing here knows about files."""
