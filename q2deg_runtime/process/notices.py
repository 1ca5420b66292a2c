"""Remarks on how input was read. Silent unless a command listens."""

from collections.abc import Callable
from contextvars import ContextVar

LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def notice(text: str) -> None:
    """Tell the user something that is no error."""
    if listener := LISTENER.get():
        listener(text)
