"""The checks that stop a build on bad input."""
