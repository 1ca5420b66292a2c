"""Exact relations among the one-mode observables, which the paper does not use."""

from sympy import Derivative, Expr, S, Symbol, solve

from derive.emit.formula import Formula, Target
from derive.paper.one_mode.one_mode_series import OFF_THE_PLANE
from derive.paper.one_mode.one_mode_sums import (
    ENERGY,
    KINETIC,
    MEAN_V,
    SOLUTION,
    observables,
    over_half_line,
    slope_at_plane,
)
from derive.proof import Derivation, Domain, Printed, claim, equation
from derive.symbols import lambda0, psi_0, u, v_rho
from derive.witnesses import one_mode as witnesses

psi, v = psi_0(u), v_rho(u)
v0, psi0 = Symbol("v0"), Symbol("psi0")
PLANE_VALUES = {v_rho(0): v0, psi_0(0): psi0}
_SYSTEM = {psi.diff(u, 2): (lambda0 + v) * psi, v.diff(u, 2): -(psi**2)}
_SLOPES = {psi: S.Zero, v: S.Half}  # at the plane


def _along_solution(expression: Expr) -> Expr:
    """The derivative of a function of ψ₀, v and their slopes, by the Hartree–Poisson system."""
    return expression.diff(u).subs(_SYSTEM).expand()


def _at_plane(expression: Expr) -> Expr:
    return expression.subs({x.diff(u): slope for x, slope in _SLOPES.items()}).subs(u, 0)


@claim(
    "one-mode-first-integral",
    "A first integral",
    domain=Domain(OFF_THE_PLANE, where=SOLUTION),
    witness=witnesses.solution,
)
def first_integral(d: Derivation) -> None:
    hartree, poisson = _SYSTEM.items()
    d.result("hartree", *hartree, "Off the plane, the Hartree and Poisson equations are")
    d.result("poisson", *poisson)
    invariant = Derivative(psi, u) ** 2 - (lambda0 + v) * psi**2 - Derivative(v, u) ** 2 / 2
    d.prove(
        "Along any solution of them",
        equation(Derivative(invariant, u), S.Zero),
        using=[d.results["hartree"], d.results["poisson"]],
    )
    d.assume("The mode, the potential and their slopes vanish at infinity.")
    d.result("invariant", S.Zero, invariant, "So the constant is zero,")
    square = Derivative(psi, u) ** 2
    d.result("slope_squared", square, square - invariant, "that is,")
    d.define(
        "The mode is even, and the sheet of unit charge makes the potential's slope jump by 1:",
        *(equation(slope_at_plane(x), slope) for x, slope in _SLOPES.items()),
    )
    product = psi_0(0) ** 2 * (lambda0 + v_rho(0))
    d.result("plane", product, (product + _at_plane(invariant)).expand(), "So at the plane")


@claim(
    "one-mode-virial",
    "The virial relation for one mode",
    domain=Domain(OFF_THE_PLANE, where=SOLUTION),
    witness=witnesses.solution,
    printed=[
        Printed("lambda0", lambda0, -(KINETIC + MEAN_V)),
        Printed("hartree_energy", ENERGY, -2 * lambda0 - v_rho(0) - MEAN_V),
    ],
)
def virial(d: Derivation) -> None:
    found, field = d.use(first_integral), Symbol("F")
    d.use(observables)
    products = (psi * psi.diff(u), v * v.diff(u))
    d.prove(
        "By the Hartree and Poisson equations,",
        *(equation(Derivative(x, u), _along_solution(x)) for x in products),
        using=[first_integral.results[name] for name in ("hartree", "poisson")],
    )
    averages = {psi.diff(u) ** 2: KINETIC, v * psi**2: MEAN_V, v.diff(u) ** 2: field, psi**2: S.One}
    d.state(
        "Their terms integrate to the kinetic term (by parts), the mean potential, a quantity $F$ "
        "and the charge:",
        *(equation(mean, 2 * over_half_line(x)) for x, mean in averages.items()),
    )

    def whole_line(integrand: Expr) -> Expr:
        return integrand.expand().subs(list(averages.items()))

    relations = [whole_line(_along_solution(x)) + 2 * _at_plane(x) for x in products]
    relations.append(whole_line(found["invariant"]))
    d.assume(
        "Everything decays exponentially, so a derivative integrates over both sides to minus "
        "twice the value at the plane. With the first integral that makes three relations:",
        *(equation(relation, S.Zero) for relation in relations),
    )
    first, *_ = relations
    d.result("lambda0", lambda0, lambda0 - first, "The first says that")
    (energy,) = d.state(
        r"In Eq.~(20) the term in $|u|/2$ is minus the potential at the plane, by Eq.~(22), so",
        equation(ENERGY, 2 * KINETIC - v_rho(0) + MEAN_V),
    )
    d.result(
        "hartree_energy",
        ENERGY,
        energy.rhs.subs(KINETIC, KINETIC - first),
        "which the first relation turns into",
        using=[energy, d.results["lambda0"]],
    )
    solved = solve(relations, [KINETIC, MEAN_V, field])
    d.result("kinetic", KINETIC, solved[KINETIC].factor(), "All three together give")
    d.result("mean_v", MEAN_V, solved[MEAN_V].factor())
    known = [energy, d.results["kinetic"], d.results["mean_v"]]
    reduced = d.result("energy", ENERGY, energy.rhs.subs(solved).factor(), using=known)
    d.prove(
        "So the energy is a fixed multiple of the kinetic term,",
        equation(ENERGY, (reduced / solved[KINETIC]).cancel() * KINETIC),
        using=known,
    )
    in_psi = reduced.subs(v_rho(0), found["plane"] / psi_0(0) ** 2 - lambda0).cancel()
    d.result("energy_in_psi", ENERGY, in_psi, "and by the first integral it is also")


def formulas() -> list[Formula]:
    """The averages from values at the plane, and a residual that checks those."""
    found, plane = virial.expressions, first_integral.results["plane"]
    targets = (Target.ARB, Target.MPMATH)
    meanings = {
        "kinetic": ("kinetic", "The mean of -d^2/du^2"),
        "mean_v": ("mean_v", "The mean potential"),
        "hartree_energy": ("energy", "The one-mode Hartree energy"),
    }
    emitted = [
        Formula(
            name,
            (lambda0, v0),
            found[key].subs(PLANE_VALUES),
            f"{doc}, by the virial relation.",
            virial,
            targets,
        )
        for name, (key, doc) in meanings.items()
    ]
    residual = (plane.lhs - plane.rhs).subs(PLANE_VALUES)
    doc = "Zero on the one-mode Hartree solution."
    return [
        *emitted,
        Formula("first_integral", (lambda0, v0, psi0), residual, doc, first_integral, targets),
    ]
