"""``q2deg kernel``."""

import click

from q2deg_runtime.calculations.kernel import kernel
from q2deg_runtime.cli.options import digits_option
from q2deg_runtime.cli.shell import result_command
from q2deg_runtime.output.result import Result


@result_command("kernel", example="q2deg kernel --ca 0.9 --cb 0.1 --nu 1e-9 --digits 30")
@click.option("--ca", required=True, metavar="A", help="Concentration of one mode.")
@click.option("--cb", required=True, metavar="B", help="Concentration of the other mode.")
@click.option("--nu", required=True, metavar="NU", help="Wave number across the plane.")
@digits_option
def command(ca: str, cb: str, nu: str, digits: str) -> Result:
    """The exchange kernel of Eq. (A2), with certified digits."""
    return kernel(ca, cb, nu, digits)
