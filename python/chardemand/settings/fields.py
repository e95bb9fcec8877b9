"""Types and checks that several groups of settings share."""

from collections.abc import Iterable
from typing import Annotated, Any, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from chardemand.settings.yaml_files import Schema

MAX_WINDOW_MONTHS = 1200
Months = Annotated[int, Field(ge=0, le=MAX_WINDOW_MONTHS)]


class Filter(Schema):
    column: str
    min: float | None = None
    max: float | None = None
    allowed: Annotated[list[bool | int | float | str] | None, Field(alias="in")] = None

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if (self.min is None and self.max is None) == (self.allowed is None):
            raise ValueError("a filter takes either `min` and `max` (one or both), or `in`.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("`min` is above `max`, so no row could pass. Swap them.")
        return self


def as_list(given: Any) -> Any:
    """Let one value, or none, stand for a list."""
    return [] if given is None else given if isinstance(given, list | tuple) else [given]


_Item = TypeVar("_Item")
Listed = Annotated[list[_Item], BeforeValidator(as_list)]
NonEmpty = Annotated[list[_Item], Field(min_length=1), BeforeValidator(as_list)]


def refuse_repeats(names: Iterable[Any]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise ValueError(f"`{name}` is listed twice. Keep one.")
        seen.add(name)


def refuse_excess(items: Any, limit: int, what: str) -> None:
    if len(items) > limit:
        raise ValueError(f"there are {len(items)} {what}, and the limit is {limit}. Use fewer.")
