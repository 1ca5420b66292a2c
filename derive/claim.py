"""One record per statement of the paper. It drives the check, the emitted code and the report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cache

from sympy import Basic, Expr

from derive.derivation import Derivation, DerivationError
from derive.printed import Comparison, Printed, PrintedNumber, Verdict

__all__ = ["Chapter", "Claim", "Definition", "Outcome", "Verdict", "claim"]


class Chapter(Enum):
    """The parts of the ledger in reading order, with their titles."""

    BOX = "The periodic cell"
    ENERGY = "The Hartree--Fock energy"
    KERNEL = "The exchange kernel"
    ONE_MODE = "One mode"
    EXCHANGE = "Evaluating the exchange energy"
    MODES = "Two and more modes"
    CORRELATION = "Correlation"


@dataclass(frozen=True)
class Definition:
    """Numbered equations that introduce notation and assert nothing."""

    equations: tuple[str, ...]
    text: str


@dataclass(frozen=True)
class Outcome:
    """The verdict that a claim earned; ``None`` and the reason if its argument did not close."""

    claim: "Claim"
    verdict: Verdict | None
    comparisons: tuple[Comparison, ...] = ()
    failure: str = ""

    @property
    def passed(self) -> bool:
        """Whether the earned verdict is the recorded one."""
        return self.verdict is self.claim.verdict


@dataclass(frozen=True)
class Claim:
    """A statement, the forms that the paper prints for it, and the function that derives it.

    ``remarks`` record slips of notation and conditions that the paper leaves unstated.
    """

    id: str
    title: str
    equations: tuple[str, ...]
    domain: str
    verdict: Verdict
    printed: tuple[Printed | PrintedNumber, ...] = field(repr=False)
    body: Callable[[Derivation], None] = field(repr=False)
    remarks: tuple[str, ...] = field(default=(), repr=False)

    @property
    def derivation(self) -> Derivation:
        """The steps, worked out on first use."""
        return _work_out(self.body)

    @property
    def results(self) -> Mapping[str, Basic]:
        """The derived equations by name."""
        return dict(self.derivation.results)

    @property
    def expressions(self) -> Mapping[str, Expr]:
        """The right-hand sides of ``results``."""
        return {name: result.rhs for name, result in self.derivation.results.items()}

    def check(self) -> Outcome:
        """Derive the statement, and compare each printed form with the result."""
        try:
            derivation = self.derivation
            if not any(step.evidence for step in derivation.steps):
                raise DerivationError("the derivation holds no evidence")
            comparisons = tuple(form.compare(derivation.results) for form in self.printed)
        except DerivationError as error:
            return Outcome(self, None, failure=str(error))
        exact = comparisons or any(step.evidence == "exact" for step in derivation.steps)
        own = Verdict.PROVED if exact and not derivation.rests_on_numerics else Verdict.CHECKED
        earned = max([own, *(each.verdict for each in comparisons)], key=list(Verdict).index)
        failure = "" if earned is self.verdict else f"earned '{earned}', not '{self.verdict}'"
        return Outcome(self, earned, comparisons, failure)


@cache
def _work_out(body: Callable[[Derivation], None]) -> Derivation:
    derivation = Derivation()
    body(derivation)
    return derivation


def claim(
    id: str,
    title: str,
    *,
    equations: Sequence[str] = (),
    domain: str,
    printed: Sequence[Printed | PrintedNumber] = (),
    verdict: Verdict = Verdict.PROVED,
    remarks: Sequence[str] = (),
) -> Callable[[Callable[[Derivation], None]], Claim]:
    """Turn a derivation function into a claim. ``equations`` are the paper's numbers."""
    return lambda body: Claim(
        id, title, tuple(equations), domain, verdict, tuple(printed), body, tuple(remarks)
    )
