"""``q2deg hartree``."""

import click

from q2deg_runtime.calculations.hartree import Solver, hartree
from q2deg_runtime.cli.options import digits_option
from q2deg_runtime.cli.shell import result_command
from q2deg_runtime.output.result import Result


@result_command("hartree", example="q2deg hartree --c 0.3 --c 0.1 --digits 30")
@click.option(
    "--c",
    multiple=True,
    metavar="C",
    help="Concentration of the next excited mode; repeat it for more. Mode 0 takes the rest.",
)
@click.option("--s", metavar="S", help="For two modes, sqrt(lambda1/lambda0) in place of --c.")
@digits_option
@click.option(
    "--method",
    default=Solver.TAYLOR.value,
    metavar="|".join(Solver),
    show_default=True,
    help="Taylor steps from the tail, or the paper's double series (two modes, slow).",
)
@click.option("--order", metavar="N", help="Cut the double series at k + k' = N.")
def command(
    c: tuple[str, ...], s: str | None, digits: str, method: str, order: str | None
) -> Result:
    """The Hartree solution for any number of modes.

    Without --c or --s, it has one mode.
    """
    return hartree(c, s=s, digits=digits, method=method, order=order)
