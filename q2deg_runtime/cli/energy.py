"""``q2deg energy``."""

from typing import Any

from q2deg_runtime.cli.options import state_options
from q2deg_runtime.cli.shell import result_command
from q2deg_runtime.phases.energy import energy
from q2deg_runtime.results import Result


@result_command("energy", example="q2deg energy --rs 1 --spin unpolarized --method hf")
@state_options
def command(**selectors: Any) -> Result:
    """The energy per electron in Hartree, and its terms.

    Without --c or --modes, the state is the ground state of that spin.
    """
    return energy(**selectors)
