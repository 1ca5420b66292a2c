"""Files are written whole or not at all."""

import os
import re
import shutil
import stat
import uuid
from pathlib import Path

from q2deg_runtime.errors import InputError

_STANDARD = {"/dev/stdout": "/dev/fd/1", "/dev/stderr": "/dev/fd/2"}


def check_writable(path: Path) -> None:
    """Refuse a path that cannot be written, before any time is spent on what goes there."""
    try:
        if (descriptor := _descriptor(path)) is not None:
            os.write(descriptor, b"")
            return
        if path.is_dir():
            raise InputError(f"{str(path)!r} is a folder; name a file.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{str(path)!r} is read-only; choose another path.")
        if not _is_stream(path):
            trial = _beside(real_path(path))
            trial.touch()
            trial.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file in one step, keeping its permissions and any link that points to it."""
    try:
        if (descriptor := _descriptor(path)) is not None:
            with os.fdopen(descriptor, "wb", closefd=False) as stream:
                stream.write(content)
            return
        if _is_stream(path):
            path.write_bytes(content)
            return
        target = real_path(path)
        draft = _beside(target)
        try:
            draft.write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable(path, error) from None


def real_path(path: Path) -> Path:
    """Where a path leads. Unlike ``Path.resolve``, this does not fail on a loop of links."""
    return Path(os.path.realpath(path))


def _descriptor(path: Path) -> int | None:
    """The open file behind a name such as /dev/stdout. To replace it would lose what it holds."""
    match = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", _STANDARD.get(str(path), str(path)))
    return int(match[1]) if match else None


def _is_stream(path: Path) -> bool:
    try:
        return not stat.S_ISREG(path.stat().st_mode)
    except FileNotFoundError:
        return False


def _beside(target: Path) -> Path:
    return target.with_name(f".q2deg-{uuid.uuid4().hex}.tmp")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write {str(path)!r} ({error.strerror}); choose another path.")
