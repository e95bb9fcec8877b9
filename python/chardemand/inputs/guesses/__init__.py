"""Work out the settings that a study leaves open."""
