"""Further files, whose columns are added to the panel's firm-months."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from chardemand.settings.fields import Duration, Listed, Months, RowFilter
from chardemand.settings.file_options import FileOptions, Paths


class RowChoice(FileOptions):
    where: Listed[RowFilter] = []


class Link(RowChoice):
    """A table that says which of the panel's firms a joined file's id stands for, and when."""

    file: str
    from_column: Annotated[str, Field(alias="from")]
    to_column: Annotated[str, Field(alias="to")]
    start: str | None = None
    end: str | None = None


class Join(RowChoice):
    file: Paths
    id_column: str | None = None
    date_column: str | None = None
    link: Link | None = None
    lag_months: Months = 0
    stands_for_months: Duration | None = None
    carry_months: Duration = 1  # the same, by its older name
    available_column: str | None = None
    frequency: Literal["monthly", "daily"] | None = None  # None: the panel's
    prefix: str = ""

    @property
    def months_standing(self) -> int:
        return self.stands_for_months or self.carry_months

    @model_validator(mode="after")
    def _check_duration(self) -> Self:
        if self.stands_for_months and self.carry_months != 1:
            raise ValueError("`stands_for_months` replaces `carry_months`. Keep one.")
        return self
