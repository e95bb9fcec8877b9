"""The names of a specification's terms, as columns."""

from chardemand.steps.arrow import TEXT
from chardemand.study import Design

TERM = {"term": TEXT, "characteristic": TEXT}


def term_labels(design: Design) -> dict[str, tuple[str | None, ...]]:
    """The columns `term` and `characteristic` for the intercept and each slope."""
    return dict(zip(TERM, zip(("intercept", None), *design.terms, strict=True), strict=True))
