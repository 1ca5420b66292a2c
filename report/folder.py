"""Putting a finished report in its folder: all or nothing, and over our own files only."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from q2deg_runtime import InputError
from q2deg_runtime.output.files import check_writable, real_path

LEDGER, MANIFEST = "ledger.json", ".q2deg-report.json"


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder that cannot be written, or where one of the names is somebody else's."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{str(nearest)!r} is not a folder; choose another --out.")
    check_writable(nearest / MANIFEST)
    ours = _listed(folder)
    for name in names:
        path = folder / name
        if path.parent.exists() and not path.parent.is_dir():
            path = path.parent
        elif not (path.exists() or path.is_symlink()) or (name in ours and not path.is_dir()):
            continue
        raise InputError(f"{str(path)!r} is not from an earlier report; move it or change --out.")


def publish(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace the earlier report, including those of its files that the new one lacks."""
    check_folder(folder, files)
    manifest = json.dumps({"schema": 1, "files": sorted(files)}, indent=2) + "\n"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".q2deg-", dir=folder) as staging:
            _swap(folder, Path(staging), {**files, MANIFEST: manifest.encode()})
    except OSError as error:
        raise InputError(
            f"cannot write {str(folder)!r} ({error.strerror}); change --out."
        ) from None


def _swap(folder: Path, staging: Path, files: Mapping[str, bytes]) -> None:
    earlier = [name for name in {*_listed(folder), MANIFEST} if (folder / name).is_file()]
    moves = [(folder / name, staging / f"old-{place}") for place, name in enumerate(earlier)]
    for place, (name, content) in enumerate(files.items()):
        (staging / f"new-{place}").write_bytes(content)
        (folder / name).parent.mkdir(exist_ok=True)
        moves.append((staging / f"new-{place}", folder / name))
    done = []
    try:
        for source, target in moves:
            done.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(done):
            if not source.exists():
                target.replace(source)
        raise


def _listed(folder: Path) -> set[str]:
    """The files of the earlier report. Names that lead out of the folder are ignored."""
    try:
        names = set(json.loads((folder / MANIFEST).read_bytes())["files"])
        return {name for name in names if real_path(folder) in real_path(folder / name).parents}
    except (OSError, ValueError, KeyError, TypeError):
        return set()
