"""The Hartree energy of any number of modes, and its virial relation."""

from sympy import Derivative, Function, IndexedBase, Integral, Sum, Symbol, oo, solve

from derive.emit.formula import Formula, Target
from derive.proof import Derivation, Domain, above, at_least, between, claim, equation
from derive.symbols import c_a, rho, u, v_rho
from derive.witnesses import modes as witnesses

psi_a = Function("psi_a")
lambda_a = Symbol("lambda_a", positive=True)
a, m = Symbol("a", integer=True), Symbol("m", integer=True, positive=True)
binding, mean_v, v0 = Symbol("lambdabar"), Symbol("vbar"), Symbol("v_0")
energy, kinetic, field = Symbol("Ecal_m__0"), Symbol("T"), Symbol("U")

# Eq. (27) and (21), off the plane.
SCHRODINGER = equation(psi_a(u).diff(u, 2), (v_rho(u) + lambda_a) * psi_a(u))
POISSON = equation(v_rho(u).diff(u, 2), -rho(u))


@claim(
    "modes-virial",
    "The virial relation for any number of modes",
    domain=Domain(
        at_least(m, 1, far=4),
        between(a, 0, m - 1, "both"),
        above(u, far=8),
        where=r"any concentrations $c_a \geq 0$ that sum to 1",
    ),
    witness=witnesses.solution,
)
def virial(d: Derivation) -> None:
    psi, v, h, moment = psi_a(u), v_rho(u), Function("h_a")(u), Symbol("ubar")
    modes, half_line = (a, 0, m - 1), (u, 0, oo)
    on_shell = d.define("Off the plane the modes and their potential obey", SCHRODINGER, POISSON)
    d.define(
        r"Let $T$ be the sum of $c_a \langle-\Delta\rangle_a$ over the modes, let $v_0$ be the "
        "potential on the plane, and put",
        equation(binding, Sum(IndexedBase("c")[a] * IndexedBase("lambda")[a], modes)),
        equation(mean_v, 2 * Integral(rho(u) * v, half_line)),
        equation(moment, 2 * Integral(rho(u) * u, half_line)),
        equation(field, 2 * Integral(v.diff(u) ** 2, half_line)),
    )
    functional = d.define(
        "so that Eq.~(20) reads", equation(energy, 2 * kinetic + moment / 2 + mean_v)
    )
    share = d.define(
        "Give each mode the quantity",
        equation(h, c_a * (psi.diff(u) ** 2 - (v + lambda_a) * psi**2)),
    )
    stress = v.diff(u) ** 2 / 2
    d.prove(
        "It changes only through the force on that mode's density, and the energy density of the "
        "field through the force on the whole:",
        equation(Derivative(h, u), -v.diff(u) * c_a * psi**2),
        equation(Derivative(stress, u), -v.diff(u) * rho(u)),
        using=(*share, *on_shell),
    )
    d.assume(
        "The sum of the $h_a$ thus has the same derivative as that energy density. Both vanish at "
        "infinity, so they are equal:",
        equation(Sum(h, modes), stress),
    )
    rates = {
        psi * psi.diff(u): psi.diff(u) ** 2 + (v + lambda_a) * psi**2,
        v * v.diff(u): v.diff(u) ** 2 - rho(u) * v,
        u * v.diff(u) - v: -u * rho(u),
    }
    d.prove(
        "Three more expressions are total derivatives:",
        *(equation(Derivative(flux, u), rate) for flux, rate in rates.items()),
        using=on_shell,
    )
    relations = (
        equation(kinetic - mean_v - binding, field / 2),
        equation(kinetic, -mean_v - binding),
        equation(field, mean_v - v0),
        equation(moment, -2 * v0),
    )
    d.assume(
        "Integrate these four identities over both half-lines. The modes decay exponentially, so "
        r"nothing comes from infinity. On the plane either $\psi_a$ or its slope vanishes, and the "
        r"slope of $v_\rho$ is $1/2$:",
        *relations,
    )
    known = (*functional, *relations[1:])
    direct = d.result(
        "energy",
        energy,
        -2 * binding - v0 - mean_v,
        "The second and the last turn Eq.~(20) into Eq.~(29):",
        using=known,
    )
    mean = solve(relations, [kinetic, field, moment, mean_v])[mean_v]
    known = (*known, *d.state(r"The other two fix $\bar v$ as well,", equation(mean_v, mean)))
    d.prove(
        "so that the energy is six times the kinetic term,",
        equation(energy, 6 * kinetic),
        using=known,
    )
    text = "and follows from the eigenvalues and $v_0$ alone:"
    d.result("virial", energy, direct.subs(mean_v, mean).factor(), text, using=known)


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
