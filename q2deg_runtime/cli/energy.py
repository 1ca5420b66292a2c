"""``q2deg energy``."""

from typing import Any

from q2deg_runtime.calculations.energy import energy
from q2deg_runtime.cli.options import state_options
from q2deg_runtime.cli.shell import result_command
from q2deg_runtime.output.result import Result


@result_command("energy", example="q2deg energy --rs 1 --spin unpolarized --method hf")
@state_options
def command(**selectors: Any) -> Result:
    """The energy per electron in Hartree, and its terms.

    Without --c or --modes, the state is the ground state of that spin. Under hf-lda that is the
    self-consistent Kohn-Sham state, and under the other methods the minimum of the total.
    """
    return energy(**selectors)
