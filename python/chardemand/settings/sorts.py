"""Portfolio sorts."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from chardemand.settings.fields import (
    Filter,
    as_list,
    refuse_excess,
    refuse_repeats,
)
from chardemand.settings.yaml_files import Schema

MAX_SORTS = 500
MAX_PORTFOLIOS = 400

SPREAD = "high_minus_low"

Groups = int | list[float]  # a count, or the percentiles between the groups


class Sort(Schema):
    by: Annotated[list[str], Field(min_length=1, max_length=2)]
    groups: Any = None
    weights: str | None = None
    breakpoints: Filter | None = None
    dependent: bool = False

    _allow_one_name = field_validator("by", mode="before")(as_list)

    @property
    def groups_by_characteristic(self) -> list[Groups]:
        """One entry for each of `by`. Unless set: deciles, or five by five."""
        if len(self.by) == 1:
            return [10 if self.groups is None else self.groups]
        groups = 5 if self.groups is None else self.groups
        return groups if isinstance(groups, list) else [groups, groups]

    @property
    def shape(self) -> list[int]:
        """The number of groups for each of `by`."""
        return [
            one if isinstance(one, int) else len(one) + 1 for one in self.groups_by_characteristic
        ]

    @property
    def cuts(self) -> list[list[float]]:
        """For each of `by`, the shares of firms below its breakpoints."""
        return [
            [cut / one for cut in range(1, one)] if isinstance(one, int) else [p / 100 for p in one]
            for one in self.groups_by_characteristic
        ]

    @model_validator(mode="after")
    def _check_groups(self) -> Self:
        refuse_repeats(self.by)
        if self.dependent and len(self.by) == 1:
            raise ValueError("`dependent` needs two characteristics under `by`. Remove it.")
        double_form = "Give an entry for each characteristic, like [5, 5] or [2, [30, 70]]."
        if len(self.groups_by_characteristic) != len(self.by):
            raise ValueError(f"`groups` does not have two entries, as `by` has. {double_form}")
        for groups in self.groups_by_characteristic:
            if not _is_count_or_percentiles(groups):
                raise ValueError(
                    f"`groups` has `{groups}`. Give a count of 2 or more, like 10, or rising "
                    "percentiles above 0 and below 100, like [30, 70]."
                )
            if isinstance(groups, list) and max(groups) < 1:
                raise ValueError(f"`groups` has `{groups}`, all below 1. Write 30 for 30%.")
        if math.prod(self.shape) > MAX_PORTFOLIOS:
            advice = double_form if len(self.by) == 2 else "Use fewer."
            raise ValueError(
                f"`groups` makes {math.prod(self.shape)} portfolios, and the limit is "
                f"{MAX_PORTFOLIOS}. {advice}"
            )
        return self


def _is_count_or_percentiles(groups: Any) -> bool:
    if not isinstance(groups, list):
        return type(groups) is int and groups >= 2
    are_numbers = bool(groups) and all(type(one) in (int, float) for one in groups)
    return are_numbers and all(low < high for low, high in pairwise([0, *groups, 100]))


class SortSettings(Schema):
    sorts: dict[str, Sort] = {}

    @field_validator("sorts", mode="before")
    @classmethod
    def _expand_sort_names(cls, given: Any) -> Any:
        """A list of characteristics stands for deciles of each."""
        if not isinstance(given, Mapping):
            names = as_list(given)
            if any(isinstance(name, dict | list) for name in names):
                raise ValueError("a list holds characteristics only. For definitions, use a map.")
            refuse_repeats(names)
            given = {name: {"by": name} for name in names}
        refuse_excess(given, MAX_SORTS, "sorts")
        return given

    def characteristics_sorted_on(self) -> list[tuple[str, str]]:
        """(characteristic, the setting that names it), for the check that each is defined."""
        return [
            (used, f"sort `{name}`")
            for name, sort in self.sorts.items()
            for used in (*sort.by, sort.weights)
            if used is not None
        ]
