"""Keeping a folder equal to the emitted files, without touching anything that is not ours."""

import uuid
from collections.abc import Mapping
from pathlib import Path

from derive.emit.package import MARK

PACKAGE = "q2deg_generated"


class FolderError(Exception):
    """The folder cannot be written without harm."""


def own_folder() -> Path:
    """The generated package that stands beside this one."""
    return Path(__file__).resolve().parents[2] / PACKAGE


def checkout_folder() -> Path | None:
    """The same, if this is a source checkout and not an installed copy."""
    project = own_folder().with_name("pyproject.toml")
    is_ours = project.is_file() and 'name = "q2deg"' in project.read_text(encoding="utf-8")
    return own_folder() if is_ours else None


def differences(folder: Path, files: Mapping[str, str]) -> dict[str, str]:
    """What is wrong with each file that is not as it would be emitted."""
    found = dict.fromkeys(_leftovers(folder, files), "no longer generated")
    for name, text in files.items():
        path = folder / name
        if not path.is_file():
            found[name] = "missing"
        elif path.read_bytes() != text.encode():
            found[name] = "stale or edited"
    return found


def write(folder: Path, files: Mapping[str, str]) -> list[str]:
    """Bring the folder up to date, and return the names that changed.

    Every new file is drafted before any is put in place, so a failure leaves the old ones whole.
    """
    changed = differences(folder, files)
    if folder.resolve() != checkout_folder():
        for name in changed:
            if (folder / name).exists() and not _is_generated(folder / name):
                raise FolderError(
                    f"{folder / name} is not a generated file; choose another folder."
                )
    drafts: dict[Path, Path] = {}
    try:
        for name in changed.keys() & files.keys():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".q2deg-{uuid.uuid4().hex}.tmp")
            drafts[path].write_bytes(files[name].encode())
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
    if folder.resolve() == checkout_folder():
        for name in changed.keys() - files.keys():
            (folder / name).unlink()
    return sorted(changed)


def _leftovers(folder: Path, files: Mapping[str, str]) -> list[str]:
    """In the checkout, generated files that no topic emits. Elsewhere they may be users' copies."""
    if folder.resolve() != checkout_folder():
        return []
    paths = (path for path in sorted(folder.rglob("*")) if "__pycache__" not in path.parts)
    names = (path.relative_to(folder).as_posix() for path in paths if _is_generated(path))
    return [name for name in names if name not in files]


def _is_generated(path: Path) -> bool:
    return path.is_file() and MARK.encode() in path.read_bytes()
