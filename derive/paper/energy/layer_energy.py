"""The energy of confinement and the electrostatic potential, Eq. (20)-(22)."""

from sympy import (
    Abs,
    DiracDelta,
    Expr,
    Function,
    I,
    Integral,
    Limit,
    Rational,
    Sum,
    Symbol,
    exp,
    integrate,
    oo,
    pi,
    solve,
    sqrt,
    symbols,
)

from derive.paper.cell.cell_potential import L, N, x, z
from derive.paper.cell.slater_energy import weights, zprime
from derive.paper.energy.fermi_discs import ANY_COUNT, MODES, a, c, in_r_s, k_F, m, q
from derive.proof import Derivation, Domain, Printed, above, anywhere, claim, equation
from derive.symbols import r_s, rho, v_rho
from derive.witnesses import energy as witnesses

u, uprime, Ecal = symbols("u uprime Ecal", real=True)
psi_a = Function("psi_a")

LINE, OTHER_LINE = (u, -oo, oo), (uprime, -oo, oo)
ANY_HEIGHT = anywhere(u, far=3)


@claim(
    "poisson-potential",
    "The electrostatic potential",
    equations=["21", "22"],
    remarks=[
        r"Eq.~(22) vanishes at infinity only if the density has no first moment. That holds for "
        "the modes of definite parity that the paper goes on to use."
    ],
    domain=Domain(
        ANY_HEIGHT,
        where=r"$\rho$ of unit norm and zero first moment, as modes of definite parity give",
    ),
    witness=witnesses.potential,
    printed=[
        Printed("curvature", v_rho(u).diff(u, 2), DiracDelta(u) - rho(u)),
        Printed(
            "potential",
            v_rho(u),
            Abs(u) / 2 - Integral(rho(uprime) * Abs(u - uprime), OTHER_LINE) / 2,
        ),
    ],
)
def poisson(d: Derivation) -> None:
    strength, offset, slope, mean = symbols("g A B ubar", real=True)
    (strength,) = solve((strength * Abs(u)).diff(u, 2).coeff(DiracDelta(u)) - 1, strength)
    sheet, w = strength * Abs(u), Function("w")(u)
    cloud = rho(uprime) * sheet.subs(u, u - uprime)
    charges = sheet - Integral(cloud, OTHER_LINE)
    far = {side: (strength * side * (u - (u - mean))).expand() for side in (1, -1)}
    with d.case(witness=witnesses.off_centre):
        d.define(
            "A sheet of unit charge has a potential whose slope jumps by one. Add those of the "
            r"background at $u = 0$ and of the sheets of electrons, wherever their centre is:",
            equation(w, charges),
            equation(mean, Integral(u * rho(u), LINE)),
        )
        d.assume(
            "Beyond the charges a sheet's potential is linear in $u'$, so its average is its value "
            r"at $\bar u$. We take $\rho$ to decay fast enough for this, and for differentiating "
            "under the integral.",
            *(equation(Limit(w, u, side * oo), end) for side, end in far.items()),
        )
    d.result(
        "curvature",
        v_rho(u).diff(u, 2),
        sheet.diff(u, 2) - integrate(cloud.diff(u, 2), OTHER_LINE),
        r"So the potentials $v_\rho = w + A + B u$ are those that obey Poisson's equation,",
    )
    linear = offset + slope * u
    conditions = [(end + linear).coeff(u, power) for end in far.values() for power in (0, 1)]
    (constants,) = solve(conditions, [offset, slope, mean], dict=True)
    d.require(
        r"Such a potential vanishes at both ends only if $A$, $B$ and $\bar u$ all do.",
        constants == {offset: 0, slope: 0, mean: 0},
    )
    d.result("potential", v_rho(u), charges + linear.subs(constants), "Hence")


@claim(
    "confinement-energy",
    "The energy of confinement",
    equations=["19", "20"],
    domain=Domain(
        above(r_s), ANY_COUNT, ANY_HEIGHT, where=r"real modes of unit norm; $v_\rho$ from Eq.~(22)"
    ),
    witness=witnesses.confinement,
    printed=[
        Printed("stretch_k_F", u, r_s ** Rational(1, 3) * k_F * z),
        Printed(
            "functional",
            Ecal,
            -2 * Sum(c[a] * Integral(psi_a(u) * psi_a(u).diff(u, 2), LINE), MODES)
            + Integral(rho(u) * Abs(u) / 2, LINE)
            + Integral(rho(u) * v_rho(u), LINE),
        ),
    ],
)
def confinement(d: Derivation) -> None:
    factors, s = weights(d, q), Symbol("s", positive=True)
    d.prove(
        r"The potential $v^{q2D}$ holds only waves that vary in the plane, and each integrates to "
        "zero over the cell.",
        integrate(exp(2 * pi * I * m * x / L), (x, 0, L)),
    )
    d.assume(
        "The density does not vary in the plane, so the second line of Eq.~(16) vanishes wave by "
        "wave. The modes are taken to decay fast enough for all integrals across the plane to "
        "converge absolutely.",
        convergent=True,
    )
    mode, density = sqrt(s) * psi_a(s * z), N * s * rho(s * z)

    def in_u(integrand: Expr, variables: int) -> Expr:
        changed = integrand.subs({z: u / s, zprime: uprime / s}).doit() / s**variables
        return in_r_s(d, changed.replace(Abs, lambda length: Abs(length.factor())))

    kinetic = in_u(factors["kinetic"] * N * c[a] * mode * mode.diff(z, 2), 1)
    background = in_u(factors["background"] * density, 1)
    sheets = in_u(factors["sheets"] * density * density.subs(z, zprime), 2)
    d.state(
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
        term.subs(s, stretch) / scale for term in (kinetic, background, sheets)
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
    rest = background - rho(u) * potential.subs(rho(uprime), 0).doit()
    d.prove(
        r"The double integral is the electrons' own part of the mean of $v_\rho$,",
        equation(background + Integral(sheets, OTHER_LINE), rest + rho(u) * v_rho(u)),
        using=[poisson.results["potential"]],
    )
    whole = motion + Integral(rest, LINE) + Integral(rho(u) * v_rho(u), LINE)
    d.result("functional", Ecal, whole, "so that")


def power_of_r_s(term: Expr) -> Expr:
    """The power of r_s in a product."""
    return term.as_independent(r_s, as_Add=False)[1].powsimp().as_coeff_exponent(r_s)[1]
