"""Progress bars on standard error, when that is a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from q2deg_runtime.process.progress import DISPLAY

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_QUIET_SECONDS = 0.3


class _Bars:
    """Stays away for the first moments, so that a quick command neither flickers nor waits."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._progress: Progress | None = None
        self._tasks: dict[object, TaskID] = {}

    def update(self, stage: object, label: str, fraction: float) -> None:
        if self._progress is None:
            if time.monotonic() - self._started < _QUIET_SECONDS:
                return
            from rich.console import Console
            from rich.progress import Progress

            self._progress = Progress(console=Console(stderr=True), transient=True)
            self._progress.start()
        if stage not in self._tasks:
            self._tasks[stage] = self._progress.add_task(label, total=1.0)
        self._progress.update(self._tasks[stage], completed=fraction)

    def finish(self, stage: object) -> None:
        if self._progress and stage in self._tasks:
            self._progress.remove_task(self._tasks.pop(stage))

    def close(self) -> None:
        if self._progress:
            self._progress.stop()


@contextmanager
def progress_bars() -> Iterator[None]:
    """Show the stages that run inside the block."""
    bars = _Bars()
    token = DISPLAY.set(bars if sys.stderr and sys.stderr.isatty() else None)
    try:
        yield
    finally:
        DISPLAY.reset(token)
        bars.close()
