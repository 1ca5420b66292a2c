"""The signs that an expression can take, wherever it is defined. Every rule is sufficient only."""

from functools import cache, reduce
from itertools import product

import sympy
from sympy import Add, Dummy, Expr, S

from derive.proof.domain import Domain

Signs = frozenset[int]
POSITIVE, NONNEGATIVE, REAL = frozenset({1}), frozenset({0, 1}), frozenset({-1, 0, 1})
UNKNOWN = REAL | {2}  # the extra member stands for a value that may not be real
_DEEPEST = 8


def has_signs(expression: Expr, allowed: Signs, domain: Domain) -> bool:
    """Whether the expression is shown to have only these signs, all over the domain."""
    if expression.has(sympy.Float, sympy.nan, sympy.zoo):
        return False
    return signs(expression) <= allowed or (
        bool(domain.ranges) and all(signs(x) <= allowed for x in domain.charts(expression))
    )


@cache
def signs(expression: Expr, depth: int = 0) -> Signs:
    """For all values that SymPy's assumptions allow the symbols."""
    if expression.is_number:
        return _assumed(expression)
    if expression.is_Mul:
        return reduce(_times, (signs(factor, depth) for factor in expression.args))
    if expression.is_Pow:
        return _of_power(signs(expression.base, depth), expression.exp)
    if expression.is_Add:
        return _of_sum(expression, depth)
    if isinstance(expression, sympy.log) and signs(expression.args[0], depth) == POSITIVE:
        return signs(expression.args[0] - 1, depth) & REAL
    if isinstance(expression, sympy.exp | sympy.erfc):
        return POSITIVE if signs(expression.args[0], depth) <= REAL else UNKNOWN
    return _assumed(expression)


def _assumed(expression: Expr) -> Signs:
    if not expression.is_real:
        return UNKNOWN
    tests = {-1: expression.is_negative, 0: expression.is_zero, 1: expression.is_positive}
    return frozenset(sign for sign, answer in tests.items() if answer is not False)


def _times(first: Signs, second: Signs) -> Signs:
    if not first | second <= REAL:
        return UNKNOWN
    return frozenset(a * b for a, b in product(first, second))


def _plus(first: Signs, second: Signs) -> Signs:
    if not first | second <= REAL:
        return UNKNOWN
    pairs = product(first, second)
    return frozenset(sign for a, b in pairs for sign in (REAL if a * b < 0 else {a or b}))


def _of_power(base: Signs, exponent: Expr) -> Signs:
    if base <= REAL and exponent.is_Integer:
        return frozenset(x ** abs(int(exponent)) for x in base if x or exponent > 0) or UNKNOWN
    if base == POSITIVE and exponent.is_real:
        return POSITIVE
    if base <= NONNEGATIVE and exponent.is_Rational:
        return base if exponent > 0 else base - {0} or UNKNOWN
    return UNKNOWN


def _of_sum(total: Expr, depth: int) -> Signs:
    found = reduce(_plus, (signs(term, depth) for term in total.args))
    if len(found) == 1 or depth > _DEEPEST or not found <= REAL:
        return found
    factored = sympy.factor(sympy.together(total))
    if not factored.is_Add:
        return found & signs(factored, depth + 1)
    expanded = sympy.expand(factored)
    roots = [x for x in expanded.atoms(sympy.Pow) if x.exp.is_Rational and x.exp.q == 2]
    if roots:
        outermost = max(sympy.ordered(roots), key=lambda root: root.base.count_ops())
        found &= _with_root(expanded, outermost.base, depth + 1)
    for symbol in sympy.ordered(expanded.free_symbols):
        if len(found) > 1 and symbol.is_positive and expanded.is_polynomial(symbol):
            weights = list(expanded.collect(symbol, evaluate=False).values())
            if len(weights) > 1:
                found &= reduce(_plus, (signs(weight, depth + 1) for weight in weights))
    return found


def _with_root(total: Expr, radicand: Expr, depth: int) -> Signs:
    """Of a + b√r: the sign of whichever term has the larger square."""
    root = Dummy()
    linear = total.replace(
        lambda x: x.is_Pow and x.base == radicand and x.exp.is_Rational and x.exp.q == 2,
        lambda x: radicand ** (x.exp - S.Half) * root,
    )
    plain, weight = linear.subs(root, 0), linear.diff(root)
    if weight.has(root) or not signs(radicand, depth) <= NONNEGATIVE:
        return REAL
    first, second = signs(plain, depth), signs(weight, depth)
    if not first | second <= REAL:
        return REAL
    excess = signs(Add(*sympy.expand(weight**2 * radicand - plain**2).as_ordered_terms()), depth)
    cases = {1: second - {0}, -1: first - {0}, 0: (first & second) | {0}}
    return frozenset().union(*(cases.get(sign, REAL) for sign in excess))
