"""``q2deg table``."""

from q2deg_runtime.calculations.table import table_one
from q2deg_runtime.cli.options import digits_option
from q2deg_runtime.cli.shell import result_command
from q2deg_runtime.output.result import Result


@result_command("table", example="q2deg table --digits 50")
@digits_option
def command(digits: str) -> Result:
    """Table I of the paper, with certified digits."""
    return table_one(digits)
