"""Lets a model speak to whoever runs the build: the command's display, or dbt's log."""

from collections.abc import Callable
from typing import Any

listeners: list[Callable[[dict[str, Any]], None]] = []


def report(text: str, done: int, total: int) -> None:
    event = {"event": "progress", "text": text, "done": done, "total": total}
    _send(event, f"{text}: {done} of {total}")


def tell_guess(text: str) -> None:
    _send({"event": "guess", "text": text}, text)


def _send(event: dict[str, Any], log_line: str) -> None:
    for listener in listeners:
        listener(event)
    if not listeners:
        from dbt.adapters.events.logging import AdapterLogger

        AdapterLogger("chardemand").info("{}", log_line)
