"""The double series order by order, and its reduction to the series of one mode."""

from functools import cache, reduce
from itertools import product

from flint import fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Add, Expr, Indexed, Rational, Sum

from derive.paper.modes.two_mode_series import (
    b_,
    density,
    jp,
    kp,
    recurrence,
    rho0_,
    rho1_,
    s,
    wp_,
)
from derive.paper.one_mode import one_mode_series
from derive.proof import Derivation, Domain, above, at_least, claim, equation
from derive.symbols import a_, j, k, rho_, v_, w_
from derive.witnesses import two_modes as witnesses

_ORDER = 4
_RING = fmpq_mpoly_ctx.get(("X_0", "X_1", "s"))
_Quotient = tuple[fmpq_mpoly, fmpq_mpoly]  # a rational function of s, in lowest terms


def _quotient(rule: Expr, known: dict[Expr, _Quotient]) -> _Quotient:
    """The value of a rule whose indices are numbers, in FLINT's arithmetic, for speed."""
    one = _RING.constant(1)
    if isinstance(rule, Indexed):  # if not known yet, it has a negative index or multiplies v_00
        return known.get(rule, (one - one, one))
    if rule.is_Atom:
        return (_RING.gen(2), one) if rule == s else (one * rule.p, one * rule.q)
    if rule.is_Pow:
        top, bottom = (part ** abs(int(rule.exp)) for part in _quotient(rule.base, known))
        return (top, bottom) if rule.exp.is_positive else (bottom, top)
    (top, bottom), *others = (_quotient(part, known) for part in rule.args)
    for upper, lower in others:
        top, bottom = top * lower + upper * bottom if rule.is_Add else top * upper, bottom * lower
        common = top.gcd(bottom)
        top, bottom = top / common, bottom / common
    return top, bottom


@cache
def _quotients(order: int) -> dict[Expr, _Quotient]:
    """Every coefficient with k + k′ ≤ order, from the derived rules."""
    first, second = density.expressions, recurrence.expressions
    rules = {
        **{rho_: first["rho_k"], v_: first["v_k"], w_: second["w0_k"], wp_: second["w1_k"]},
        **{a_: second["a_k"], b_: second["b_k"], rho0_: first["rho0_k"], rho1_: first["rho1_k"]},
    }
    known = {base[0, 0]: _quotient(Rational(1), {}) for base in (a_, b_, rho0_, rho1_)}
    for total in range(1, order + 1):
        for (base, rule), index in product(rules.items(), range(total + 1)):
            at = {k: Rational(total - index), kp: Rational(index)}
            known[base[at[k], at[kp]]] = _quotient(_spelled_out(rule, at), known)
    return known


def _spelled_out(rule: Expr, at: dict[Expr, Expr]) -> Expr:
    if not isinstance(rule, Sum):
        return rule.xreplace(at)
    spans = (map(Rational, range(low, high.xreplace(at) + 1)) for _, low, high in rule.limits)
    points = (dict(zip(rule.variables, point, strict=True)) for point in product(*spans))
    return Add(*(rule.function.xreplace(at | point) for point in points))


def coefficient(entry: Indexed) -> Expr:
    """A coefficient of the double series as a rational function of s."""
    top, bottom = (
        Add(*(Rational(str(x)) * s ** int(power) for (*_, power), x in part.terms()))
        for part in _quotients(int(sum(entry.indices)))[entry]
    )
    return (top / bottom).factor()


@claim(
    "two-mode-orders",
    "The double series, order by order",
    domain=Domain(above(s), where=rf"$k + k' \leq {_ORDER}$"),
    witness=witnesses.coefficients,
)
def orders(d: Derivation) -> None:
    d.use(recurrence)
    known, (x, y, ratio) = _quotients(_ORDER), _RING.gens()
    common = reduce(lambda a, b: a * b / a.gcd(b), (bottom for _, bottom in known.values()))

    def truncated(base: Expr) -> fmpq_mpoly:
        """Times the common denominator."""
        return sum(
            x ** int(2 * entry.indices[0]) * y ** int(2 * entry.indices[1]) * top * common / bottom
            for entry, (top, bottom) in known.items()
            if entry.base == base
        )

    def curvature(polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for _ in range(2):
            polynomial = x * polynomial.derivative("X_0") + ratio * y * polynomial.derivative("X_1")
        return polynomial

    lower, upper, potential = x * truncated(a_), y * truncated(b_) * ratio**2, -truncated(v_)
    residuals = (
        common * curvature(lower) - (potential + common) * lower,
        common * curvature(upper) - (potential + common * ratio**2) * upper,
        common * curvature(potential) + lower**2 + upper**2,
    )
    d.require(
        f"The coefficients through order {_ORDER} are rational functions of $s$ alone. Put into "
        "both Hartree equations and Poisson's equation, they leave no residual through that order.",
        all(p + q > 2 * _ORDER + 1 for each in residuals for p, q, _ in each.monoms()),
    )
    d.state(
        "The first are",
        *(
            equation(base[index], coefficient(base[index]))
            for base in (a_, b_)
            for index in ((1, 0), (0, 1), (1, 1))
        ),
    )


@claim(
    "two-mode-reduction",
    "The double series without its upper mode",
    domain=Domain(above(s), at_least(k, far=8), where="$f_1 = 0$, $c = 0$"),
    witness=witnesses.one_or_two,
)
def reduction(d: Derivation) -> None:
    two = {**d.use(density), **d.use(recurrence)}
    one = d.use(one_mode_series.recurrence)
    # The one-mode series takes the signs out, and starts ρ, v and w one order later.
    lags = {a_: (a_, 0), rho0_: (rho_, 0), rho_: (rho_, 1), v_: (v_, 1), w_: (w_, 1)}

    def single(entry: Expr) -> Expr:
        if entry.indices[1] != 0:
            return Rational(0)
        base, lag = lags[entry.base]
        return (-1) ** (entry.indices[0] - lag) * base[entry.indices[0] - lag]

    def row(rule: Expr) -> Expr:
        flat = rule.subs(kp, 0).replace(Sum, lambda term, *_: term.subs(jp, 0))
        return flat.replace(lambda x: isinstance(x, Indexed), single)

    d.define(
        "At $f_1 = 0$ only the terms with $k' = 0$ remain, and their rules involve neither $s$ nor "
        "any other coefficient. Set",
        *(equation(base[k, 0], single(base[k, 0])) for base in lags),
    )
    sign = (-1) ** k
    d.prove(
        "Then each rule is its one-mode counterpart, for general $k$ and term by term in the "
        "convolutions.",
        row(two["a_k"]) - sign * one["a_k"],
        row(two["v_k"]).subs(k, k + 1) - sign * one["v_k"],
        row(two["rho_k"]) - single(rho_[k, 0]),
        row(two["rho0_k"]) - sign * one["rho_k"].function,
        row(two["w0_k"]).subs({k: k + 1, j: j + 1}) - sign * one["w_k"].function,
    )
    d.assume("Both series start from 1, so by induction on $k$ they are the same.")
