"""Taylor steps toward the plane, which solve the Hartree equations for any number of modes."""

from sympy import (
    Derivative,
    Expr,
    Function,
    IndexedBase,
    Integral,
    Limit,
    S,
    Sum,
    Symbol,
    exp,
    oo,
    solve,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.paper.modes.modes_virial import POISSON, SCHRODINGER, lambda_a, psi_a
from derive.proof import Derivation, Domain, above, at_least, between, claim, equation
from derive.symbols import c_a, k, rho, u, v_rho
from derive.witnesses import march as witnesses

kappa, h, drift, B_a, outer, rho_a = symbols("kappa_a h d B_a u_0 rho_a", positive=True)
t = Symbol("t", nonnegative=True)
g_, W_, r_, D_ = (IndexedBase(name) for name in ("g", "W", "r", "D"))
g, W = Function("g"), Function("W")


def _coefficient(operator: Expr, function: Expr, coefficients: IndexedBase) -> Expr:
    """The coefficient of t^k in a constant-coefficient operator of order 2 on a power series."""
    near = sum(coefficients[k + shift] * t ** (k + shift) for shift in range(3))
    return (operator.subs(function, near).doit() / t**k).expand().coeff(t, 0).factor()


@claim(
    "modes-taylor-step",
    "A Taylor step of the Hartree equations",
    domain=Domain(
        above(kappa),
        above(outer),
        between(h, 0, outer, "high"),
        between(t, 0, 1, "low"),
        at_least(k),
        where="any number of modes",
    ),
    witness=witnesses.step,
)
def taylor_step(d: Derivation) -> None:
    d.define("Off the plane the modes and their potential obey", SCHRODINGER, POISSON)
    decay, place = B_a * exp(-kappa * u), outer - h * t
    inward = d.define(
        "The paper's series need not converge on the plane, so use Taylor series about nearby "
        "points. Take the decay out of each mode, and step inward from $u_0$ by a length $h$:",
        equation(lambda_a, kappa**2),
        equation(u, place),
        equation(drift, 2 * kappa * h),
    )
    forms = {psi_a(u): decay * g(t), v_rho(u): W(t) / h**2}
    d.state("", *(equation(*form) for form in forms.items()))

    def by_u(expression: Expr) -> Expr:
        return expression.diff(u) + expression.diff(t) / place.diff(t)

    in_t = forms | {old.diff(u, 2): by_u(by_u(new)) for old, new in forms.items()}
    mode = equation(g(t).diff(t, 2) + drift * g(t).diff(t), W(t) * g(t))
    field = equation(-W(t).diff(t, 2), h**4 * rho(u))
    d.prove(
        "By the chain rule the two equations become",
        *(
            factor * (old.lhs - old.rhs).xreplace(in_t) - (new.lhs - new.rhs)
            for factor, old, new in ((h**2 / decay, SCHRODINGER, mode), (-(h**4), POISSON, field))
        ),
        using=inward,
    )
    d.state("", mode, field)
    d.assume(
        "Their solutions are analytic, so the equations hold power by power. Let $g_k$, $W_k$, "
        r"$r_k$ and $D_k$ be the coefficients of $t^k$ in $g$, $W$, $Wg$ and $h^4\rho$."
    )
    orders = (
        equation(r_[k], _coefficient(mode.lhs, g(t), g_)),
        equation(D_[k], _coefficient(field.lhs, W(t), W_)),
    )
    source, charge = d.state("Then", *orders)

    def rule(name: str, order: Expr, unknown: Expr, text: str = "") -> None:
        (found,) = solve(order.lhs - order.rhs, unknown)
        d.result(name, unknown, found.factor(), text, using=orders)

    rule("forward", source, g_[k + 2], "which gives each coefficient from those before it:")
    rule("potential", charge, W_[k + 2])
    rule("backward", source, g_[k + 1], "The first rule can also be read from high orders to low:")
    d.assume(
        "Where a deep mode has died out and $d$ is large, only that direction is stable. It "
        "selects the solution that varies slowly."
    )


@claim(
    "modes-tail",
    "The tail of a mode, and integrals over a step",
    domain=Domain(
        above(kappa, far=8),
        above(B_a),
        between(c_a, 0, 1, "high"),
        above(u, far=8),
        where=r"any complex $z \neq 0$",
    ),
    witness=witnesses.tail,
)
def tail(d: Derivation) -> None:
    y, v_a = Symbol("y", positive=True), Symbol("v_a")
    density = c_a * (B_a * exp(-kappa * u)) ** 2
    far_out = (equation(rho_a, density), equation(lambda_a, kappa**2))
    d.approximate(
        r"Far out, where $v_\rho$ is negligible against $\lambda_a$, put $g = 1$:", *far_out
    )
    d.define(
        "By Eq.~(22) each mode then adds to the potential the term",
        equation(v_a, Integral(-(y - u) * density.subs(u, y), (y, u, oo))),
    )
    potential = -density / (2 * kappa) ** 2
    d.prove(
        "This is the solution of Poisson's equation that vanishes at infinity. Since",
        equation(Derivative(potential, u, 2), -density),
        equation(Limit(potential, u, oo), S.Zero),
    )
    solved = d.state("it is", equation(v_a, potential))
    d.result("potential", v_a, -rho_a / (4 * lambda_a), "or", using=(*solved, *far_out))

    z, p, n = Symbol("z"), Function("p")(u), Symbol("n", integer=True, nonnegative=True)
    carried = exp(-z * u) * Derivative(p, (u, k)) / z**k
    with d.case(at_least(n, far=6), between(k, 0, n, "both"), witness=witnesses.polynomial):
        d.prove(
            "On a step, a product of two modes is an exponential times a polynomial $p$ of some "
            "degree $n$. Its norm and its Fourier transform need no quadrature, because",
            equation(Derivative(-carried / z, u), carried - carried.subs(k, k + 1)),
        )
        d.assume(
            "The sum over $k$ telescopes, and the derivative of $p$ of order $n + 1$ is zero:",
            equation(Derivative(Sum(-carried / z, (k, 0, n)), u), exp(-z * u) * p),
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
            (rho_a, lambda_a),
            tail.expressions["potential"],
            "What a mode of density rho_a adds to v where v is negligible against lambda_a.",
            tail,
            (Target.ARB,),
        ),
    ]
