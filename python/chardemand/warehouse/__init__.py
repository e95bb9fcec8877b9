"""The warehouse file: opening it, its lock, its side copy and its format version."""
