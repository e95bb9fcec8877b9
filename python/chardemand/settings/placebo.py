"""The settings of a run on returns in which there is nothing to find."""

from typing import Annotated, Literal

from pydantic import Field

from chardemand.settings.yaml_files import Schema


class PlaceboSettings(Schema):
    placebo_seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    placebo_method: Literal["shuffle", "sign_flip"] = "shuffle"
