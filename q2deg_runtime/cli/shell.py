"""What every command shares: output options, progress, error messages and exit status."""

import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from q2deg_runtime.cli.bars import progress_bars
from q2deg_runtime.errors import ConvergenceError, InputError
from q2deg_runtime.files import check_writable, real_path, write_whole
from q2deg_runtime.inputs import read_word
from q2deg_runtime.output import Format
from q2deg_runtime.results import Result

SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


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
            return _complain(found.message, found.status) if isinstance(found, Incomplete) else 0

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


def run(command: click.Command, arguments: Sequence[str] | None) -> int:
    """Run a command, turning every expected failure into a short message and an exit status."""
    if arguments is None and sys.stdout:
        # Buffered even under PYTHONUNBUFFERED, where a write that is cut short would go unnoticed.
        sys.stdout = os.fdopen(
            sys.stdout.fileno(), "w", encoding="utf-8", errors="surrogateescape", closefd=False
        )
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        with command.make_context(command.name, words) as context:
            return int(command.invoke(context) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return BAD_INPUT
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else command.name
        return _complain(f"{error.format_message()} See `{path} --help`.", BAD_INPUT)
    except InputError as error:
        return _complain(str(error), BAD_INPUT)
    except ConvergenceError as error:
        return _complain(str(error), FAILED)
    except KeyboardInterrupt:
        return _complain("interrupted.", INTERRUPTED)
    except OSError as error:
        # Python flushes standard output on exit, and would report the same failure again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno() if sys.__stdout__ else 1)
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        return _complain(f"the system refused an operation: {error}.", FAILED)


def _complain(message: str, status: int) -> int:
    click.echo(f"error: {message}", err=True)
    return status
