"""The record that a derivation writes as it goes: prose, equations, evidence and results.

Prose is LaTeX text in which only names and short conditions stand between dollar signs. Every
displayed equation is a SymPy object.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import sympy
from sympy import Basic, Expr, Integral, Sum

from derive.algebra import vanishes

if TYPE_CHECKING:
    from derive.claim import Claim


class DerivationError(Exception):
    """A step of a derivation is false or could not be decided."""


@dataclass(frozen=True)
class Step:
    """A sentence or two, the equations they lead to, and the kind of check behind them."""

    text: str
    equations: tuple[Basic, ...] = ()
    evidence: Literal["exact", "numerical"] | None = None


def equation(left: Expr, right: Expr) -> Basic:
    """``left = right`` for display, which SymPy will not try to decide."""
    return sympy.Eq(left, right, evaluate=False)


def bare(expression: Expr) -> Expr:
    """A term with its signs of summation and integration taken off."""
    while nodes := expression.atoms(Sum, Integral):
        expression = expression.xreplace({node: node.function for node in nodes})
    return expression


@dataclass
class Derivation:
    """Passed to the body of a claim, which never sees the printed form it will be compared with."""

    steps: list[Step] = field(default_factory=list)
    results: dict[str, Basic] = field(default_factory=dict)
    uses: list[str] = field(default_factory=list)
    rests_on_numerics: bool = False

    def say(self, text: str, *equations: Basic) -> None:
        """Record a definition or connecting prose. Nothing is checked."""
        self.steps.append(Step(text, equations))

    def prove(self, text: str, *residuals: Expr, show: tuple[Basic, ...] = ()) -> None:
        """Record a step whose residuals all vanish identically."""
        self.require(text, bool(residuals) and all(map(vanishes, residuals)), show=show)

    def require(self, text: str, holds: object, *, show: tuple[Basic, ...] = ()) -> None:
        """Record a step that an exact test decided. SymPy's undecided ``None`` fails."""
        if holds is not True and holds is not sympy.true:
            raise DerivationError(f"not established: {text}")
        self.steps.append(Step(text, show, "exact"))

    def confirm(
        self, text: str, found: Expr, expected: Expr, digits: int, *, essential: bool = False
    ) -> None:
        """Record that two numbers agree to a relative ``digits``; the text names the point.

        An ``essential`` confirmation stands in for a proof, and caps the verdict at ``checked``.
        """
        found, expected = (sympy.N(number, 2 * digits + 20) for number in (found, expected))
        if not (found.is_finite and abs(found - expected) < abs(expected) / 10**digits):
            raise DerivationError(f"fewer than {digits} digits agree: {text}")
        self.steps.append(Step(f"{text} Agreement: {digits} digits.", (), "numerical"))
        self.rests_on_numerics |= essential

    def result(self, name: str, left: Expr, right: Expr, text: str = "") -> Expr:
        """Display ``left = right`` and keep it under ``name``. Returns ``right``."""
        if sympy.sympify(right).has(sympy.nan, sympy.zoo):
            raise DerivationError(f"the result '{name}' is undefined")
        self.results[name] = equation(left, right)
        self.say(text, self.results[name])
        return sympy.sympify(right)

    def use(self, claim: "Claim") -> Mapping[str, Expr]:
        """The derived expressions of another claim, on which this one then depends."""
        if claim.id not in self.uses:
            self.uses.append(claim.id)
        self.rests_on_numerics |= claim.derivation.rests_on_numerics
        return claim.expressions
