"""What every command shares: output options, progress, and writing the result."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from q2deg_runtime.cli.bars import progress_bars
from q2deg_runtime.cli.status import FAILED, complain
from q2deg_runtime.errors import InputError
from q2deg_runtime.files import check_writable, real_path, write_whole
from q2deg_runtime.inputs import read_word
from q2deg_runtime.output import Format
from q2deg_runtime.results import Result


@dataclass(frozen=True)
class Incomplete:
    """A result that is worth writing although the command then fails with this message."""

    result: Result
    message: str
    status: int = FAILED


def result_command(
    name: str, example: str
) -> Callable[[Callable[..., Result | Incomplete]], click.Command]:
    """Make a subcommand of a function that returns a result. Adds ``--format`` and ``--out``."""

    def decorate(calculate: Callable[..., Result | Incomplete]) -> click.Command:
        @wraps(calculate)
        def callback(format: str, out: str | None, **options: Any) -> int:
            chosen = read_word(format, "format", Format)
            path = _read_out(out, options.get("plot"))
            with progress_bars():
                found = calculate(**options)
            text = (found.result if isinstance(found, Incomplete) else found).render(chosen)
            if path:
                write_whole(path, text.encode())
            else:
                click.echo(text, nl=False)
            return complain(found.message, found.status) if isinstance(found, Incomplete) else 0

        summary = (calculate.__doc__ or "").partition("\n")[0]
        command = click.command(name, short_help=summary, epilog=f"\b\nExample: {example}")(
            callback
        )
        click.option("--format", default="text", metavar="|".join(Format), help="Default: text.")(
            command
        )
        click.option("--out", metavar="FILE", help="Write there, not to standard output.")(command)
        return click.version_option(package_name="q2deg", prog_name="q2deg")(command)

    return decorate


def _read_out(out: str | None, plot: str | None) -> Path | None:
    """The file that takes the result, or None for standard output."""
    if out is None or out == "-":
        if sys.stdout is None:
            raise InputError("standard output is closed; name a file with --out.")
        return None
    if out.endswith(("/", os.sep)):
        raise InputError(f"{out!r} is a folder; name a file.")
    check_writable(Path(out))
    if plot and real_path(Path(plot)) == real_path(Path(out)):
        raise InputError("--out and --plot name the same file; give each its own.")
    return Path(out)
