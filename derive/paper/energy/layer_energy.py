"""The energy of confinement and the electrostatic potential, Eq. (20)-(22)."""

from sympy import (
    Abs,
    DiracDelta,
    Expr,
    Function,
    I,
    Integral,
    Rational,
    Sum,
    Symbol,
    exp,
    integrate,
    log,
    oo,
    pi,
    solve,
    sqrt,
    symbols,
)

from derive.paper.cell.cell_potential import L, N, x, z
from derive.paper.cell.slater_energy import weights, zprime
from derive.paper.energy.fermi_discs import MODES, a, c, in_r_s, k_F, m, q
from derive.proof import Derivation, Printed, claim, equation
from derive.symbols import r_s, rho, v_rho

u, uprime, Ecal = symbols("u uprime Ecal", real=True)
psi_a = Function("psi_a")

LINE, OTHER_LINE = (u, -oo, oo), (uprime, -oo, oo)


@claim(
    "poisson-potential",
    "The electrostatic potential",
    equations=["21", "22"],
    remarks=[
        r"Eq.~(22) vanishes at infinity only if the density has no first moment. That holds for "
        "the modes of definite parity that the paper goes on to use."
    ],
    domain=r"$\rho$ of unit norm and zero first moment, as modes of definite parity give",
    printed=[
        Printed("curvature", DiracDelta(u) - rho(u)),
        Printed("potential", Abs(u) / 2 - Integral(rho(uprime) * Abs(u - uprime), OTHER_LINE) / 2),
    ],
)
def poisson(d: Derivation) -> None:
    strength, offset, slope, mean = symbols("g A B ubar", real=True)
    (strength,) = solve((strength * Abs(u)).diff(u, 2).coeff(DiracDelta(u)) - 1, strength)
    sheet = strength * Abs(u)
    cloud = rho(uprime) * sheet.subs(u, u - uprime)
    general = sheet - Integral(cloud, OTHER_LINE) + offset + slope * u
    d.say(
        "A sheet of unit charge has a potential whose slope jumps by one. Adding the background at "
        "$u = 0$ and the sheets of electrons gives, up to a linear function,",
        equation(v_rho(u), general),
    )
    curvature = sheet.diff(u, 2) - integrate(cloud.diff(u, 2), OTHER_LINE)
    d.result("curvature", v_rho(u).diff(u, 2), curvature, "which obeys Poisson's equation,")
    # Beyond the charges the sheet's potential is linear in u', so its average is its value at ū.
    far = [(strength * side * (u - (u - mean)) + offset + slope * u).expand() for side in (1, -1)]
    conditions = [part for end in far for part in (end.diff(u), end.subs(u, 0))]
    (constants,) = solve(conditions, [offset, slope, mean], dict=True)
    d.require(
        r"With $\bar u$ the first moment of $\rho$, the potential far out on either side is as "
        r"follows. It vanishes with its slope at both ends only if $A$, $B$ and $\bar u$ all do.",
        set(constants.values()) == {0} and len(constants) == 3,
        show=tuple(equation(v_rho(side * oo), end) for side, end in zip((1, -1), far, strict=True)),
    )
    d.result("potential", v_rho(u), general.subs(constants), "Hence")


@claim(
    "confinement-energy",
    "The energy of confinement",
    equations=["19", "20"],
    domain="real modes of unit norm",
    printed=[
        Printed("stretch_k_F", r_s ** Rational(1, 3) * k_F * z),
        Printed("energy", Ecal / r_s ** Rational(4, 3)),
        Printed(
            "functional",
            -2 * Sum(c[a] * Integral(psi_a(u) * psi_a(u).diff(u, 2), LINE), MODES)
            + Integral(rho(u) * Abs(u) / 2, LINE)
            + Integral(rho(u) * v_rho(u), LINE),
        ),
    ],
)
def confinement(d: Derivation) -> None:
    factors, s = weights(d, q), Symbol("s", positive=True)
    d.prove(
        r"The density does not vary in the plane, and $v^{q2D}$ holds only waves that do. Each "
        "integrates to zero over the cell, and with them the second line of Eq.~(16).",
        integrate(exp(2 * pi * I * m * x / L), (x, 0, L)),
    )
    mode, density = sqrt(s) * psi_a(s * z), N * s * rho(s * z)

    def in_u(integrand: Expr, variables: int) -> Expr:
        changed = integrand.subs({z: u / s, zprime: uprime / s}).doit() / s**variables
        return in_r_s(d, changed.replace(Abs, lambda length: Abs(length.factor())))

    kinetic = in_u(factors["kinetic"] * N * c[a] * mode * mode.diff(z, 2), 1)
    background = in_u(factors["background"] * density, 1)
    sheets = in_u(factors["sheets"] * density * density.subs(z, zprime), 2)
    d.say(
        r"What remains depends on the modes alone. Let $u = s z$, with $\psi_a$ and $\rho$ of unit "
        "norm in $u$. The motion across the plane, the attraction of the background and the "
        "repulsion between sheets of electrons contribute",
        equation(Symbol("E_z"), Sum(Integral(kinetic, LINE), MODES)),
        equation(Symbol("E_eb"), Integral(background, LINE)),
        equation(Symbol("E_ee"), Integral(sheets, OTHER_LINE, LINE)),
    )
    power = Symbol("n", real=True)
    trial = in_r_s(d, r_s**power * k_F)
    orders = [power_of_r_s(term.subs(s, trial)) for term in (kinetic, background, sheets)]
    (balance,) = solve([order - orders[0] for order in orders[1:]], power, dict=True)
    d.result(
        "stretch_k_F",
        u,
        (r_s**power * k_F * z).subs(balance),
        "Write $s$ as $k_F$ times a power of $r_s$. Just one makes the three terms scale alike:",
    )
    stretch = d.result("stretch", s, trial.subs(balance))
    scale = r_s ** orders[0].subs(balance)
    d.result("energy", Symbol("E_z") + Symbol("E_eb") + Symbol("E_ee"), Ecal * scale, "Then")
    kinetic, background, sheets = (
        (term.subs(s, stretch) / scale).simplify() for term in (kinetic, background, sheets)
    )
    d.require(
        r"and $\mathcal E$ is free of $r_s$ and of $N$:",
        not any(term.has(r_s, N) for term in (kinetic, background, sheets)),
    )
    factor, inside = kinetic.as_coeff_Mul()
    motion = factor * Sum(c[a] * Integral(inside / c[a], LINE), MODES)
    d.result(
        "explicit", Ecal, motion + Integral(background, LINE) + Integral(sheets, OTHER_LINE, LINE)
    )
    potential = d.use(poisson)["potential"]
    rest = (background - rho(u) * potential.subs(rho(uprime), 0).doit()).simplify()
    d.prove(
        r"The double integral is the electrons' own part of the mean of $v_\rho$,",
        background + Integral(sheets, OTHER_LINE) - rest - rho(u) * potential,
    )
    whole = motion + Integral(rest, LINE) + Integral(rho(u) * v_rho(u), LINE)
    d.result("functional", Ecal, whole, "so that")


def power_of_r_s(term: Expr) -> Expr:
    """The power of r_s in a product."""
    return (r_s * log(term).diff(r_s)).simplify()
