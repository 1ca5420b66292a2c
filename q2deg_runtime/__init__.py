"""Reference values for the quasi-two-dimensional electron gas (arXiv:1009.3789).

Only the names in ``__all__`` are public. Each loads on first use, so that a quick command does not
pay for NumPy and SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from q2deg_runtime.errors import ConvergenceError, InputError

if TYPE_CHECKING:
    from q2deg_runtime.cell.box import box
    from q2deg_runtime.exchange_kernel import kernel, y_tilde
    from q2deg_runtime.kernel_float64 import y_tilde_float64
    from q2deg_runtime.modes.solution import HartreeSolution, hartree
    from q2deg_runtime.one_mode.table import table_one
    from q2deg_runtime.phases.energy import energy
    from q2deg_runtime.phases.profile import profile
    from q2deg_runtime.phases.scan import scan
    from q2deg_runtime.phases.transitions import transitions
    from q2deg_runtime.results import Result
    from q2deg_runtime.values import Value

__all__ = [
    "ConvergenceError",
    "HartreeSolution",
    "InputError",
    "Result",
    "Value",
    "box",
    "energy",
    "hartree",
    "kernel",
    "profile",
    "scan",
    "table_one",
    "transitions",
    "y_tilde",
    "y_tilde_float64",
]

_HOMES = {
    "HartreeSolution": "modes.solution",
    "Result": "results",
    "Value": "values",
    "box": "cell.box",
    "energy": "phases.energy",
    "hartree": "modes.solution",
    "kernel": "exchange_kernel",
    "profile": "phases.profile",
    "scan": "phases.scan",
    "table_one": "one_mode.table",
    "transitions": "phases.transitions",
    "y_tilde": "exchange_kernel",
    "y_tilde_float64": "kernel_float64",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
