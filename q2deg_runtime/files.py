"""Files are written whole or not at all."""

import os
import shutil
import uuid
from pathlib import Path

from q2deg_runtime.errors import InputError


def check_writable(path: Path) -> None:
    """Refuse a path that cannot be written, before any time is spent on what goes there."""
    try:
        if path.is_dir():
            raise InputError(f"{str(path)!r} is a folder; name a file.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{str(path)!r} is read-only; choose another path.")
        if not _is_stream(path):
            trial = _beside(path.resolve())
            trial.touch()
            trial.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file in one step, keeping its permissions and any link that points to it."""
    try:
        if _is_stream(path):
            path.write_bytes(content)
            return
        target = path.resolve()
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


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _beside(target: Path) -> Path:
    return target.with_name(f".q2deg-{uuid.uuid4().hex}.tmp")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write {str(path)!r} ({error.strerror}); choose another path.")
