"""The double series order by order, and its reduction to the series of one mode."""

from functools import cache
from itertools import product

from sympy import QQ, Expr, Indexed, Rational, Sum, ring

from derive.paper.modes.two_mode_series import (
    X_1,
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
from derive.proof import Derivation, claim, equation
from derive.symbols import X_0, a_, j, k, rho_, v_, w_

_ORDER = 4


@cache
def coefficients(order: int) -> dict[Expr, Expr]:
    """Every coefficient with k + k′ ≤ order as a rational function of s, from the derived rules."""
    first, second = density.expressions, recurrence.expressions
    rules = {
        **{rho_: first["rho_k"], v_: first["v_k"], w_: second["w0_k"], wp_: second["w1_k"]},
        **{a_: second["a_k"], b_: second["b_k"], rho0_: first["rho0_k"], rho1_: first["rho1_k"]},
    }
    field = QQ.frac_field(s)
    known = {base[0, 0]: Rational(base in (a_, b_, rho0_, rho1_)) for base in rules}

    def spelled(term: Expr, *limits: tuple[Expr, int, int]) -> Expr:
        points = product(*(range(low, high + 1) for _, low, high in limits))
        return sum(term.subs(zip((j, jp), point, strict=True)) for point in points)

    for total in range(1, order + 1):
        for (base, rule), index in product(rules.items(), range(total + 1)):
            plain = rule.subs({k: total - index, kp: index}).replace(Sum, spelled)
            # What is not known yet has a negative index, or multiplies v_00.
            value = plain.xreplace({x: known.get(x, Rational(0)) for x in plain.atoms(Indexed)})
            known[base[total - index, index]] = field.to_sympy(field.from_sympy(value))
    return known


@claim(
    "two-mode-orders",
    "The double series, order by order",
    domain=rf"$k + k' \leq {_ORDER}$, in exact rational functions of $s$",
)
def orders(d: Derivation) -> None:
    d.use(recurrence)
    known, field = coefficients(_ORDER), QQ.frac_field(s)
    _, x, y = ring([X_0, X_1], field)
    ratio = field.from_sympy(s)

    def truncated(base: Expr) -> Expr:
        pairs = [(n - i, i) for n in range(_ORDER + 1) for i in range(n + 1)]
        return sum(x ** (2 * p) * y ** (2 * q) * field(known[base[p, q]]) for p, q in pairs)

    def curvature(polynomial: Expr) -> Expr:
        for _ in range(2):
            polynomial = x * polynomial.diff(x) + y * polynomial.diff(y) * ratio
        return polynomial

    lower, upper, potential = x * truncated(a_), y * truncated(b_) * ratio**2, -truncated(v_)
    residuals = (
        curvature(lower) - (potential + 1) * lower,
        curvature(upper) - (potential + ratio**2) * upper,
        curvature(potential) + lower**2 + upper**2,
    )
    d.require(
        f"The coefficients through order {_ORDER} are rational functions of $s$ alone. Put into "
        "both Hartree equations and Poisson's equation, they leave no residual through that order. "
        "The first are",
        all(min(map(sum, each.monoms())) > 2 * _ORDER + 1 for each in residuals),
        show=tuple(
            equation(base[index], known[base[index]].factor())
            for base in (a_, b_)
            for index in ((1, 0), (0, 1), (1, 1))
        ),
    )


@claim(
    "two-mode-reduction",
    "The double series without its upper mode",
    domain=r"$f_1 = 0$, $c = 0$",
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

    d.say(
        "At $f_1 = 0$ only the terms with $k' = 0$ remain, and their rules involve neither $s$ nor "
        "any other coefficient. Set",
        *(equation(base[k, 0], single(base[k, 0])) for base in lags),
    )
    sign = (-1) ** k
    d.prove(
        "Then each rule is its one-mode counterpart, for every $k$ and term by term in the "
        "convolutions.",
        row(two["a_k"]) - sign * one["a_k"],
        row(two["v_k"]).subs(k, k + 1) - sign * one["v_k"],
        row(two["rho_k"]) - single(rho_[k, 0]),
        row(two["rho0_k"]) - sign * one["rho_k"].function,
        row(two["w0_k"]).subs({k: k + 1, j: j + 1}) - sign * one["w_k"].function,
    )
    known, (a, *_) = coefficients(_ORDER), one_mode_series.coefficients(_ORDER + 1)
    d.prove(
        f"The first {_ORDER + 1} coefficients, computed from either set of rules, bear this out.",
        *(known[a_[i, 0]] - (-1) ** i * a[i] for i in range(_ORDER + 1)),
    )
