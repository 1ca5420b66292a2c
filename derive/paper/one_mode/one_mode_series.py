"""The one-mode Hartree solution as a series of decaying exponentials (Sec. IV A)."""

from functools import cache

from sympy import (
    Derivative,
    Dummy,
    Expr,
    Indexed,
    Poly,
    Rational,
    Sum,
    Symbol,
    exp,
    expand_power_exp,
    integrate,
    oo,
    powsimp,
    solve,
    sqrt,
)

from derive.emit.formula import Formula, Target
from derive.proof import Definition, Derivation, Printed, bare, claim, equation
from derive.symbols import X_0, a_, alpha, f0, j, k, psi_0, rho, rho_, u, v_, v_rho, w_

DEFINITIONS = [Definition(("32", "33"), r"The variable $X_0$ and the ansatz for $\psi_0$.")]

DECAY = sqrt(f0) * exp(-alpha * u)
ANSATZ = alpha**2 * (-1) ** k * a_[k] * X_0 ** (2 * k + 1)
_ORDERS = 12


def series(term: Expr) -> Expr:
    """The sum of a general term over k ≥ 0, with its constant factor in front."""
    tidy = powsimp(term).replace(lambda x: x.is_Pow and x.base == -1, expand_power_exp)
    constant, rest = tidy.as_independent(k, as_Add=False)
    return constant * Sum(rest, (k, 0, oo))


def d_du(term: Expr) -> Expr:
    """The derivative with respect to u of a function of X₀."""
    return powsimp(term.diff(X_0) * X_0 * (DECAY.diff(u) / DECAY))


def cauchy_product(first: Expr, second: Expr) -> tuple[Expr, Expr]:
    """Order k of the product of two series: its factor, and the convolution that it multiplies."""
    product = first.subs(k, j) * second.subs(k, k - j)
    factor, pair = product.as_independent(Indexed, as_Add=False)
    common, weight = powsimp(factor, force=True).simplify().as_independent(j, as_Add=False)
    return common, Sum(weight * pair, (j, 0, k))


@claim(
    "one-mode-recurrence",
    "The recurrences of the one-mode series",
    equations=["34", "35", "36", "37", "38", "39"],
    domain=r"$u > 0$, wherever the series converges",
    printed=[
        Printed("rho", alpha**4 * Sum((-1) ** k * rho_[k] * X_0 ** (2 * k + 2), (k, 0, oo))),
        Printed("rho_k", Sum(a_[j] * a_[k - j], (j, 0, k))),
        Printed("v", -(alpha**2) * Sum((-1) ** k * v_[k] * X_0 ** (2 * k + 2), (k, 0, oo))),
        Printed("v_k", rho_[k] / (4 * (k + 1) ** 2)),
        Printed(
            "curvature",
            alpha**4 * Sum((-1) ** k * a_[k] * (2 * k + 1) ** 2 * X_0 ** (2 * k + 1), (k, 0, oo)),
        ),
        Printed("v_psi", -(alpha**4) * Sum((-1) ** k * w_[k] * X_0 ** (2 * k + 3), (k, 0, oo))),
        Printed("w_k", Sum(v_[j] * a_[k - j], (j, 0, k))),
        Printed(
            "residual",
            alpha**4
            * X_0
            * (
                Sum((-1) ** k * a_[k] * ((2 * k + 1) ** 2 - 1) * X_0 ** (2 * k), (k, 0, oo))
                + Sum((-1) ** k * w_[k] * X_0 ** (2 * k + 2), (k, 0, oo))
            ),
        ),
        Printed("a_k", w_[k - 1] / (4 * k * (k + 1))),
    ],
)
def recurrence(d: Derivation) -> None:
    d.say(
        r"Far from the plane the potential vanishes and the mode decays exponentially, at the "
        r"rate $\alpha = \sqrt{\lambda_0}$. That suggests a series in",
        equation(X_0, DECAY),
    )
    d.result("psi", psi_0(u), series(ANSATZ), "with $a_0 = 1$, which fixes the meaning of $f_0$:")

    factor, convolution = cauchy_product(ANSATZ, ANSATZ)
    density = factor * rho_[k]
    d.result("rho", rho(u), series(density), "Its square is the density,")
    d.result("rho_k", rho_[k], convolution)

    exponential = powsimp(density.subs(X_0, DECAY).expand(power_base=True))
    far = Dummy(positive=True)
    slope = integrate(exponential.subs(u, far), (far, u, oo))
    twice = -integrate(slope.subs(u, far), (far, u, oo))
    potential = -factor / alpha**2 * v_[k]
    d.result(
        "v",
        v_rho(u),
        series(potential),
        "Poisson's equation is integrated twice from infinity, term by term:",
    )
    (v_k,) = solve((twice / potential.subs(X_0, DECAY)).simplify() - 1, v_[k])
    d.result("v_k", v_[k], v_k.factor())
    d.prove(
        "Differentiating back returns the density.",
        d_du(d_du(potential)).subs(v_[k], v_k) + density,
    )

    curvature = d_du(d_du(ANSATZ))
    d.result(
        "curvature",
        Derivative(psi_0(u), u, 2),
        series(curvature),
        "The Hartree equation needs two more series,",
    )
    factor, convolution = cauchy_product(potential, ANSATZ)
    d.result("v_psi", v_rho(u) * psi_0(u), series(factor * w_[k]))
    d.result("w_k", w_[k], convolution)
    free, coupled = (curvature - alpha**2 * ANSATZ).factor(), -factor * w_[k]
    d.result("residual", 0, series(free) + series(coupled), "and then reads")
    (a_k,) = solve(((free + coupled.subs(k, k - 1)) / ANSATZ).simplify(), a_[k])
    d.prove(
        r"The lowest power of $X_0$ drops out. Each higher one, $k \geq 1$, fixes a coefficient:",
        free.subs(k, 0),
        (free + coupled.subs(k, k - 1)).subs(a_[k], a_k),
    )
    d.result("a_k", a_[k], a_k.factor())


