"""Exact zero testing. Every tactic is sufficient, none necessary: undecided counts as not zero."""

from collections import defaultdict
from collections.abc import Container
from random import Random

import sympy
from sympy import Add, Derivative, Dummy, Expr, Indexed, Integral, Mul, Rational, Sum, log
from sympy.core.function import AppliedUndef

_SAMPLE_DIGITS = 40


def vanishes(expression: Expr) -> bool:
    """Whether an exact argument shows the expression to be identically zero.

    Sums and integrals over equal ranges are compared term by term. Logarithms are combined on the
    branch that holds where positive symbols lie between 0.1 and 0.4, and real ones on both sides
    of zero. A claim must parametrise its domain so that it is connected and includes those values.
    """
    expression = sympy.sympify(expression)
    if expression.has(sympy.Float):
        return False
    if expression == 0:
        return True
    parts = _termwise(expression)
    if parts is not None:
        return all(vanishes(part) for part in parts)
    samples = {_zero_at_a_sample(expression, sign) for sign in (1, -1)}
    if False in samples:
        return False
    sampled = samples == {True}
    return bool(
        _algebraic_zero(expression)
        # A product of arguments equal to 1 leaves a multiple of 2πi, which the sample rules out.
        or (sampled and _logarithmic_zero(expression))
        or sympy.simplify(expression) == 0
    )


def _termwise(expression: Expr) -> list[Expr] | None:
    """Split a linear combination of sums and integrals into one integrand per range."""
    markers = {node: Dummy() for node in _outermost_operators(expression)}
    if not markers:
        return None
    linear = expression.xreplace(markers)
    if _hides(expression, markers):
        return None
    by_range: dict[object, Expr] = defaultdict(lambda: sympy.S.Zero)
    for node, marker in markers.items():
        weight = linear.diff(marker)
        if weight.has(*markers.values(), *node.variables):
            return None
        by_range[type(node), node.limits] += weight * node.function
    return [*by_range.values(), linear.xreplace(dict.fromkeys(markers.values(), sympy.S.Zero))]


def _hides(expression: Expr, operators: Container[Expr]) -> bool:
    """Whether one of the operators also stands inside something that need not be linear."""
    if expression in operators:
        return False
    if isinstance(expression, Add | Mul):
        return any(_hides(part, operators) for part in expression.args)
    return any(node in operators for node in sympy.preorder_traversal(expression))


def _outermost_operators(expression: Expr) -> list[Expr]:
    """The sums and integrals that are reached through additions and products alone."""
    if isinstance(expression, Sum | Integral):
        return [expression]
    parts = expression.args if isinstance(expression, Add | Mul) else ()
    return [node for part in parts for node in _outermost_operators(part)]


def _zero_at_a_sample(expression: Expr, sign: int) -> bool | None:
    """Evaluate at one point, to reject quickly; None where the expression has no value.

    Symbols that may be of either sign get the one given.
    """
    if expression.has(Derivative, Integral, Sum):
        return None
    random = Random(0)
    point = {
        symbol: sympy.Integer(random.randint(2, 9))
        if symbol.is_integer
        else Rational(random.randint(100, 400), 1009) * _sign_of(symbol, sign)
        for symbol in sympy.ordered(expression.atoms(sympy.Symbol))
        if symbol not in {base.label for base in expression.atoms(sympy.IndexedBase)}
    }
    at_point = expression.xreplace(point)
    unknowns = sympy.ordered(at_point.atoms(Indexed, AppliedUndef))
    at_point = at_point.xreplace({x: Rational(random.randint(100, 400), 1013) for x in unknowns})
    terms = [term.evalf(_SAMPLE_DIGITS) for term in Add.make_args(at_point)]
    if not all(term.is_number and term.is_finite for term in terms):
        return None
    scale = max(1, *(abs(term) for term in terms))
    return bool(abs(Add(*terms)) < scale * Rational(1, 10 ** (_SAMPLE_DIGITS - 10)))


def _sign_of(symbol: Expr, free: int) -> int:
    return 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else free


def _algebraic_zero(expression: Expr) -> bool:
    canonical = expression.replace(
        lambda node: node.is_Pow and node.exp.is_Rational and not node.exp.is_Integer,
        lambda root: sympy.factor(sympy.expand(root.base)) ** root.exp,
    )
    numerator, denominator = sympy.fraction(sympy.together(canonical))
    factors = (factor.as_base_exp()[0] for factor in Mul.make_args(denominator))
    return bool(sympy.expand(numerator) == 0 and all(sympy.expand(x) != 0 for x in factors))


def _logarithmic_zero(expression: Expr) -> bool:
    """Collect logarithms with proportional weights, and show that their arguments multiply to 1."""
    expression = expression.replace(sympy.atanh, lambda x: log((1 + x) / (1 - x)) / 2)
    markers = {node: Dummy() for node in expression.atoms(log)}
    linear = expression.xreplace(markers)
    groups = defaultdict(list)
    for node, marker in markers.items():
        weight = sympy.expand(linear.diff(marker))
        if weight.has(*markers.values()):
            return False
        for monomial, power in weight.as_coefficients_dict().items():
            if power:
                groups[monomial].append((node.args[0], power))
    for group in groups.values():
        scale = 1 / sympy.gcd_list([power for _, power in group])
        if not _algebraic_zero(Mul(*(x ** (power * scale) for x, power in group)) - 1):
            return False
    return _algebraic_zero(linear.xreplace(dict.fromkeys(markers.values(), sympy.S.Zero)))
