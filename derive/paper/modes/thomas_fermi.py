"""Many equally filled modes: the Thomas-Fermi limit, and the number of modes (Sec. V D)."""

import numpy as np
from scipy.linalg import eigh_tridiagonal
from sympy import (
    Expr,
    Float,
    Function,
    Integral,
    Rational,
    Sum,
    Symbol,
    integrate,
    pi,
    powdenest,
    solve,
    sqrt,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.paper.energy import fermi_discs, scaled_energy
from derive.paper.energy.layer_energy import Ecal
from derive.paper.modes import modes_virial
from derive.proof import Derivation, Printed, Verdict, claim, equation
from derive.symbols import K_p, r_s, rho, u, v_rho

m, F_inf, m_1 = symbols("m F_infty m_1", positive=True)
F = Function("F")
_MANY = 12


def _optimum(condition: Expr, law: Expr) -> Expr:
    """The m at which m²F′(m) equals ``condition``, for F = law."""
    factor, power = (m**2 * law.diff(m)).as_coeff_exponent(m)
    return powdenest((condition / factor) ** (1 / power))


@claim(
    "modes-count",
    "The number of occupied modes",
    equations=["56"],
    domain=r"equal concentrations, exchange neglected, $m$ treated as continuous",
    printed=[
        Printed("condition", K_p * r_s ** Rational(-2, 3)),
        Printed("linear", r_s ** Rational(-1, 3)),
    ],
)
def count(d: Derivation) -> None:
    total = d.use(scaled_energy.total)["total"].subs({Ecal: F(m), scaled_energy.Xcal: 0})
    (squares,) = total.atoms(Sum)
    equal = Sum(squares.function.subs(fermi_discs.c[fermi_discs.a], 1 / m), *squares.limits)
    energy = total.xreplace({squares: equal.doit().subs(fermi_discs.m, m)})
    d.result(
        "energy",
        Symbol("E_m"),
        energy,
        "At high density exchange is the smallest term. With $c_a = 1/m$, and $F(m)$ the Hartree "
        "energy of that filling,",
    )
    (slope,) = solve(energy.diff(m), F(m).diff(m))
    d.prove("This is stationary in $m$ where", energy.diff(m).subs(F(m).diff(m), slope))
    condition = d.result("condition", m**2 * F(m).diff(m), m**2 * slope)
    linear = _optimum(condition, F_inf * m)
    d.result(
        "linear",
        m / m_1,
        linear / linear.subs(r_s, 1),
        "If $F$ were linear, as the paper assumes, then with $m_1$ the value at $r_s = 1$,",
    )


def _on_a_grid(modes: int) -> float:
    """F(m) from Eq. (20), with the modes of Eq. (27) by finite differences and simple mixing."""
    position, step = np.linspace(-100, 100, 4001, retstep=True)
    charges = np.exp(-np.abs(position) / 8)
    charges /= charges.sum()
    for _ in range(80):
        outward = np.cumsum(np.cumsum(charges) - charges) * step  # the mean of max(u − u′, 0)
        potential = np.maximum(position, 0) - outward
        diagonal, beside = potential + 2 / step**2, np.full(position.size - 1, -1 / step**2)
        _, waves = eigh_tridiagonal(diagonal, beside, select="i", select_range=(0, modes - 1))
        found = (waves**2).mean(axis=1)
        charges += 0.2 * ((found + found[::-1]) / 2 - charges)
    kinetic = (np.diff(waves, axis=0) ** 2).sum() / modes / step**2
    return float(2 * kinetic + charges @ (np.abs(position) / 2 + potential))


@claim(
    "modes-thomas-fermi",
    "The Thomas-Fermi law for many modes",
    domain=r"$c_a = 1/m$, to leading order in the semiclassical approximation, $m \to \infty$",
    verdict=Verdict.CHECKED,
    remarks=[
        r"Sec.~V\,D assumes that $F(m)$ grows linearly, and its law for the number of modes "
        "follows from that. The computed $F(m)$ has the Thomas--Fermi power instead."
    ],
)
def thomas_fermi(d: Derivation) -> None:
    q, depth, height, edge, y = symbols("q w A u_0 y", positive=True)
    band = (q, -sqrt(depth), sqrt(depth))
    density, kinetic = (integrate(q**power / (2 * pi * m), band) for power in (0, 2))
    d.say(
        r"When many modes are filled, their wavelength is short against the scale of the "
        r"potential. Each then takes a cell $2\pi$ of phase space and carries the charge $1/m$. "
        r"That is the approximation made here; the rest is exact. The layer is neutral, so the "
        r"states are filled up to zero energy. With $w = -v_\rho$, the density and the density of "
        "kinetic energy are",
        equation(rho(u), density),
        equation(Function("t")(u), kinetic),
    )
    trial = height * y**4
    (amplitude,) = solve(trial.diff(y, 2) - density.subs(depth, trial), height)
    profile = trial.subs(height, amplitude)
    (reach,) = solve(profile.diff(y).subs(y, edge) - Rational(1, 2), edge)

    def whole(local: Expr) -> Expr:
        return 2 * integrate(local.subs(depth, profile), (y, 0, reach))

    d.prove(
        "Poisson's equation then has a solution that ends, with zero field, at a finite distance "
        "$u_0$. The slope $1/2$ on the plane fixes that distance, and the charge comes out as 1:",
        profile.diff(y, 2) - density.subs(depth, profile),
        whole(density) - 1,
        show=(
            equation(v_rho(u), -profile.subs(y, edge - u)),
            equation(edge, reach),
            equation(2 * Integral(rho(u), (u, 0, edge)), Rational(1)),
        ),
    )
    d.use(modes_virial.virial)
    law = (2 * whole(kinetic) + whole(density * ((reach - y) / 2 - depth))).simplify()
    d.prove(
        "The energy of Eq.~(20) on this profile is six times its kinetic term, as the virial "
        "relation requires:",
        law - 6 * whole(kinetic),
    )
    d.result("energy", F(m), law)
    constant = d.result("constant", F_inf, law.subs(m, 1), "It is thus a power law, with")
    d.confirm(
        f"The approximation is held against the quantum modes on a grid, at $m = {_MANY}$.",
        Float(_on_a_grid(_MANY)),
        law.subs(m, _MANY),
        digits=3,
        essential=True,
    )
    d.result("growth", F(m) / F_inf, law / constant, "So for many modes")
    modes = _optimum(d.use(count)["condition"], F_inf * law / constant)
    d.prove(
        "The condition of Eq.~(56) now gives the number of modes,",
        (m**2 * (F_inf * law / constant).diff(m)).subs(m, modes) - d.use(count)["condition"],
    )
    d.result("modes", m, modes)
    d.result("divergence", m / m_1, modes / modes.subs(r_s, 1), "which diverges as")


def formulas() -> list[Formula]:
    """The two large-m laws."""
    found, targets = thomas_fermi.expressions, (Target.MPMATH, Target.NUMPY)
    return [
        Formula(
            "hartree_energy",
            (m,),
            found["energy"],
            "The large-m law of F(m), the Hartree energy of m equally filled modes.",
            thomas_fermi,
            targets,
        ),
        Formula(
            "mode_count",
            (r_s, K_p),
            found["modes"].subs(F_inf, found["constant"]),
            "The m that solves Eq. (56) with the large-m law of F(m); r_s > 0.",
            thomas_fermi,
            targets,
        ),
    ]
