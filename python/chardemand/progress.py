"""Lets a long model say how far it is, to whoever runs the build."""

from collections.abc import Callable
from typing import Any

listeners: list[Callable[[dict[str, Any]], None]] = []


def report(text: str, done: int, total: int) -> None:
    """Tell the command's progress display, or under plain dbt its log."""
    for listener in listeners:
        listener({"event": "progress", "text": text, "done": done, "total": total})
    if not listeners:
        from dbt.adapters.events.logging import AdapterLogger

        AdapterLogger("chardemand").info("{}: {} of {}", text, done, total)
