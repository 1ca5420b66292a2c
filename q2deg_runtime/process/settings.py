"""The settings of NumPy and BLAS under which a solver runs, whatever the caller's are."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController


def default_errors() -> np.errstate:
    """NumPy's own defaults. Tails underflow to zero everywhere, as they should."""
    return np.errstate(all="warn", under="ignore")


@cache
def _controller(with_scipy: bool) -> Any:
    """Finding the libraries is slow, but must be repeated once SciPy has loaded its own BLAS."""
    return ThreadpoolController()


class _Settings:
    """``default_errors``, and BLAS on one thread: at these sizes more threads only cost time.

    That limit is one per process, so the first caller in sets it and the last out lifts it.
    """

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
            with default_errors():
                yield
        finally:
            with self._lock:
                self._callers -= 1
                if not self._callers:
                    self._undo.close()


own_settings = _Settings()
