"""Progress of long calculations. Silent unless a command has installed a display."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Display(Protocol):
    """Something that draws progress bars."""

    def update(self, stage: object, label: str, fraction: float) -> None:
        """Show how far a stage has come."""

    def finish(self, stage: object) -> None:
        """Take a stage's bar away."""


DISPLAY: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def stage(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """A stretch of work. Call what it yields with the amount just done, out of ``total``."""
    display, token, done = DISPLAY.get(), object(), 0.0

    def advance(amount: float) -> None:
        nonlocal done
        done += amount
        if display:
            display.update(token, label, done / total if total else 1.0)

    try:
        advance(0)
        yield advance
    finally:
        if display:
            display.finish(token)
