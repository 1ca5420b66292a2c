"""Exact zero testing. Every rule is sufficient, none necessary: undecided counts as not zero.

The rules are field arithmetic, powers of one base, trigonometric functions as exponentials, and
logarithms of arguments that are shown to be positive. None depends on a choice of branch.
"""

from collections import defaultdict
from collections.abc import Container
from functools import cache
from random import Random

import sympy
from sympy import Add, Derivative, Dummy, Expr, Indexed, Integral, Mul, Rational, S, Sum, log
from sympy.codegen.cfunctions import hypot, log1p
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from derive.proof.domain import Domain, unrestricted
from derive.proof.signs import POSITIVE, has_signs

_SAMPLE_DIGITS = 40
_HIGHEST_POWER = 16  # of a logarithm's argument that is multiplied out; beyond it, undecided
_EVERYWHERE = Domain()
_Terms = list[tuple[object, Expr]]  # the kind and range of each sum or integral, and its body


@cache
def vanishes(expression: Expr, domain: Domain = _EVERYWHERE, convergent: bool = False) -> bool:
    """Whether an exact argument shows the expression to be zero on the domain, where defined.

    Integrals and infinite sums over equal ranges are joined only on the hypothesis that each is
    ``convergent``.
    """
    expression = sympy.sympify(expression)
    if expression.has(sympy.Float, sympy.Order, sympy.nan, sympy.zoo):
        return False
    expression = expression.replace(lambda x: isinstance(x, hypot | log1p), _spelled_out)
    if expression == 0:
        return True
    if split := _termwise(expression):
        terms, rest = split
        if not convergent and any(map(_may_diverge, _outermost_operators(expression))):
            return False
        joined: dict[object, Expr] = defaultdict(lambda: S.Zero)
        for over, body in terms:
            joined[over] += body
        inside = _without_bound(domain, expression)
        return vanishes(rest, domain) and all(
            vanishes(body, inside, convergent) for body in joined.values()
        )
    if not _zero_at_a_sample(expression, domain):
        return False
    if _identity(expression, domain):
        return True
    charts = domain.charts(expression)
    return charts != [expression] and all(_identity(x, _EVERYWHERE) for x in charts)


def same(first: Expr, second: Expr, domain: Domain = _EVERYWHERE) -> bool:
    """Whether two expressions are spellings of one another.

    Sums and integrals must pair off, with equal ranges and bodies, so nothing need converge.
    """
    first, second = sympy.sympify(first), sympy.sympify(second)
    if first == second:
        return not first.has(sympy.nan, sympy.zoo)
    (ours, rest), (theirs, other_rest) = (_termwise(x) or ([], x) for x in (first, second))
    inside = _without_bound(domain, sympy.Tuple(first, second))
    for over, body in ours:
        partner = next((x for x in theirs if x[0] == over and same(body, x[1], inside)), None)
        if partner is None:
            return False
        theirs.remove(partner)
    return not theirs and vanishes(rest - other_rest, domain)


def _without_bound(domain: Domain, expression: Expr) -> Domain:
    """A range of the domain says nothing about a variable of summation with the same name."""
    bound = {x for node in expression.atoms(Sum, Integral) for x in node.variables}
    return _EVERYWHERE if any(each.symbol in bound for each in domain.ranges) else domain


def _may_diverge(operator: Expr) -> bool:
    return isinstance(operator, Integral) or not all(
        low.is_finite and high.is_finite for _, low, high in operator.limits
    )


def _termwise(expression: Expr) -> tuple[_Terms, Expr] | None:
    """A linear combination of sums and integrals, with the weights taken inside, and the rest."""
    markers = {node: Dummy() for node in _outermost_operators(expression)}
    if not markers or _hides(expression, markers):
        return None
    linear, terms = expression.xreplace(markers), _Terms()
    for node, marker in markers.items():
        weight = linear.diff(marker)
        if weight.has(*markers.values()) or weight.free_symbols & set(node.variables):
            return None
        terms.append(((type(node), node.limits), weight * node.function))
    return terms, linear.xreplace(dict.fromkeys(markers.values(), S.Zero))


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


