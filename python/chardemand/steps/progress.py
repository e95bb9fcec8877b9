"""Lets a model speak to whoever runs the build: the command's display, or dbt's log."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

Listener = Callable[[dict[str, Any]], None]

listeners: list[Listener] = []


@contextlib.contextmanager
def heard_by(listener: Listener) -> Iterator[None]:
    listeners.append(listener)
    try:
        yield
    finally:
        listeners.remove(listener)


def report(text: str, done: int, total: int) -> None:
    _send({"event": "progress", "text": text, "done": done, "total": total})


def tell_guess(text: str) -> None:
    _send({"event": "guess", "text": text})


def _send(event: dict[str, Any]) -> None:
    for listener in listeners:
        listener(event)
