"""Worker processes for ``jobs``.

Each is a fresh interpreter that reads calls from a pipe. Unlike those of ``multiprocessing``, it
neither forks a parent that may hold threads nor imports the caller's script, which therefore needs
no ``__main__`` guard. It ends when the pipe closes, and so cannot outlive its parent for long.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any, cast

_COMMAND = (sys.executable, "-P", "-c", f"import {__name__} as workers; workers.serve()")


def serve() -> None:
    """Answer calls from standard input until it closes."""
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments, keywords = pickle.load(requests)
            reply: tuple[Any, Exception | None]
            try:
                reply = (function(*arguments, **keywords), None)
            except Exception as error:
                reply = (None, error)
            replies.write(pickle.dumps(reply))
            replies.flush()


class Workers(ThreadPoolExecutor):
    """An executor each of whose threads hands its calls to a process of its own."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._guard, self._closed = threading.Lock(), False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Schedule a call, which must be picklable."""
        return super().submit(self._call, pickle.dumps((fn, args, kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End the processes at once, abandoning whatever they are doing."""
        with self._guard:
            self._closed = True
            for process in self._processes.values():
                process.kill()
        super().shutdown(wait, cancel_futures=cancel_futures)
        while self._processes:
            _release(self._processes.popitem()[1])

    def _call(self, request: bytes) -> Any:
        process = self._own_process()
        requests, replies = cast("tuple[IO[bytes], IO[bytes]]", (process.stdin, process.stdout))
        try:
            requests.write(request)
            requests.flush()
            result, error = pickle.load(replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            with self._guard:
                self._processes.pop(threading.get_ident(), None)
            _release(process)
            raise BrokenExecutor("its worker process died; try fewer jobs.") from None
        if error:
            raise error
        return result

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._guard:
            if self._closed:
                raise BrokenExecutor("the workers have been shut down.")
            if threading.get_ident() not in self._processes:
                paths = os.pathsep.join(map(os.path.abspath, sys.path))
                self._processes[threading.get_ident()] = subprocess.Popen(
                    _COMMAND,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
                    start_new_session=True,  # Ctrl-C is for the parent to handle
                )
            return self._processes[threading.get_ident()]


def _release(process: subprocess.Popen[bytes]) -> None:
    """End a process and close its pipes."""
    with suppress(OSError), process:
        process.kill()
