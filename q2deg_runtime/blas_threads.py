"""Keeps BLAS to one thread while the solver runs: at these sizes more threads only cost time."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _controller(with_scipy: bool) -> Any:
    """Finding the libraries is slow, but must be repeated once SciPy has loaded its own BLAS."""
    return ThreadpoolController()


class _Limit:
    """The limit is one per process, so the first caller in sets it and the last out lifts it."""

    def __init__(self) -> None:
        self._lock, self._callers, self._undo = threading.Lock(), 0, ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._callers:
                controller = _controller("scipy.linalg" in sys.modules)
                self._undo.enter_context(controller.limit(limits=1, user_api="blas"))
            self._callers += 1
        try:
            yield
        finally:
            with self._lock:
                self._callers -= 1
                if not self._callers:
                    self._undo.close()


one_blas_thread = _Limit()
