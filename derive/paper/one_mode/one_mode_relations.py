"""Exact relations among the one-mode observables, which the paper does not use."""

from sympy import Derivative, Expr, Integral, S, Symbol, oo, solve

from derive.emit.formula import Formula, Target
from derive.paper.one_mode.one_mode_sums import ENERGY, KINETIC, MEAN_V, observables
from derive.proof import Derivation, Printed, claim, equation
from derive.symbols import lambda0, psi_0, u, v_rho

psi, v = psi_0(u), v_rho(u)
v0, psi0 = Symbol("v0"), Symbol("psi0")
PLANE_VALUES = {v_rho(0): v0, psi_0(0): psi0}
_SYSTEM = {psi.diff(u, 2): (lambda0 + v) * psi, v.diff(u, 2): -(psi**2)}


def along_solution(expression: Expr) -> Expr:
    """The derivative of a function of ψ₀, v and their slopes, by the Hartree–Poisson system."""
    return expression.diff(u).subs(_SYSTEM).expand()


def _at_plane(expression: Expr) -> Expr:
    """The mode is even, and the sheet of unit charge makes the potential's slope jump by 1."""
    return expression.subs({psi.diff(u): 0, v.diff(u): S.Half}).subs(u, 0)


@claim("one-mode-first-integral", "A first integral", domain="the one-mode Hartree solution")
def first_integral(d: Derivation) -> None:
    d.say(
        "Off the plane, the Hartree and Poisson equations are",
        *map(equation, _SYSTEM, _SYSTEM.values()),
    )
    invariant = Derivative(psi, u) ** 2 - (lambda0 + v) * psi**2 - Derivative(v, u) ** 2 / 2
    d.prove(
        "This combination has zero derivative along any solution, and vanishes at infinity:",
        along_solution(invariant),
    )
    d.result("invariant", 0, invariant)
    product = psi_0(0) ** 2 * (lambda0 + v_rho(0))
    d.result(
        "plane",
        product,
        (product + _at_plane(invariant)).expand(),
        "At the plane the mode is flat and the slope of the potential is one half, so",
    )


@claim(
    "one-mode-virial",
    "The virial relation for one mode",
    domain="the one-mode Hartree solution",
    printed=[
        Printed("lambda0", -(KINETIC + MEAN_V)),
        Printed("hartree_energy", -2 * lambda0 - v_rho(0) - MEAN_V),
    ],
)
def virial(d: Derivation) -> None:
    found, field = d.use(first_integral), Symbol("F")
    d.use(observables)
    averages = {psi.diff(u) ** 2: KINETIC, v * psi**2: MEAN_V, v.diff(u) ** 2: field}

    def whole_line(integrand: Expr) -> Expr:
        return integrand.expand().subs(averages).subs(psi**2, 1)

    # A derivative integrates over both half-lines to minus twice the value at the plane.
    relations = [
        whole_line(along_solution(product)) + 2 * _at_plane(product)
        for product in (psi * psi.diff(u), v * v.diff(u))
    ]
    relations.append(whole_line(found["invariant"]))
    d.require(
        r"Integrate the derivatives of $\psi_0\psi_0'$ and of $v_\rho v_\rho'$, and the first "
        "integral, over all $u$. Three linear relations result:",
        not any(relation.has(u) for relation in relations),
        show=(
            equation(field, 2 * Integral(v.diff(u) ** 2, (u, 0, oo))),
            *(equation(relation, 0) for relation in relations),
        ),
    )
    d.result("lambda0", lambda0, solve(relations[0], lambda0)[0], "The first says that")
    # Eq. (20); by Eq. (22), its term in |u|/2 is minus the potential at the plane.
    energy = 2 * KINETIC - v_rho(0) + MEAN_V
    d.result(
        "hartree_energy",
        ENERGY,
        energy.subs(KINETIC, solve(relations[0], KINETIC)[0]),
        "and turns the Hartree energy into",
    )
    solved = solve(relations, [KINETIC, MEAN_V, field])
    d.result("kinetic", KINETIC, solved[KINETIC].factor(), "All three together give")
    d.result("mean_v", MEAN_V, solved[MEAN_V].factor())
    reduced = d.result("energy", ENERGY, energy.subs(solved).factor())
    in_psi = reduced.subs(v_rho(0), found["plane"] / psi_0(0) ** 2 - lambda0).simplify()
    d.result("energy_in_psi", ENERGY, in_psi, "With the first integral, the energy is also")
    ratio = (reduced / solved[KINETIC]).simplify()
    d.require(
        "and it is a fixed multiple of the kinetic term:",
        ratio.is_Rational,
        show=(equation(ENERGY, ratio * KINETIC),),
    )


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
