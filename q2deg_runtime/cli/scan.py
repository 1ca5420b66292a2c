"""``q2deg scan``."""

from typing import Any

import click

from q2deg_runtime.cli.options import method_option, modes_option, plot_option
from q2deg_runtime.cli.shell import Incomplete, result_command
from q2deg_runtime.cli.status import INTERRUPTED
from q2deg_runtime.inputs import Spin
from q2deg_runtime.phases.scan import ScanInterrupted, scan
from q2deg_runtime.results import Result


@result_command("scan", example="q2deg scan --rs 0.5:5:19 --method hf --jobs 2 --plot scan.png")
@click.option(
    "--rs", required=True, metavar="START:STOP:COUNT", help="Evenly spaced, with both ends."
)
@click.option("--spin", metavar="|".join(Spin), help="Default: both.")
@method_option
@modes_option
@click.option("--jobs", default="1", metavar="J", show_default=True, help="Worker processes.")
@plot_option
def command(**options: Any) -> Result | Incomplete:
    """The lowest state over a range of r_s.

    The finished points are written even if others fail, or on Ctrl-C.
    """
    try:
        result = scan(**options)
    except ScanInterrupted as stop:
        return Incomplete(stop.result, "interrupted; the finished points are kept.", INTERRUPTED)
    if result.failures:
        count = f"{result.failures} of {len(result.columns['rs'])} points"
        return Incomplete(result, f"{count} failed; the status column says why.")
    return result
