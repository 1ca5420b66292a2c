"""The Fermi discs and the kinetic energy in the plane, Eq. (18)-(19)."""

from sympy import (
    Expr,
    I,
    IndexedBase,
    Integral,
    Rational,
    Sum,
    Symbol,
    cos,
    exp,
    pi,
    sin,
    solve,
    sqrt,
    symbols,
)

from derive.paper.cell.cell_potential import L, N, S, sigma_0, x, y
from derive.paper.cell.slater_energy import weights
from derive.proof import Derivation, Domain, Printed, above, at_least, between, claim, equation
from derive.symbols import K_p, r_s
from derive.witnesses import energy as witnesses

k, k_F, q, c_spin = symbols("k k_F q c_asigma", positive=True)
a, p = symbols("a p", integer=True, nonnegative=True)
m = Symbol("m", integer=True, positive=True)
c = IndexedBase("c", positive=True)
radius, D = symbols("k_Fasigma D", positive=True)

MODES = (a, 0, m - 1)
SPINS = 2 - p  # the number of spin states that are filled
ANY_COUNT = at_least(m, 1, far=2)
ANY_GAS = (above(r_s), between(p, 0, 1, "both"), ANY_COUNT)


@claim(
    "fermi-discs",
    "Filling the Fermi discs",
    equations=["18"],
    domain=Domain(
        above(r_s),
        between(c_spin, 0, 1, "high"),
        where=r"$N \to \infty$ at fixed $r_s$; lengths in Bohr radii",
    ),
    witness=witnesses.discs,
    remarks=["Eq.~(18) is a rule for replacing a sum. $D$ names the factor before its integral."],
    printed=[
        Printed("k_F", k_F, 2 / r_s),
        Printed("radius", radius, sqrt(c_spin) * k_F),
        Printed("states", D, N / (pi * k_F**2)),
    ],
)
def fermi_discs(d: Derivation) -> None:
    density = d.result(
        "density",
        sigma_0,
        1 / (pi * r_s**2),
        "By definition each electron has a disc of radius $r_s$ to itself, so that",
    )
    spacing = 2 * pi / L
    d.prove(
        r"Plane waves on a square lattice of spacing $2\pi/L$ are periodic in the cell.",
        exp(I * spacing * L) - 1,
    )
    states = (1 / spacing**2).subs(L, sqrt(N / sigma_0))
    d.assume(
        "In a large cell a sum over that lattice becomes an integral, with the uniform density",
        equation(D, states),
    )
    (filled,) = solve(states * pi * radius**2 - N * c_spin, radius)
    d.result(
        "k_F",
        k_F,
        filled.subs({c_spin: 1, sigma_0: density}),
        "A single disc that held all $N$ electrons would have the radius",
    )
    (in_k_F,) = solve(filled.subs(c_spin, 1) - k_F, sigma_0)
    d.prove(
        "which fixes the density in turn:",
        equation(sigma_0, in_k_F),
        using=(d.results["k_F"], d.results["density"]),
    )
    d.result(
        "radius",
        radius,
        filled.subs(sigma_0, in_k_F),
        r"Mode $a$ and spin $\sigma$ hold the share $c_{a\sigma}$, and fill a disc of radius",
    )
    d.result(
        "states",
        D,
        states.subs(sigma_0, in_k_F),
        "A sum over occupied states becomes an integral over these discs, with the weight",
    )


def in_r_s(d: Derivation, expression: Expr) -> Expr:
    """With the area, the density and the Fermi wave number written in N and r_s."""
    discs = d.use(fermi_discs)
    return expression.subs(S, N / sigma_0).subs({sigma_0: discs["density"], k_F: discs["k_F"]})


@claim(
    "in-plane-energy",
    "The kinetic energy in the plane",
    equations=["19"],
    domain=Domain(*ANY_GAS, where="$p = 0$ is the unpolarized gas and $p = 1$ the polarized one"),
    witness=witnesses.in_plane,
    printed=[
        Printed("unpolarized", Symbol("K_0"), Rational(1, 2)),
        Printed("polarized", Symbol("K_1"), Rational(1)),
    ],
)
def in_plane(d: Derivation) -> None:
    discs, angle = d.use(fermi_discs), Symbol("theta", real=True)
    wave = exp(I * k * (x * cos(angle) + y * sin(angle)))
    laplacian = ((wave.diff(x, 2) + wave.diff(y, 2)) / wave).expand()
    laplacian = laplacian.subs(sin(angle) ** 2, 1 - cos(angle) ** 2).expand()
    disc = Integral(
        weights(d, q)["kinetic"] * laplacian * discs["states"] * k,
        (angle, 0, 2 * pi),
        (k, 0, discs["radius"]),
    )
    one_disc = in_r_s(d, disc.doit())
    with d.case(between(c_spin, 0, 1, "high")):
        d.prove(
            "Each orbital is a plane wave times a mode, so the Laplacian in the first line of "
            "Eq.~(16) splits in two. Its part in the plane gives, for one Fermi disc,",
            equation(disc, one_disc),
            using=[fermi_discs.results["k_F"]],
        )
    one_mode = (SPINS * one_disc.subs(c_spin, c[a] / SPINS)).factor()
    constant = d.result(
        "K_p",
        K_p,
        one_mode.subs({c[a]: 1, r_s: 1}),
        "The electrons of a mode are shared equally among $2 - p$ spin states. With",
    )
    scaled = K_p * (one_mode / constant).factor()
    d.require("all that depends on the spin is one factor:", not scaled.has(p))
    outside, inside = scaled.as_independent(a, as_Add=False)
    d.result("energy", Symbol("E_plane"), outside * Sum(inside, MODES))
    d.result("unpolarized", Symbol("K_0"), constant.subs(p, 0), "In the two spin states,")
    d.result("polarized", Symbol("K_1"), constant.subs(p, 1))
