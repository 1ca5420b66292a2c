"""The Hartree energy of any number of modes, and its virial relation."""

from sympy import (
    Derivative,
    Expr,
    Function,
    IndexedBase,
    Integral,
    Rational,
    S,
    Sum,
    Symbol,
    oo,
    solve,
)

from derive.emit.formula import Formula, Target
from derive.proof import Derivation, claim, equation
from derive.symbols import c_a, rho, u, v_rho

psi_a = Function("psi_a")
lambda_a = Symbol("lambda_a", positive=True)
binding, mean_v, v0 = Symbol("lambdabar"), Symbol("vbar"), Symbol("v_0")
energy, kinetic, field = Symbol("Ecal_m__0"), Symbol("T"), Symbol("U")


def _on_shell(expression: Expr) -> Expr:
    """Replace second derivatives by the Schrödinger and Poisson equations."""
    psi, v = psi_a(u), v_rho(u)
    return expression.subs({psi.diff(u, 2): (v + lambda_a) * psi, v.diff(u, 2): -rho(u)})


@claim(
    "modes-virial",
    "The virial relation for any number of modes",
    domain=r"any $m \geq 1$ and any concentrations $c_a \geq 0$ that sum to 1",
)
def virial(d: Derivation) -> None:
    psi, v = psi_a(u), v_rho(u)
    a, m = Symbol("a", integer=True), Symbol("m", integer=True, positive=True)
    shares, modes = IndexedBase("c"), (a, 0, m - 1)
    d.say(
        r"Let $T$ be the sum of $c_a \langle-\Delta\rangle_a$ over the modes, let $v_0$ be the "
        "potential on the plane, and put",
        equation(binding, Sum(shares[a] * IndexedBase("lambda")[a], modes)),
        equation(mean_v, 2 * Integral(rho(u) * v, (u, 0, oo))),
        equation(field, 2 * Integral(v.diff(u) ** 2, (u, 0, oo))),
    )
    share = c_a * (psi.diff(u) ** 2 - (v + lambda_a) * psi**2)
    d.prove(
        'For $u > 0$ give each mode the quantity $h_a$. By the Schr\\"odinger equation it changes '
        "only through the force on that mode's density:",
        _on_shell(share.diff(u)) + v.diff(u) * c_a * psi**2,
        show=(
            equation(Function("h_a")(u), share),
            equation(Function("h_a")(u).diff(u), -v.diff(u) * c_a * psi**2),
        ),
    )
    stress = v.diff(u) ** 2 / 2
    d.prove(
        "By Poisson's equation the sum of the $h_a$ then has the same derivative as the energy "
        "density of the field. Both vanish at infinity, so they are equal:",
        _on_shell(stress.diff(u)) + v.diff(u) * rho(u),
        show=(equation(Sum(Function("h_a")(u), modes), stress),),
    )
    flux = (psi * psi.diff(u), v * v.diff(u), u * v.diff(u) - v)
    rates = (
        psi.diff(u) ** 2 + (v + lambda_a) * psi**2,
        v.diff(u) ** 2 - rho(u) * v,
        -u * rho(u),
    )
    d.prove(
        "Three more expressions are total derivatives:",
        *(_on_shell(f.diff(u)) - rate for f, rate in zip(flux, rates, strict=True)),
        show=tuple(equation(Derivative(f, u), rate) for f, rate in zip(flux, rates, strict=True)),
    )
    at_plane = [f.subs(v.diff(u), S.Half).subs(v, v0).subs(u, 0) for f in flux[1:]]
    moment = Symbol("ubar")
    relations = (
        equation(kinetic - mean_v - binding, field / 2),
        equation(kinetic + mean_v + binding, S.Zero),
        equation(field - mean_v, -2 * at_plane[0]),
        equation(-moment, -2 * at_plane[1]),
    )
    d.say(
        r"Integrate these four identities over both half-lines. On the plane either $\psi_a$ or "
        r"its slope vanishes, and the slope of $v_\rho$ is $1/2$. With $\bar u$ the mean of $|u|$,",
        *relations,
    )
    residuals = [each.lhs - each.rhs for each in relations]
    definition = 2 * kinetic + moment / 2 + mean_v
    partial = solve(residuals[1:], [kinetic, field, moment])
    d.result(
        "energy",
        energy,
        definition.subs(partial),
        "The last three turn the functional of Eq.~(20) into Eq.~(29):",
    )
    whole = solve(residuals, [kinetic, field, moment, mean_v])
    closed = definition.subs(whole).factor()
    d.prove(
        r"The first removes $\bar v$ as well. The energy is six times the kinetic term,",
        closed - 6 * whole[kinetic],
        closed + Rational(6, 5) * (binding + v0),
        show=(equation(energy, 6 * kinetic),),
    )
    d.result("virial", energy, closed, "and follows from the eigenvalues and $v_0$ alone:")


def formulas() -> list[Formula]:
    """The energy in its direct and its virial form."""
    found, targets = virial.expressions, (Target.ARB,)
    return [
        Formula(
            "hartree_energy",
            (binding, v0, mean_v),
            found["energy"],
            "Eq. (29), from the sum of c_a lambda_a, from v(0) and from the mean potential.",
            virial,
            targets,
        ),
        Formula(
            "virial_energy",
            (binding, v0),
            found["virial"],
            "The Hartree energy by the virial relation, which holds at a solution only.",
            virial,
            targets,
        ),
    ]
