"""``q2deg table``."""

import click

from q2deg_runtime.cli.shell import result_command
from q2deg_runtime.one_mode.table import table_one
from q2deg_runtime.precision import DEFAULT_DIGITS
from q2deg_runtime.results import Result


@result_command("table", example="q2deg table --digits 50")
@click.option(
    "--digits",
    default=str(DEFAULT_DIGITS),
    metavar="N",
    show_default=True,
    help="Significant digits.",
)
def command(digits: str) -> Result:
    """Table I of the paper, with certified digits."""
    return table_one(digits)
