"""The statements of Bernu, Delyon and Holzmann (arXiv:1009.3789), derived again in SymPy.

Only the names in ``__all__`` are public. SymPy loads when the first of them is used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from derive.ledger import claims, find_claim
    from derive.paper.kernel.kernel_limits import kernel_series
    from derive.proof import Claim, Outcome, Verdict

__all__ = ["Claim", "Outcome", "Verdict", "claims", "find_claim", "kernel_series"]

_HOMES = {
    "claims": "ledger",
    "find_claim": "ledger",
    "kernel_series": "paper.kernel.kernel_limits",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'proof')}"), name)


def __dir__() -> list[str]:
    return list(__all__)
