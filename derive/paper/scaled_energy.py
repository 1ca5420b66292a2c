"""The Hartree-Fock energy in scaled variables, Eq. (18)-(23), from Eq. (16)."""

from sympy import (
    Abs,
    DiracDelta,
    Expr,
    Function,
    I,
    IndexedBase,
    Integral,
    Rational,
    Sum,
    Symbol,
    conjugate,
    cos,
    exp,
    integrate,
    limit,
    log,
    oo,
    pi,
    sin,
    solve,
    sqrt,
    symbols,
)

from derive.claim import Chapter, Claim, claim
from derive.derivation import Derivation, equation
from derive.emit.formula import Formula, Target
from derive.printed import Printed
from derive.symbols import G_p, K_p, Y, r_s, rho, v_rho

CHAPTER = Chapter.ENERGY

N, L, S, sigma_0 = symbols("N L S sigma_0", positive=True)
k, k_F, q, c_spin = symbols("k k_F q c_asigma", positive=True)
x, y, z, zprime, k_z, u, uprime, nu = symbols("x y z zprime k_z u uprime nu", real=True)
a, b, p = symbols("a b p", integer=True, nonnegative=True)
m = Symbol("m", integer=True, positive=True)
Ecal, Xcal = symbols("Ecal Xcal", real=True)
c = IndexedBase("c", positive=True)
psi_a, rho_ab = Function("psi_a"), Function("rhotilde_ab")

MODES, PARTNERS = (a, 0, m - 1), (b, 0, m - 1)
LINE, OTHER_LINE, WAVES = (u, -oo, oo), (uprime, -oo, oo), (nu, -oo, oo)
_THIRD = Rational(1, 3)
_SPINS = 2 - p  # the number of spin states that are filled


def _weights(d: Derivation) -> dict[str, Expr]:
    return {
        "kinetic": -1 / (2 * N),
        "background": 2 * pi * sigma_0 * Abs(z) / N,
        "sheets": -pi * Abs(z - zprime) / (N * S),
        "exchange": -1 / (2 * N),
        "transform": 4 * pi / (q**2 + k_z**2),
    }


@claim(
    "fermi-discs",
    "Filling the Fermi discs",
    equations=["18"],
    domain=r"$N \to \infty$ at fixed $r_s$; lengths in Bohr radii",
    printed=[
        Printed("k_F", 2 / r_s),
        Printed("radius", sqrt(c_spin) * k_F),
        Printed("states", N / (pi * k_F**2)),
    ],
)
def fermi_discs(d: Derivation) -> None:
    (density,) = solve(pi * r_s**2 * sigma_0 - 1, sigma_0)
    d.result(
        "density", sigma_0, density, "Each electron has a disc of radius $r_s$ to itself, so that"
    )
    spacing = 2 * pi / L
    states = (1 / spacing**2).subs(L, sqrt(N / sigma_0))
    d.prove(
        r"Plane waves that are periodic in the cell form a square lattice, which in a large cell "
        r"covers the plane of wave vectors with a uniform density $D$:",
        exp(I * spacing * L) - 1,
        show=(equation(Symbol("D"), states),),
    )
    radius = Symbol("k_Fasigma", positive=True)
    (filled,) = solve(integrate(states * 2 * pi * k, (k, 0, radius)) - N * c_spin, radius)
    whole = d.result(
        "k_F",
        k_F,
        filled.subs({c_spin: 1, sigma_0: density}),
        "A single disc that held all $N$ electrons would have the radius",
    )
    (in_k_F,) = solve(filled.subs(c_spin, 1) - k_F, sigma_0)
    d.prove("which fixes the density in turn.", in_k_F.subs(k_F, whole) - density)
    d.result(
        "radius",
        radius,
        filled.subs(sigma_0, in_k_F),
        r"Mode $a$ and spin $\sigma$ hold the share $c_{a\sigma}$, and fill a disc of radius",
    )
    d.result(
        "states",
        Symbol("D"),
        states.subs(sigma_0, in_k_F),
        "A sum over occupied states becomes an integral over these discs, with the weight",
    )


