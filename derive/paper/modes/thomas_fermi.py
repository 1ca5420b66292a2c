"""Many equally filled modes: the Thomas-Fermi limit, and the number of modes (Sec. V D)."""

from sympy import (
    Derivative,
    Expr,
    Float,
    Function,
    Integral,
    Rational,
    S,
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
from derive.proof import (
    Derivation,
    Domain,
    Printed,
    Verdict,
    above,
    at_least,
    between,
    claim,
    equation,
)
from derive.symbols import K_p, r_s, rho, u, v_rho
from derive.witnesses import thomas_fermi as witnesses

m, F_inf, m_1 = symbols("m F_infty m_1", positive=True)
F = Function("F")
_MANY = 12
_GAS = (above(r_s), between(K_p, S.Half, 1, "both"))


def _optimum(d: Derivation, text: str, condition: Expr, law: Expr) -> Expr:
    """The m at which m²F′(m) equals ``condition``, for F = law."""
    left = m**2 * law.diff(m)
    factor, power = left.as_coeff_exponent(m)
    found = powdenest((condition / factor) ** (1 / power))
    d.prove(text, left.subs(m, found) - condition)
    return found


@claim(
    "modes-count",
    "The number of occupied modes",
    equations=["56"],
    domain=Domain(*_GAS, where="equal concentrations, exchange neglected, $m$ continuous"),
    witness=witnesses.stationary,
    printed=[
        Printed("energy", Symbol("E_m"), K_p / (m * r_s**2) + F(m) / r_s ** Rational(4, 3)),
        Printed("condition", m**2 * Derivative(F(m), m), K_p * r_s ** Rational(-2, 3)),
        Printed("linear", m / m_1, r_s ** Rational(-1, 3)),
    ],
)
def count(d: Derivation) -> None:
    d.approximate("At high density exchange is the smallest term. Neglect it, and put $c_a = 1/m$.")
    total = d.use(scaled_energy.total)["total"].subs({Ecal: F(m), scaled_energy.Xcal: 0})
    (squares,) = total.atoms(Sum)
    equal = Sum(squares.function.subs(fermi_discs.c[fermi_discs.a], 1 / m), *squares.limits)
    energy = total.xreplace({squares: equal.doit().subs(fermi_discs.m, m)})
    with d.case(at_least(fermi_discs.m, 1, far=3), witness=witnesses.whole_number):
        d.result("energy", Symbol("E_m"), energy, "With $F(m)$ the Hartree energy of that filling,")
    d.approximate("Treat $m$ as continuous, and $F$ as smooth.")
    growth = m**2 * F(m).diff(m)
    condition = m**2 * solve(energy.diff(m), F(m).diff(m))[0]
    with d.case(above(m), witness=witnesses.any_number):
        d.prove(
            "The energy has the slope",
            equation(Derivative(energy, m), (growth - condition) / (m**2 * r_s ** Rational(4, 3))),
        )
    d.result("condition", growth, condition, "and is stationary where")
    with d.case(witness=witnesses.linear):
        d.approximate("The paper assumes that $F$ is linear,", equation(F(m), F_inf * m))
        linear = _optimum(d, "The condition is then met by", condition, F_inf * m)
        d.state("", equation(m, linear))
        text = "or, with $m_1$ the value at $r_s = 1$,"
        d.result("linear", m / m_1, linear / linear.subs(r_s, 1), text)


def _semiclassical_energy(d: Derivation) -> Expr:
    """The profile of the layer, and F(m) on it."""
    q, height, edge, y = symbols("q A u_0 y", positive=True)
    depth, t, inside = Function("w", positive=True)(u), Function("t")(u), (u, 0, edge)
    band = (q, -sqrt(depth), sqrt(depth))
    filled = {rho(u): Integral(1 / (2 * pi * m), band), t: Integral(q**2 / (2 * pi * m), band)}
    density, trial = filled[rho(u)].doit(), height * y**4
    (amplitude,) = solve(trial.diff(y, 2) - density.subs(depth, trial), height)
    profile = trial.subs(height, amplitude)
    (reach,) = solve(profile.diff(y).subs(y, edge) - S.Half, edge)
    potential = -profile.subs(y, edge - u)
    with d.case(between(u, 0, reach)):
        well = d.define("Call the depth of the potential", equation(depth, -v_rho(u)))
        d.approximate(
            "When many modes are filled, their wavelength is short against the scale of the "
            r"potential. Each then takes a cell $2\pi$ of phase space and carries the charge "
            "$1/m$. The layer is neutral, so the states are filled up to zero energy. The density "
            "and the density of kinetic energy are then",
            *(equation(*each) for each in filled.items()),
        )
        local = d.state("that is,", *(equation(x, over.doit()) for x, over in filled.items()))
        shape, width = d.state(
            "Try a potential that ends, with zero field, at a finite distance $u_0$. The slope "
            "$1/2$ on the plane fixes that distance:",
            equation(v_rho(u), potential),
            equation(edge, reach),
        )
        known = (*local, *well, shape)
        d.prove(
            "It solves Poisson's equation,",
            equation(Derivative(potential, u, 2), -rho(u)),
            using=known,
        )

    def whole(integrand: Expr) -> Expr:
        in_y = integrand.subs([x.args for x in known]).subs(u, edge - y).expand()
        return 2 * integrate(in_y, (y, 0, edge)).subs(edge, reach)

    known_inside = (*known, width)
    d.prove(
        "and holds the charge", equation(2 * Integral(rho(u), inside), S.One), using=known_inside
    )
    local_energy = 2 * t + rho(u) * (u / 2 + v_rho(u))
    d.define("On this profile Eq.~(20) reads", equation(F(m), 2 * Integral(local_energy, inside)))
    law = d.result("energy", F(m), whole(local_energy).simplify(), "which is")
    d.use(modes_virial.virial)
    d.prove(
        "This is six times the kinetic term, as the virial relation requires:",
        equation(F(m), 6 * 2 * Integral(t, inside)),
        using=(d.results["energy"], *known_inside),
    )
    return law


@claim(
    "modes-thomas-fermi",
    "The Thomas-Fermi law for many modes",
    domain=Domain(
        *_GAS,
        where=r"$c_a = 1/m$, to leading order in the semiclassical approximation, $m \to \infty$",
    ),
    witness=witnesses.semiclassical,
    verdict=Verdict.CHECKED,
    remarks=[
        r"Sec.~V\,D assumes that $F(m)$ grows linearly, and its law for the number of modes "
        "follows from that. The computed $F(m)$ has the Thomas--Fermi power instead."
    ],
)
def thomas_fermi(d: Derivation) -> None:
    with d.case(at_least(m, 1), witness=witnesses.profile):
        law = _semiclassical_energy(d)
        constant = d.result("constant", F_inf, law.subs(m, 1), "It is thus a power law, with")
        d.confirm(
            f"The approximation is held against the solution of Eq.~(27) at $m = {_MANY}$.",
            Float(witnesses.equally_filled(_MANY).energy),
            law.subs(m, _MANY),
            digits=3,
            essential=True,
        )
        known = (d.results["energy"], d.results["constant"])
        growth = d.result("growth", F(m) / F_inf, law / constant, "So for many modes", using=known)
    d.approximate("As for Eq.~(56), neglect exchange and treat $m$ as continuous.")
    text = "That condition is met by the number of modes"
    modes = d.result("modes", m, _optimum(d, text, d.use(count)["condition"], F_inf * growth))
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
