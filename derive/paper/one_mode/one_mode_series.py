"""The one-mode Hartree solution as a series of decaying exponentials (Sec. IV A)."""

from collections.abc import Callable, Mapping
from functools import cache

from sympy import (
    Add,
    Derivative,
    Expr,
    Indexed,
    IndexedBase,
    Integer,
    Poly,
    Rational,
    S,
    Sum,
    exp,
    expand_power_exp,
    lambdify,
    oo,
    powsimp,
    sqrt,
)

from derive.emit.formula import Formula, Target
from derive.proof import (
    Definition,
    Derivation,
    Domain,
    Printed,
    above,
    at_least,
    bare,
    between,
    claim,
    equation,
)
from derive.symbols import X_0, a_, alpha, f0, j, k, lambda0, psi_0, rho, rho_, u, v_, v_rho, w_
from derive.witnesses import one_mode as witnesses

DEFINITIONS = [Definition(("32", "33"), r"The variable $X_0$ and the ansatz for $\psi_0$.")]

DECAY = sqrt(f0) * exp(-alpha * u)
ANSATZ = alpha**2 * (-1) ** k * a_[k] * X_0 ** (2 * k + 1)
PARAMETERS = (above(alpha, far=2), between(f0, 0, 96, near=1 / 3))  # no boundary condition yet
OFF_THE_PLANE = above(u, far=8)
_ORDERS = 12


def series(term: Expr) -> Expr:
    """The sum of a general term over k ≥ 0, with its constant factor in front."""
    tidy = powsimp(term).replace(lambda x: x.is_Pow and x.base == -1, expand_power_exp)
    constant, rest = tidy.as_independent(k, as_Add=False)
    return constant * Sum(rest, (k, 0, oo))


def d_du(term: Expr) -> Expr:
    """The derivative with respect to u of a function of X₀."""
    return powsimp(term.diff(X_0) * X_0 * (DECAY.diff(u) / DECAY))


def rate(term: Expr) -> Expr:
    """The rate at which one power of X₀ falls off with u."""
    return powsimp(-d_du(term) / term).factor()


def cauchy_product(first: Expr, second: Expr) -> tuple[Expr, Expr]:
    """Order k of the product of two series: its factor, and the convolution that it multiplies."""
    product = first.subs(k, j) * second.subs(k, k - j)
    factor, pair = product.as_independent(Indexed, as_Add=False)
    common, weight = powsimp(factor).simplify().as_independent(j, as_Add=False)
    return common, Sum(weight * pair, (j, 0, k))


@claim(
    "one-mode-recurrence",
    "The recurrences of the one-mode series",
    equations=["34", "35", "36", "37", "38", "39"],
    domain=Domain(*PARAMETERS, OFF_THE_PLANE, at_least(k)),
    witness=witnesses.any_parameters,
    printed=[
        Printed(
            "rho", rho(u), alpha**4 * Sum((-1) ** k * rho_[k] * X_0 ** (2 * k + 2), (k, 0, oo))
        ),
        Printed("rho_k", rho_[k], Sum(a_[j] * a_[k - j], (j, 0, k))),
        Printed(
            "v", v_rho(u), -(alpha**2) * Sum((-1) ** k * v_[k] * X_0 ** (2 * k + 2), (k, 0, oo))
        ),
        Printed("v_k", v_[k], rho_[k] / (4 * (k + 1) ** 2)),
        Printed(
            "curvature",
            Derivative(psi_0(u), u, 2),
            alpha**4 * Sum((-1) ** k * a_[k] * (2 * k + 1) ** 2 * X_0 ** (2 * k + 1), (k, 0, oo)),
        ),
        Printed(
            "v_psi",
            v_rho(u) * psi_0(u),
            -(alpha**4) * Sum((-1) ** k * w_[k] * X_0 ** (2 * k + 3), (k, 0, oo)),
        ),
        Printed("w_k", w_[k], Sum(v_[j] * a_[k - j], (j, 0, k))),
        Printed(
            "residual",
            S.Zero,
            alpha**4
            * X_0
            * (
                Sum((-1) ** k * a_[k] * ((2 * k + 1) ** 2 - 1) * X_0 ** (2 * k), (k, 0, oo))
                + Sum((-1) ** k * w_[k] * X_0 ** (2 * k + 2), (k, 0, oo))
            ),
        ),
        Printed("a_k", a_[k], w_[k - 1] / (4 * k * (k + 1))),
    ],
)
def recurrence(d: Derivation) -> None:
    d.define(
        "Far from the plane the potential vanishes and the mode decays exponentially. That "
        "suggests a series in $X_0$, where",
        equation(X_0, DECAY),
        equation(alpha, sqrt(lambda0)),
    )
    d.result("psi", psi_0(u), series(ANSATZ), "The ansatz is")
    d.define("Its first coefficient fixes the meaning of $f_0$:", equation(a_[0], 1))
    d.assume(
        "Where a power series converges it may be multiplied, differentiated and integrated term "
        "by term. The bound on the tails will show that these converge for $X_0^2 < 96$."
    )

    factor, convolution = cauchy_product(ANSATZ, ANSATZ)
    density = factor * rho_[k]
    d.result("rho", rho(u), series(density), "The square of the mode is the density,")
    d.result("rho_k", rho_[k], convolution)

    potential = -factor / alpha**2 * v_[k]
    d.result(
        "v",
        v_rho(u),
        series(potential),
        "Poisson's equation is integrated twice from infinity, term by term:",
    )
    v_k = d.result("v_k", v_[k], (-density / rate(density) ** 2 * v_[k] / potential).factor())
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
    d.result("residual", S.Zero, series(free) + series(coupled), "and then reads")
    d.prove("The lowest power of $X_0$ drops out.", free.subs(k, 0))
    with d.case(at_least(k, 1)):
        earlier = coupled.subs(k, k - 1)
        a_k = powsimp(-earlier * a_[k] / free).factor()
        d.prove("So does each higher one,", (free + earlier).subs(a_[k], a_k))
        d.result("a_k", a_[k], a_k, "provided that")


