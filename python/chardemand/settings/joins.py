"""Further files, whose columns are added to the panel's firm-months."""

from typing import Annotated, Literal

from pydantic import Field

from chardemand.settings.fields import MAX_WINDOW_MONTHS, Filter, Listed, Months
from chardemand.settings.file_options import FileOptions


class RowChoice(FileOptions):
    where: Listed[Filter] = []


class Link(RowChoice):
    """A table that says which of the panel's firms a joined file's id stands for, and when."""

    file: str
    from_column: Annotated[str, Field(alias="from")]
    to_column: Annotated[str, Field(alias="to")]
    start: str | None = None
    end: str | None = None


class Join(RowChoice):
    file: str
    id_column: str | None = None
    date_column: str | None = None
    link: Link | None = None
    lag_months: Months = 0
    carry_months: Annotated[int, Field(ge=1, le=MAX_WINDOW_MONTHS)] = 1
    frequency: Literal["monthly", "daily"] | None = None  # None: the panel's
    prefix: str = ""
