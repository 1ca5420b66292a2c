"""``q2deg box``."""

import click

from q2deg_runtime.calculations.box import box
from q2deg_runtime.cli.options import digits_option
from q2deg_runtime.cli.shell import result_command
from q2deg_runtime.output.result import Result


@result_command("box", example="q2deg box --side 10 --x 2.5 --y -1 --z 0.3 --digits 30")
@click.option("--side", default="1", metavar="L", show_default=True, help="Side of the cell.")
@click.option("--x", metavar="X", help="Separation of two electrons along one side.")
@click.option("--y", metavar="Y", help="Their separation along the other side.")
@click.option("--z", metavar="Z", help="Their separation across the plane.")
@digits_option
def command(side: str, x: str | None, y: str | None, z: str | None, digits: str) -> Result:
    """The Madelung energy and pair potential of the periodic cell.

    Gives C_v as `madelung`. With any of --x, --y and --z (the others are then 0) it also gives
    v^q2D as `periodic`, and v^q2D - 2 pi |z| / L^2 as `pair`. Lengths in Bohr radii give Hartree.
    """
    return box(side, x, y, z, digits)