def applied(rule: Expr, known: Mapping[IndexedBase, list[Expr]]) -> Callable[[int], Expr]:
    """A rule for order k as a function of k, which reads the lists of known coefficients."""
    parts = lambdify([k, *known], rule.as_numer_denom(), "math")  # apart, or 1/4 would be 0.25
    return lambda index: Rational(*parts(index, *known.values()))


@cache
def coefficients(count: int) -> tuple[list[Expr], list[Expr], list[Expr], list[Expr]]:
    """The first a_k, ρ_k, v_k and w_k as exact rationals, from the derived rules."""
    known: dict[IndexedBase, list[Expr]] = {a_: [S.One], rho_: [], v_: [], w_: []}
    rules = {base: applied(recurrence.expressions[f"{base}_k"], known) for base in known}
    for index in range(count):
        for base, values in known.items():
            if len(values) == index:
                values.append(rules[base](index))
    return known[a_], known[rho_], known[v_], known[w_]


@claim(
    "one-mode-orders",
    "The one-mode series, order by order",
    domain=Domain(where=f"the first {_ORDERS} orders, in exact rationals"),
    witness=witnesses.coefficients,
    printed=[
        Printed("rho_0", rho_[0], Rational(1)),
        Printed("v_0", v_[0], Rational(1, 4)),
        Printed("w_0", w_[0], Rational(1, 4)),
    ],
)
def orders(d: Derivation) -> None:
    found = d.use(recurrence)
    a, density, v, w = coefficients(_ORDERS)
    d.result("rho_0", rho_[0], density[0], "The recurrences start with")
    d.result("v_0", v_[0], v[0])
    d.result("w_0", w_[0], w[0])
    d.state("and go on to", *(equation(a_[i], a[i]) for i in range(1, 4)))

    def truncated(term: Expr, values: list[Expr]) -> Poly:
        (coefficient,) = term.atoms(Indexed)
        terms = (term.xreplace({coefficient: x, k: Integer(i)}) for i, x in enumerate(values))
        return Poly(Add(*terms), X_0, alpha)

    mode, potential = bare(found["psi"]), bare(found["v"])
    psi = truncated(mode, a)
    residuals = (
        truncated(d_du(d_du(mode)), a) - (truncated(potential, v) + alpha**2) * psi,
        truncated(d_du(d_du(potential)), v) + psi**2,
    )
    d.require(
        f"The first {_ORDERS} terms, inserted into the Hartree and Poisson equations, leave no "
        "residual through their own order.",
        all(power > 2 * _ORDERS for each in residuals for power, _ in each.monoms()),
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
