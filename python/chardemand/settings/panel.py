"""Which files and columns make the panel, and what their rows mean."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from chardemand.errors import InputError
from chardemand.settings.fields import Filter, as_list
from chardemand.settings.joins import Join, RowChoice


class PanelSettings(RowChoice):
    panel: str | None = None
    panel_table: str | None = None
    id_column: str | None = None
    date_column: str | None = None
    return_column: str | None = None
    price_column: str | None = None
    return_type: Literal["simple", "percent", "log", "gross"] = "simple"
    return_timing: Literal["same_month", "next_month"] = "same_month"
    characteristics_lagged: bool = False
    filters: list[Filter] = []
    returns_panel: str | None = None
    returns_id_column: str | None = None
    returns_date_column: str | None = None
    delisting_return_column: str | None = None
    missing_codes: list[int | float | str] = []
    absolute_prices: bool = False
    frequency: Literal["monthly", "daily"] = "monthly"
    drop_padded_prices: bool = False
    joins: list[Join] = []

    _allow_one = field_validator("missing_codes", "joins", mode="before")(as_list)

    @model_validator(mode="after")
    def _check_combinations(self) -> Self:
        for one, other in (("panel", "panel_table"), ("return_column", "price_column")):
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise ValueError(f"`{one}` and `{other}` are both set. Keep one.")
        if self.return_timing == "next_month" and (self.price_column or self.frequency == "daily"):
            raise ValueError(
                "`return_timing: next_month` describes monthly returns, not prices or daily rows. "
                "Remove it."
            )
        return self


def anchor_paths(values: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """`values`, with its file paths made absolute from `folder`."""

    def anchored(key: str, given: Any) -> Any:
        if isinstance(given, list | tuple):
            return [anchored(key, one) for one in given]
        if key in ("joins", "link") and isinstance(given, Mapping):
            return anchor_paths(given, folder)
        if key in ("panel", "returns_panel", "factors", "file") and isinstance(given, str | Path):
            if "://" in str(given):
                raise InputError(f"`{key}` is a URL. Download the file, and give its path.")
            return os.path.abspath(folder / os.path.expanduser(given))
        return given

    return {key: anchored(key, given) for key, given in values.items()}
