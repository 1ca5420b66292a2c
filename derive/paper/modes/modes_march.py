"""Taylor steps toward the plane, which solve the Hartree equations for any number of modes."""

from sympy import (
    Derivative,
    Expr,
    Function,
    IndexedBase,
    Integral,
    Rational,
    Sum,
    Symbol,
    exp,
    oo,
    solve,
)

from derive.emit.formula import Formula, Target
from derive.paper.modes.modes_virial import lambda_a, psi_a
from derive.proof import Derivation, claim, equation
from derive.symbols import c_a, k, rho, u, v_rho

kappa, h, t, drift, B_a = (Symbol(x, positive=True) for x in ("kappa_a", "h", "t", "d", "B_a"))
g_, W_, r_, D_ = (IndexedBase(name) for name in ("g", "W", "r", "D"))
g, W = Function("g"), Function("W")


def _coefficient(operator: Expr, function: Expr, coefficients: IndexedBase) -> Expr:
    """The coefficient of t^k in a constant-coefficient operator of order 2 on a power series."""
    near = sum(coefficients[k + shift] * t ** (k + shift) for shift in range(3))
    return (operator.subs(function, near).doit() / t**k).expand().coeff(t, 0).factor()


@claim(
    "modes-taylor-step",
    "A Taylor step of the Hartree equations",
    domain=r"any number of modes, on an interval of $u > 0$",
)
def taylor_step(d: Derivation) -> None:
    outer = Symbol("u_0", positive=True)
    psi = B_a * exp(-kappa * u) * g(t)

    def by_u(expression: Expr) -> Expr:
        return expression.diff(u) - expression.diff(t) / h

    d.say(
        "The paper's series need not converge on the plane, but Taylor series about nearby points "
        r"do. Take the decay $\kappa_a = \sqrt{\lambda_a}$ out of each mode, and step inward from "
        "$u_0$ by a length $h$, with $t$ from 0 to 1:",
        equation(psi_a(u), psi),
        equation(u, outer - h * t),
        equation(W(t), h**2 * v_rho(u)),
        equation(drift, 2 * kappa * h),
    )
    residual = by_u(by_u(psi)) - (W(t) / h**2 + kappa**2) * psi
    reduced = (residual * h**2 * g(t) / psi).expand().subs(kappa, drift / (2 * h))
    operator = reduced + W(t) * g(t)
    poisson = (h**4 * by_u(by_u(W(t) / h**2))).expand()
    d.require(
        'The Schr\\"odinger and Poisson equations become',
        not operator.has(W, h, u) and not poisson.has(h),
        show=(equation(operator, W(t) * g(t)), equation(poisson, -(h**4) * rho(u))),
    )
    balance = _coefficient(operator, g(t), g_) - r_[k]
    (outward,), (backward,) = (solve(balance, g_[k + shift]) for shift in (2, 1))
    (potential,) = solve(_coefficient(poisson, W(t), W_) + D_[k], W_[k + 2])
    d.result(
        "forward",
        g_[k + 2],
        outward.factor(),
        r"Let $r_k$ and $D_k$ be the coefficients of $t^k$ in $Wg$ and in $h^4\rho$. Then",
    )
    d.result("potential", W_[k + 2], potential.factor())
    d.result(
        "backward",
        g_[k + 1],
        backward.factor(),
        "Where a deep mode has died out and $d$ is large, the first rule is unstable. Read from "
        "high orders to low it is stable, and selects the solution that varies slowly:",
    )
    terms = 8
    series = [Rational(1), Rational(0)]
    for order in range(terms):
        series.append(outward.subs(k, order).subs(g_[order + 1], series[-1]))
    polynomial = sum(x * t**order for order, x in enumerate(series))
    left = operator.subs(g(t), polynomial).doit().expand()
    d.prove(
        f"Put back into the differential equation, the first {terms} orders cancel.",
        *(left.coeff(t, order) - r_[order] for order in range(terms)),
    )


@claim(
    "modes-tail",
    "The tail of a mode, and integrals over a step",
    domain=r"$\lambda_a > 0$; $z \neq 0$",
)
def tail(d: Derivation) -> None:
    y = Symbol("y", positive=True)
    density = c_a * (B_a * exp(-kappa * y)) ** 2
    integral = Integral(-(y - u) * density, (y, u, oo))
    potential = integral.doit().simplify()
    d.prove(
        "Far out $g$ tends to 1, and each mode adds to the potential the term",
        potential.diff(u, 2) + density.subs(y, u),
        potential.limit(u, oo),
        show=(equation(integral, potential),),
    )
    rho_a = Symbol("rho_a", positive=True)
    share = (potential / density.subs(y, u)).simplify().subs(kappa**2, lambda_a) * rho_a
    d.result("potential", Symbol("v_a"), share, r"or, with $\rho_a = c_a \psi_a^2$,")
    z, p, n = Symbol("z"), Function("p"), Symbol("n", integer=True, nonnegative=True)
    term = -exp(-z * u) * p(u) / z ** (k + 1)
    carried = exp(-z * u) * p(u) / z**k
    d.prove(
        "On a step, a product of two modes is an exponential times a polynomial $p$ of some degree "
        "$n$. Its norm and its Fourier transform need no quadrature, because the derivative of the "
        "following sum telescopes:",
        term.diff(u) - carried + carried.subs(k, k + 1).subs(p(u), p(u).diff(u)),
        show=(
            equation(
                Integral(exp(-z * u) * p(u), u),
                -exp(-z * u) * Sum(Derivative(p(u), (u, k)) / z ** (k + 1), (k, 0, n)),
            ),
        ),
    )


def formulas() -> list[Formula]:
    """The three recurrence rules of a step, and the potential of the tail."""
    source, density, other = Symbol("r_k"), Symbol("D_k"), Symbol("g_known")
    names = {r_[k]: source, D_[k]: density, g_[k + 1]: other, g_[k + 2]: other}
    rules = {
        "forward": ((k, source, drift, other), "g_{k+2} from g_{k+1} and the term r_k of W g."),
        "backward": ((k, source, drift, other), "g_{k+1} from g_{k+2} and the term r_k of W g."),
        "potential": ((k, density), "W_{k+2} from the term D_k of h^4 rho."),
    }
    found = taylor_step.expressions
    return [
        *(
            Formula(
                f"{name}_rule",
                arguments,
                found[name].xreplace(names),
                doc,
                taylor_step,
                (Target.RATIONAL,),
            )
            for name, (arguments, doc) in rules.items()
        ),
        Formula(
            "tail_potential",
            (Symbol("rho_a", positive=True), lambda_a),
            tail.expressions["potential"],
            "What a mode of density rho_a adds to v where v is negligible against lambda_a.",
            tail,
            (Target.ARB,),
        ),
    ]