@cache
def coefficients(count: int) -> tuple[list[Expr], list[Expr], list[Expr], list[Expr]]:
    """The first a_k, ρ_k, v_k and w_k as exact rationals, from the derived rules."""
    rules = recurrence.expressions
    known: dict[Expr, Expr] = {}
    for index in range(count):
        for base in (a_, rho_, v_, w_):
            rule = rules[f"{base}_k"].subs(k, index) if (base, index) != (a_, 0) else Rational(1)
            known[base[index]] = written_out(rule).xreplace(known)
    a, density, v, w = ([known[base[i]] for i in range(count)] for base in (a_, rho_, v_, w_))
    return a, density, v, w


def written_out(rule: Expr) -> Expr:
    """An expression with its finite sums spelled out term by term."""
    return rule.replace(
        Sum,
        lambda term, over: sum(
            term.xreplace({over[0]: i}) for i in map(Rational, range(over[1], over[2] + 1))
        ),
    )


@claim(
    "one-mode-orders",
    "The one-mode series, order by order",
    domain=f"the first {_ORDERS} orders, in exact rationals",
    printed=[
        Printed("rho_0", Rational(1)),
        Printed("v_0", Rational(1, 4)),
        Printed("w_0", Rational(1, 4)),
    ],
)
def orders(d: Derivation) -> None:
    found = d.use(recurrence)
    a, density, v, w = coefficients(_ORDERS)
    d.result("rho_0", rho_[0], density[0], "The recurrences start with")
    d.result("v_0", v_[0], v[0])
    d.result("w_0", w_[0], w[0])

    def truncated(term: Expr, base: Expr, values: list[Expr]) -> Expr:
        return sum(term.subs(base[k], value).subs(k, i) for i, value in enumerate(values))

    psi = truncated(ANSATZ, a_, a).subs(X_0, DECAY)
    potential = truncated(bare(found["v"]), v_, v).subs(X_0, DECAY)
    fall = Symbol("y", positive=True)
    residuals = (psi.diff(u, 2) - (potential + alpha**2) * psi, potential.diff(u, 2) + psi**2)
    polynomials = [Poly(each.subs(exp(-alpha * u), fall).subs(f0, 1), fall) for each in residuals]
    d.require(
        f"The first {_ORDERS} terms, inserted as functions of $u$ into the Hartree and Poisson "
        "equations, leave no residual through their own order.",
        all(polynomial.monoms()[-1][0] > 2 * _ORDERS for polynomial in polynomials),
        show=tuple(equation(a_[i], a[i]) for i in (1, 2, 3)),
    )


def formulas() -> list[Formula]:
    """The factors of the recurrence; the convolutions are the caller's."""
    found = recurrence.expressions
    rules = {
        "v_factor": (found["v_k"] / rho_[k], "v_k / rho_k of Eq. (35), where rho = a * a"),
        "a_factor": (found["a_k"] / w_[k - 1], "a_k / w_(k-1) of Eq. (39), where w = v * a"),
    }
    targets = (Target.RATIONAL, Target.MPMATH, Target.NUMPY)
    return [
        Formula(name, (k,), factor, f"The ratio {meaning} is a convolution.", recurrence, targets)
        for name, (factor, meaning) in rules.items()
    ]
