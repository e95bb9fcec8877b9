"""Write a proposal as a study file, with a comment for each guess."""

import os
import textwrap
from pathlib import Path
from typing import Any

from chardemand.inputs.guesses.draft import flow_yaml
from chardemand.inputs.raw_table import shorten
from chardemand.inputs.resolve import Proposal
from chardemand.settings import Settings

_WIDTH = 100
_NO_RETURNS = (
    "This file holds no returns. Name a second file that does, such as CRSP's monthly file, or "
    "else set return_column or price_column."
)


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(shorten(text, 2000), _WIDTH - 2)]


def _relative(path: str, folder: Path) -> str:
    """A path near the study file moves with it; a distant one stays whole."""
    try:
        relative = os.path.relpath(path, folder.resolve())
    except ValueError:  # on another drive
        return path
    return path if relative.startswith(os.path.join("..", "..")) else Path(relative).as_posix()


def _characteristic_lines(definitions: dict[str, dict[str, Any]], comment: str) -> list[str]:
    plain = {
        name: one["column"] if list(one) == ["column"] else one for name, one in definitions.items()
    }
    if any(name != one for name, one in plain.items()):
        entries = [f"  {flow_yaml(name)}: {flow_yaml(one)}" for name, one in plain.items()]
        return [f"characteristics:{comment}", *entries]
    line = f"characteristics: {flow_yaml(list(plain))}{comment}"
    if len(line) <= _WIDTH:
        return [line]
    return [f"characteristics:{comment}", *(f"  - {flow_yaml(name)}" for name in plain)]


def study_text(proposal: Proposal, folder: Path) -> str:
    """The study file to be saved in `folder`."""
    draft = proposal.draft
    layout = f" It has the layout of {proposal.layout.name}." if proposal.layout else ""
    lines = _comment(f"Guessed from the panel by `chardemand init`: check each line.{layout}")
    for key in filter(draft.values.__contains__, Settings.model_fields):
        value = draft.values[key]
        comment = f"  # {shorten(draft.reasons[key], 200)}" if key in draft.reasons else ""
        if key == "characteristics":
            lines += _characteristic_lines(value, comment)
        else:
            value = _relative(value, folder) if key in ("panel", "returns_panel") else value
            lines.append(f"{key}: {flow_yaml(value)}{comment}")
    if not proposal.has_outcome:
        lines += ["", *_comment(_NO_RETURNS), "# returns_panel: returns.csv"]
    for remark in (*draft.remarks, *draft.advice):
        lines += ["", *_comment(remark)]
    if draft.is_open("windows"):
        lines += ["", f"# windows: {flow_yaml(draft.given.windows)}  # in months; the default"]
    return "\n".join(lines) + "\n"