def _zero_at_a_sample(expression: Expr, domain: Domain) -> bool:
    """Rejects quickly what is not zero, and what has no value. It never proves anything."""
    random = Random(0)
    kinds = (Sum, Integral, Derivative, sympy.Subs, sympy.DiracDelta, Indexed, AppliedUndef)
    unknowns = sympy.ordered(expression.atoms(*kinds))
    plain = expression.xreplace({x: Rational(random.randint(100, 400), 1013) for x in unknowns})
    point = {
        symbol: unrestricted(symbol).sample("inside", {}, random) + 2 * bool(symbol.is_integer)
        for symbol in sympy.ordered(plain.free_symbols)
    } | domain.points()[0]
    floats = {x: y if x.is_integer else y.evalf(_SAMPLE_DIGITS + 20) for x, y in point.items()}
    terms = [term.xreplace(floats).evalf(_SAMPLE_DIGITS) for term in Add.make_args(plain)]
    if not all(term.is_number and term.is_finite for term in terms):
        return False
    scale = max(1, *(abs(term) for term in terms))
    return bool(abs(Add(*terms)) < scale * Rational(1, 10 ** (_SAMPLE_DIGITS - 10)))


def _identity(expression: Expr, domain: Domain) -> bool:
    """For all values that SymPy's assumptions allow; the domain only makes arguments positive."""
    if expression.has(sympy.nan, sympy.zoo):
        return False
    expression = expression.replace(sympy.erfc, lambda x: 1 - sympy.erf(x))
    if expression.has(log, sympy.atanh):
        return _logarithmic_zero(expression, domain) or _algebraic_zero(expression)
    return _algebraic_zero(expression)


def _spelled_out(call: Expr) -> Expr:
    first, *second = call.args
    return sympy.sqrt(first**2 + second[0] ** 2) if second else log(1 + first)


def _algebraic_zero(expression: Expr) -> bool:
    canonical = expression.replace(
        lambda node: node.is_Pow and not node.exp.is_Integer and node.base.is_Add,
        lambda root: sympy.factor(sympy.expand(root.base)) ** root.exp,
    )
    if canonical.has(TrigonometricFunction, HyperbolicFunction):
        canonical = canonical.replace(
            lambda node: isinstance(node, TrigonometricFunction | HyperbolicFunction),
            lambda node: node.rewrite(sympy.exp),
        )
    numerator, denominator = sympy.fraction(sympy.together(canonical))
    numerator = sympy.expand(numerator)
    if numerator.has(sympy.Pow):  # expanding can leave new fractions, and powers to be joined
        numerator = sympy.expand(sympy.numer(sympy.together(sympy.powsimp(numerator))))
    factors = (factor.as_base_exp()[0] for factor in Mul.make_args(denominator))
    return bool(numerator == 0 and all(sympy.expand(x) != 0 for x in factors))


def _logarithmic_zero(expression: Expr, domain: Domain) -> bool:
    """Collect logarithms with proportional weights, and show that their arguments multiply to 1."""
    positive = [1 + side * x.args[0] for x in expression.atoms(sympy.atanh) for side in (1, -1)]
    positive += [call.args[0] for call in expression.atoms(log)]
    expression = expression.replace(sympy.atanh, lambda x: log((1 + x) / (1 - x)) / 2)
    markers = {node: Dummy() for node in sympy.ordered(expression.atoms(log))}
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
        powers = [(x, power * scale) for x, power in group]
        if any(abs(power) > _HIGHEST_POWER for _, power in powers):
            return False
        if not _algebraic_zero(Mul(*(x**power for x, power in powers)) - 1):
            return False
    rest = linear.xreplace(dict.fromkeys(markers.values(), S.Zero))
    return _algebraic_zero(rest) and all(has_signs(x, POSITIVE, domain) for x in positive)