def _in_r_s(d: Derivation, expression: Expr) -> Expr:
    """With the area, the density and the Fermi wave number written in N and r_s."""
    discs = d.use(fermi_discs)
    return expression.subs(S, N / sigma_0).subs({sigma_0: discs["density"], k_F: discs["k_F"]})


@claim(
    "in-plane-energy",
    "The kinetic energy in the plane",
    equations=["19"],
    domain="$p = 0$ (unpolarized) or $p = 1$ (polarized)",
    printed=[
        Printed("energy", K_p * Sum(c[a] ** 2, MODES) / r_s**2),
        Printed("unpolarized", Rational(1, 2)),
        Printed("polarized", Rational(1)),
    ],
)
def in_plane(d: Derivation) -> None:
    discs, angle = d.use(fermi_discs), Symbol("theta", real=True)
    wave = exp(I * k * (x * cos(angle) + y * sin(angle)))
    laplacian = ((wave.diff(x, 2) + wave.diff(y, 2)) / wave).simplify()
    disc = Integral(
        _weights(d)["kinetic"] * laplacian * discs["states"] * k,
        (angle, 0, 2 * pi),
        (k, 0, discs["radius"]),
    )
    one_disc = _in_r_s(d, disc.doit())
    d.say(
        "Each orbital is a plane wave times a mode, so the Laplacian in the first line of Eq.~(16) "
        "splits in two. Its part in the plane gives, for one Fermi disc,",
        equation(disc, one_disc),
    )
    one_mode = (_SPINS * one_disc.subs(c_spin, c[a] / _SPINS)).factor()
    constant = d.result(
        "K_p",
        K_p,
        one_mode.subs({c[a]: 1, r_s: 1}),
        "The electrons of a mode are shared equally among $2 - p$ spin states. With",
    )
    scaled = K_p * (one_mode / constant).simplify()
    d.prove("all that depends on the spin is one factor,", scaled.subs(K_p, constant) - one_mode)
    outside, inside = scaled.as_independent(a, as_Add=False)
    d.result("energy", Symbol("E_plane"), outside * Sum(inside, MODES))
    d.result("unpolarized", Symbol("K_0"), constant.subs(p, 0), "In the two spin states,")
    d.result("polarized", Symbol("K_1"), constant.subs(p, 1))


