"""Settings on their way to being complete, with the reason for each guess."""

from dataclasses import dataclass, field
from typing import Any

import yaml

from chardemand.inputs.raw_table import Note, shorten
from chardemand.settings import Settings

OUTCOME_KEYS = ("return_column", "price_column", "delisting_return_column")
_NAMES_SHOWN = 12


def flow_yaml(value: Any) -> str:
    """The value on one line, as a study file would hold it."""
    text = yaml.safe_dump(
        [value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=2**30
    )
    return text.strip()[1:-1]


@dataclass
class Draft:
    given: Settings
    values: dict[str, Any]
    is_new: bool = False  # whether `init` is writing it, so that a key breaks no earlier meaning
    reasons: dict[str, str] = field(default_factory=dict)  # a dot leads into a map or list
    remarks: list[str] = field(default_factory=list)  # printed by `run` and `init`
    advice: list[str] = field(default_factory=list)  # only for the study file
    notes: list[Note] = field(default_factory=list)  # for input_issues, and the study file

    def is_open(self, key: str) -> bool:
        return key not in self.values

    def guess(self, key: str, value: Any, reason: str) -> None:
        """A key that the user set always wins."""
        if self.is_open(key):
            self.values[key], self.reasons[key] = value, reason

    def define(self, name: str, definition: dict[str, Any], reason: str | None = None) -> None:
        """Add to characteristics that are a guess, unless the name is taken."""
        if "characteristics" in self.reasons and name not in self.values["characteristics"]:
            self.values["characteristics"][name] = definition
            self.reasons |= {f"characteristics.{name}": reason} if reason else {}

    def lines(self) -> list[str]:
        lines = []
        for key in filter(self.reasons.__contains__, Settings.model_fields):
            value = self.values[key]
            if key == "characteristics":
                shown = ", ".join(shorten(name) for name in list(value)[:_NAMES_SHOWN])
                more = len(value) - _NAMES_SHOWN
                text = f"{shown} and {more} more" if more > 0 else shown
            else:
                text = flow_yaml(value)
            lines.append(f"Guessed {key}: {text} ({self.reasons[key]})")
        return [*lines, *self.remarks]
