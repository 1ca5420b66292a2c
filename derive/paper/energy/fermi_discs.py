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
    integrate,
    pi,
    sin,
    solve,
    sqrt,
    symbols,
)

from derive.paper.cell.cell_potential import L, N, S, sigma_0, x, y
from derive.paper.cell.slater_energy import weights
from derive.proof import Derivation, Printed, claim, equation
from derive.symbols import K_p, r_s

k, k_F, q, c_spin = symbols("k k_F q c_asigma", positive=True)
a, p = symbols("a p", integer=True, nonnegative=True)
m = Symbol("m", integer=True, positive=True)
c = IndexedBase("c", positive=True)

MODES = (a, 0, m - 1)
SPINS = 2 - p  # the number of spin states that are filled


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


def in_r_s(d: Derivation, expression: Expr) -> Expr:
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
        weights(d, q)["kinetic"] * laplacian * discs["states"] * k,
        (angle, 0, 2 * pi),
        (k, 0, discs["radius"]),
    )
    one_disc = in_r_s(d, disc.doit())
    d.say(
        "Each orbital is a plane wave times a mode, so the Laplacian in the first line of Eq.~(16) "
        "splits in two. Its part in the plane gives, for one Fermi disc,",
        equation(disc, one_disc),
    )
    one_mode = (SPINS * one_disc.subs(c_spin, c[a] / SPINS)).factor()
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
