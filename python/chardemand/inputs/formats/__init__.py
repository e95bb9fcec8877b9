"""Open each kind of file as a RawTable."""