@claim(
    "poisson-potential",
    "The electrostatic potential",
    equations=["21", "22"],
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
        Printed("stretch_k_F", r_s**_THIRD * k_F * z),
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
    weights, s = _weights(d), Symbol("s", positive=True)
    d.prove(
        r"The density does not vary in the plane, and $v^{q2D}$ holds only waves that do. Each "
        "integrates to zero over the cell, and with them the second line of Eq.~(16).",
        integrate(exp(2 * pi * I * m * x / L), (x, 0, L)),
    )
    mode, density = sqrt(s) * psi_a(s * z), N * s * rho(s * z)

    def in_u(integrand: Expr, variables: int) -> Expr:
        changed = integrand.subs({z: u / s, zprime: uprime / s}).doit() / s**variables
        return _in_r_s(d, changed.replace(Abs, lambda length: Abs(length.factor())))

    kinetic = in_u(weights["kinetic"] * N * c[a] * mode * mode.diff(z, 2), 1)
    background = in_u(weights["background"] * density, 1)
    sheets = in_u(weights["sheets"] * density * density.subs(z, zprime), 2)
    d.say(
        r"What remains depends on the modes alone. Let $u = s z$, with $\psi_a$ and $\rho$ of unit "
        "norm in $u$. The motion across the plane, the attraction of the background and the "
        "repulsion between sheets of electrons contribute",
        equation(Symbol("E_z"), Sum(Integral(kinetic, LINE), MODES)),
        equation(Symbol("E_eb"), Integral(background, LINE)),
        equation(Symbol("E_ee"), Integral(sheets, OTHER_LINE, LINE)),
    )
    power = Symbol("n", real=True)
    trial = _in_r_s(d, r_s**power * k_F)
    orders = [_order(term.subs(s, trial)) for term in (kinetic, background, sheets)]
    (balance,) = solve([order - orders[0] for order in orders[1:]], power, dict=True)
    d.result(
        "stretch_k_F",
        u,
        (r_s**power * k_F * z).subs(balance),
        "Write $s$ as $k_F$ times a power of $r_s$. For just one power the three terms scale alike:",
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


def _order(term: Expr) -> Expr:
    """The power of r_s in a product."""
    return (r_s * log(term).diff(r_s)).simplify()


@claim(
    "exchange-energy",
    "The exchange energy",
    equations=["19", "23"],
    domain=r"real modes that do not depend on the spin; $N \to \infty$",
    printed=[
        Printed("energy", Xcal / r_s),
        Printed(
            "functional",
            -Sum(
                r_s**_THIRD
                / (4 * pi)
                * Integral(Abs(rho_ab(nu)) ** 2 * Y(c[a], c[b], r_s**_THIRD * G_p * nu), WAVES),
                PARTNERS,
                MODES,
            ),
        ),
        Printed("unpolarized", sqrt(2)),
        Printed("polarized", Rational(1)),
    ],
)
def exchange(d: Derivation) -> None:
    weights, discs, stretch = _weights(d), d.use(fermi_discs), d.use(confinement)["stretch"]
    transfer = Symbol("n", integer=True, nonzero=True)
    overlap = Integral(exp(2 * pi * I * transfer * x / L) / L, (x, 0, L))
    d.prove(
        "Put the Fourier series (14) into the third line of Eq.~(16). The integrals over the cell "
        "keep the one wave whose vector is the difference between those of the two orbitals, of "
        "length $q$,",
        overlap.doit(),
        overlap.subs(transfer, 0).doit() - 1,
    )
    phase = exp(I * k_z * (z - zprime)).subs(
        {k_z: stretch * nu, z: u / stretch, zprime: uprime / stretch}
    )
    pair = weights["transform"] / (2 * pi * S)
    d.prove(
        r"and those across the plane give the Fourier transform of $\rho_{ab} = \psi_a\psi_b$ times "
        r"its conjugate, at $\nu = k_z/s$. One pair of orbitals of equal spin has the integral $J$:",
        phase.expand() - conjugate(exp(-I * nu * u)) * exp(-I * nu * uprime),
        show=(equation(Symbol("J"), Integral(pair * Abs(rho_ab(nu)) ** 2, (k_z, -oo, oo))),),
    )
    spins, unit = Symbol("g", positive=True), Symbol("kappa", positive=True)
    (length,) = solve(discs["radius"].subs(c_spin, c[a] / spins) - unit * sqrt(c[a]), unit)
    integrand = spins * weights["exchange"] * discs["states"] ** 2 * length**4 * stretch * pair
    integrand = _in_r_s(d, integrand.subs({q: length * q, k_z: stretch * nu})).simplify()
    quadratic = (1 / integrand).expand()
    screening = sqrt((quadratic.coeff(nu, 2) / quadratic.coeff(q, 2)).simplify())
    d.say(
        r"Sum over $g = 2 - p$ spin states and over two Fermi discs, and measure wave vectors in the "
        r"unit $\kappa$ that gives the discs the squared radii $c_a$ and $c_b$. The weight of "
        r"$|\tilde\rho_{ab}|^2$ under the integrals over $\nu$ and the two discs is then $w$:",
        equation(unit, length),
        equation(Symbol("w"), integrand),
    )
    kernel = 2 / pi**2 / (q**2 + (screening * nu) ** 2)
    factor = (integrand / kernel).subs(q, 0)
    d.prove(
        r"This is the integrand of the kernel $\tilde Y$ of Eq.~(A1), times a factor that depends "
        "on $r_s$ alone.",
        integrand - factor * kernel,
        *(factor.diff(other) for other in (nu, spins, N)),
    )
    constant = screening.subs(r_s, 1)
    d.result("G_p", G_p, constant.subs(spins, _SPINS), "The spin enters only through")
    d.result("unpolarized", Symbol("G_0"), constant.subs(spins, _SPINS).subs(p, 0))
    d.result("polarized", Symbol("G_1"), constant.subs(spins, _SPINS).subs(p, 1))
    scale = d.result(
        "scale", Symbol("g_p"), G_p * screening / constant, r"in the factor of $\nu$ in the kernel,"
    )
    size = r_s ** _order(factor / scale)
    d.result(
        "energy",
        Symbol("E_x"),
        Xcal * size,
        r"For a thin layer $\tilde\rho$ is constant, and that factor comes out of the integral. "
        "The power of $r_s$ that is then left is taken out of the exchange energy,",
    )
    weight = d.result("weight", Symbol("w_x"), factor / size, "which leaves the weight")
    term = weight * Integral(Abs(rho_ab(nu)) ** 2 * Y(c[a], c[b], scale * nu), WAVES)
    d.result("functional", Xcal, Sum(term, PARTNERS, MODES), "in")


@claim(
    "total-energy",
    "The energy per electron",
    equations=["19"],
    domain=r"$N \to \infty$ at fixed $r_s$ and a fixed number of modes; energies in Hartree",
    printed=[
        Printed(
            "total",
            K_p * Sum(c[a] ** 2, MODES) / r_s**2 + Ecal / r_s ** Rational(4, 3) + Xcal / r_s,
        )
    ],
)
def total(d: Derivation) -> None:
    width, madelung = symbols("W xi", positive=True)
    last_line = _in_r_s(d, -_weights(d)["sheets"].subs(Abs(z - zprime), width) * N * m)
    last_line += _in_r_s(d, madelung / (2 * sqrt(S)))
    d.prove(
        "The last line of Eq.~(16) pairs only orbitals of equal wave vector, at most $m N$ pairs, "
        r"each with an integral below some width $W$. The Madelung energy is a constant $\xi$ over "
        "$L$ in size. The whole line is thus below a bound $B$ that vanishes in a large cell:",
        limit(last_line, N, oo),
        show=(equation(Symbol("B"), last_line),),
    )
    parts = (d.use(part)["energy"] for part in (in_plane, confinement, exchange))
    d.result("total", Symbol("E"), sum(parts), "The three terms that remain add up to")


def formulas() -> list[Formula]:
    """The constants of Eq. (19)-(23), and the sum of the three energies."""
    squares, kinetic, hartree, exchanged = symbols("sum_c_squared in_plane hartree_energy exchange")
    plane = in_plane.expressions["energy"].subs(r_s, 1)
    energy = total.expressions["total"].subs(plane, kinetic).subs({Ecal: hartree, Xcal: exchanged})
    found, spin = exchange.expressions, "for p = 0 (unpolarized) or 1 (polarized)"
    rows: list[tuple[str, tuple[Symbol, ...], Expr, str, Claim]] = [
        (
            "kinetic_constant",
            (p,),
            in_plane.expressions["K_p"],
            f"K_p of Eq. (19), {spin}.",
            in_plane,
        ),
        ("exchange_scale", (p,), found["G_p"], f"G_p of Eq. (23), {spin}.", exchange),
        (
            "in_plane",
            (K_p, squares),
            plane.replace(Sum, lambda *_: squares),
            "The kinetic energy in the plane, in Hartree per electron, times r_s². Eq. (19).",
            in_plane,
        ),
        (
            "total_energy",
            (kinetic, hartree, exchanged, r_s),
            energy,
            "Hartree per electron, from the three dimensionless terms of Eq. (19); r_s > 0.",
            total,
        ),
        (
            "exchange_weight",
            (r_s,),
            found["weight"],
            "The factor before the integrals over ν in Eq. (23) and (26); r_s > 0.",
            exchange,
        ),
        (
            "kernel_scale",
            (r_s, G_p),
            found["scale"],
            "The factor of ν in the kernel's argument in Eq. (23) and (26); r_s > 0.",
            exchange,
        ),
        (
            "u_per_z",
            (r_s,),
            confinement.expressions["stretch"],
            "The scaled distance u from the plane per Bohr radius of z; r_s > 0.",
            confinement,
        ),
    ]
    return [Formula(*row, (Target.MPMATH, Target.NUMPY)) for row in rows]
