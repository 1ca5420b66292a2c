"""Exit statuses, and the one way to report an error."""

import click

FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def complain(message: str, status: int) -> int:
    """Print an error, and return the status."""
    click.echo(f"error: {message}", err=True)
    return status
