"""A misprinted fit, and its comparison with the values that a derivation found."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy
from sympy import Expr, Float, Rational
from sympy.core.function import AppliedUndef

from derive.proof.derivation import Derivation, equation
from derive.proof.verdict import Comparison, DerivationError, Verdict

_FAR = 100  # tolerances by which the printed form must miss


@dataclass(frozen=True)
class PrintedFit:
    """The fit ``left = form`` as the paper has it, where ``left`` is a function of one symbol.

    It is held against every result that gives this function at a number. As printed it must miss
    one of them by far. After the edit ``mend`` it must meet all within ``tolerance``, a decimal.
    """

    left: Expr
    form: Expr
    mend: Callable[[Expr], Expr]
    tolerance: str
    explanation: str

    def compare(self, derivation: Derivation) -> Comparison:
        """Raises ``DerivationError`` unless both forms behave as recorded."""
        mended, tolerance = self.mend(self.form), Rational(self.tolerance)
        values = self._values(derivation)
        (wrong, there), (right, here) = (self._worst(x, values) for x in (self.form, mended))
        if wrong < _FAR * tolerance:
            raise DerivationError(f"the printed fit of {self.left} misses by only {wrong.n(3)}")
        if right > tolerance:
            raise DerivationError(f"the mended fit of {self.left} misses by {right.n(3)} at {here}")
        name = sympy.latex(self.left.args[0])
        wrong, there, right, here = (
            sympy.latex(Float(x, 3), min=-2) for x in (wrong, there, right, here)
        )
        evidence = (
            f"Over the {len(values)} derived values the printed form misses by up to ${wrong}$, at "
            f"${name} = {there}$, and the corrected one by up to ${right}$, at ${name} = {here}$."
        )
        forms = (equation(self.left, self.form), equation(self.left, mended))
        return Comparison(Verdict.CORRECTED, *forms, self.explanation, evidence)

    def _values(self, derivation: Derivation) -> dict[Expr, Expr]:
        """By their argument. A fit through as many values as it has constants would say nothing."""
        values = {
            left.args[0]: right
            for left, right in (result.args for result in derivation.results.values())
            if isinstance(left, AppliedUndef) and left.func == self.left.func
            if left.args[0].is_number and right.is_number
        }
        if len(values) <= len(self.form.atoms(Float)):
            raise DerivationError(f"too few values of {self.left} are derived to judge its fit")
        return values

    def _worst(self, form: Expr, values: dict[Expr, Expr]) -> tuple[Expr, Expr]:
        """The largest miss and its place, with each constant read as the decimal that it shows."""
        (variable,) = self.left.args
        exact = form.xreplace({x: Rational(str(x)) for x in form.atoms(Float)})
        misses = [(abs(exact.subs(variable, x) - y).evalf(), x) for x, y in values.items()]
        if not all(miss.is_number and miss.is_finite for miss, _ in misses):
            raise DerivationError(f"the fit of {self.left} lacks a value where one is derived")
        return max(misses)
