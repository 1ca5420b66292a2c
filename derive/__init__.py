"""The statements of Bernu, Delyon and Holzmann (arXiv:1009.3789), derived again in SymPy."""

from derive.claim import Claim, Outcome, Verdict
from derive.ledger import claims, find_claim
from derive.paper.kernel_limits import kernel_series

__all__ = ["Claim", "Outcome", "Verdict", "claims", "find_claim", "kernel_series"]
