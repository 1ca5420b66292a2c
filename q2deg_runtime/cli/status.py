"""From a command line to a message and an exit status.

This module loads no numeric library, so that Ctrl-C is caught while those load.
"""

import os
import sys
from collections.abc import Sequence
from functools import cache

import click

from q2deg_runtime.errors import ConvergenceError, InputError
from q2deg_runtime.process.notices import LISTENER

SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def run(command: click.Command, arguments: Sequence[str] | None) -> int:
    """Run a command, turning every expected failure into a short message and an exit status."""
    if arguments is None and sys.stdout:
        # Buffered even under PYTHONUNBUFFERED, where a write that is cut short would go unnoticed.
        sys.stdout = os.fdopen(
            sys.stdout.fileno(), "w", encoding="utf-8", errors="surrogateescape", closefd=False
        )
    words = list(sys.argv[1:] if arguments is None else arguments)
    listening = LISTENER.set(cache(lambda text: click.echo(f"note: {text}", err=True)))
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
        return complain(f"{error.format_message()} See `{path} --help`.", BAD_INPUT)
    except InputError as error:
        return complain(str(error), BAD_INPUT)
    except ConvergenceError as error:
        return complain(str(error), FAILED)
    except KeyboardInterrupt:
        return complain("interrupted.", INTERRUPTED)
    except OSError as error:
        # Python flushes standard output on exit, and would report the same failure again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno() if sys.__stdout__ else 1)
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        return complain(f"the system refused an operation: {error}.", FAILED)
    finally:
        LISTENER.reset(listening)


def complain(message: str, status: int) -> int:
    """Print an error, and return the status."""
    click.echo(f"error: {message}", err=True)
    return status
