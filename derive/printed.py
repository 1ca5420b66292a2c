"""What the paper prints, and its comparison with what a derivation found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

import sympy
from sympy import Basic, Expr

from derive.algebra import vanishes
from derive.derivation import DerivationError, equation


class Verdict(StrEnum):
    """Ordered from the strongest agreement with the paper to the weakest."""

    PROVED = "proved"
    CHECKED = "checked"
    DIFFERS = "differs"
    RESTRICTED = "restricted"
    CORRECTED = "corrected"


@dataclass(frozen=True)
class Comparison:
    """One printed statement beside the truth. ``right`` is set where the two part."""

    verdict: Verdict
    printed: Basic
    right: Basic | None = None
    explanation: str = ""
    evidence: str = ""


@dataclass(frozen=True)
class Counterexample:
    """A place where a printed form fails.

    ``probe`` turns a form into its number at that place, which ``where`` describes. The printed
    form is held against the result named ``against``, by default its own.
    """

    explanation: str
    where: str
    probe: Callable[[Expr], Expr]
    against: str | None = None

    def demonstrate(self, printed: Expr, derived: Expr) -> str:
        """The evidence in words, after making sure that the two forms do differ."""
        wrong, right = (sympy.N(self.probe(form), 40) for form in (printed, derived))
        if not (wrong.is_number and right.is_number and wrong.is_finite and right.is_finite):
            raise DerivationError(f"the forms have no value at {self.where}")
        if abs(wrong - right) <= (abs(wrong) + abs(right)) / 10**20:
            raise DerivationError(f"the printed form does not fail at {self.where}")
        wrong, right = (sympy.latex(sympy.N(number, 8)) for number in (wrong, right))
        return f"At {self.where} the printed form gives ${wrong}$ and the derived one ${right}$."


@dataclass(frozen=True)
class Printed:
    """The right-hand side that the paper prints for the derivation's result of that name.

    With a counterexample alone, the form holds on a smaller domain than stated. With ``mend`` as
    well it is misprinted, and ``mend`` is the edit that turns it into the right form.
    """

    result: str
    form: Expr
    counterexample: Counterexample | None = None
    mend: Callable[[Expr], Expr] | None = None

    def compare(self, results: Mapping[str, Basic]) -> Comparison:
        """Raises ``DerivationError`` unless the form behaves exactly as recorded."""
        left, derived = results[self.result].args
        form = sympy.sympify(self.form)
        mended = self.mend(form) if self.mend else form
        if not vanishes(mended - derived):
            raise DerivationError(f"the printed form of '{self.result}' is not the derived one")
        if self.counterexample is None:
            if self.mend:
                raise DerivationError(f"the correction of '{self.result}' has no counterexample")
            return Comparison(Verdict.PROVED, equation(left, form))
        against = results[self.counterexample.against or self.result]
        evidence = self.counterexample.demonstrate(form, against.rhs)
        verdict = Verdict.CORRECTED if self.mend else Verdict.RESTRICTED
        right = equation(left, mended) if self.mend else against
        explanation = self.counterexample.explanation
        return Comparison(verdict, equation(left, form), right, explanation, evidence)


@dataclass(frozen=True)
class PrintedNumber:
    """A decimal that the paper prints, and by how many units of its last place it is off."""

    result: str
    text: str
    units_off: int = 0

    def compare(self, results: Mapping[str, Basic]) -> Comparison:
        """Raises ``DerivationError`` unless the number is off by exactly the recorded amount."""
        left, derived = results[self.result].args
        _, digits, exponent = Decimal(self.text).as_tuple()
        miss = (sympy.Rational(self.text) - derived) / sympy.Integer(10) ** exponent
        off = int(sympy.floor(miss + sympy.S.Half))
        if off != self.units_off:
            raise DerivationError(f"'{self.result}' is off by {off} units of its last place")
        printed = equation(left, sympy.Float(self.text, len(digits)))
        if off == 0:
            return Comparison(Verdict.CHECKED, printed)
        right = equation(left, sympy.N(derived, len(digits) + 3))
        return Comparison(
            Verdict.DIFFERS, printed, right, evidence=f"The last place is off by {abs(off)}."
        )
