"""Boundary conditions and observables of the one-mode solution, as sums over its series."""

from sympy import (
    Derivative,
    Expr,
    Indexed,
    IndexedBase,
    Integral,
    Order,
    S,
    Subs,
    Sum,
    Symbol,
    cos,
    laplace_transform,
    oo,
    powsimp,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.paper.one_mode.one_mode_series import (
    ANSATZ,
    DECAY,
    PARAMETERS,
    cauchy_product,
    d_du,
    rate,
    recurrence,
    series,
)
from derive.proof import Derivation, Domain, Printed, above, at_least, bare, claim, equation
from derive.symbols import X_0, a_, alpha, f0, j, k, nu, psi_0, rho, rho_, rho_tilde, u, v_, v_rho
from derive.witnesses import one_mode as witnesses

MEAN_V, KINETIC = Symbol(r"\langle v\rangle"), Symbol(r"\langle-\Delta\rangle")
RHO2 = Symbol(r"\rho^{(2)}", positive=True)
ENERGY = Symbol("Ecal_1__0")
tau_, tauprime_ = IndexedBase("tau"), IndexedBase("tauprime")
SOLUTION = "the one-mode Hartree solution"


def at_plane(term: Expr) -> Expr:
    """A function of X₀ at u = 0."""
    return powsimp(term.subs(X_0, DECAY.subs(u, 0)))


def slope_at_plane(function: Expr) -> Expr:
    """The derivative at u = 0, from the right."""
    return Subs(Derivative(function, u), u, 0)


def over_half_line(integrand: Expr) -> Expr:
    """The integral over u > 0, left undone."""
    return Integral(integrand, (u, 0, oo))


def half_line(term: Expr, weight: Expr = S.One) -> Expr:
    """The integral over u > 0 of a weight times one power of X₀."""
    r = Symbol("r", positive=True)
    return at_plane(term) * laplace_transform(weight, u, r, noconds=True).subs(r, rate(term))


@claim(
    "one-mode-boundary",
    "The conditions that fix the two parameters",
    equations=["40", "41"],
    domain=Domain(where=f"{SOLUTION}, whose series converge at the plane since $f_0 < 96$"),
    witness=witnesses.solution,
    printed=[
        Printed("slope", S.Zero, Sum((-1) ** k * (2 * k + 1) * a_[k] * f0**k, (k, 0, oo))),
        Printed(
            "norm",
            S.Half,
            alpha**3 * Sum((-1) ** k * rho_[k] * f0 ** (k + 1) / (2 * (k + 1)), (k, 0, oo)),
        ),
        Printed(
            "charge",
            alpha**3 * Sum((-1) ** k * rho_[k] * f0 ** (k + 1) / (2 * (k + 1)), (k, 0, oo)),
            Integral(psi_0(u) ** 2, (u, 0, oo)),
        ),
    ],
)
def boundary(d: Derivation) -> None:
    density = bare(d.use(recurrence)["rho"])
    slope, charge = at_plane(d_du(ANSATZ)), over_half_line(psi_0(u) ** 2)
    with d.case(*PARAMETERS, witness=witnesses.any_parameters):
        d.state(
            "Whatever the parameters, the slope at the plane and the charge on one side are",
            equation(slope_at_plane(psi_0(u)), series(slope)),
        )
        total = d.result("charge", charge, series(half_line(density)))
    d.define(
        "An even mode is flat at the plane, and half of its charge lies on each side:",
        equation(slope_at_plane(psi_0(u)), S.Zero),
        equation(charge, S.Half),
    )
    leading = slope.subs(k, 0).subs(a_[0], 1)
    d.require("The first term of the slope never vanishes,", leading.is_nonzero)
    d.result(
        "slope", S.Zero, series(slope / leading), "so dividing by it leaves an equation for $f_0$:"
    )
    d.result("norm", S.Half, total, r"The charge then gives $\alpha$:")


@claim(
    "one-mode-observables",
    "The observables of the one-mode solution",
    equations=["B2"],
    domain=Domain(
        *PARAMETERS, above(nu, far=8), at_least(k), where=r"the transform is even in $\nu$"
    ),
    witness=witnesses.observables,
    printed=[
        Printed("tau_k", tau_[k], Sum(rho_[j] * v_[k - j], (j, 0, k))),
        Printed(
            "mean_v",
            MEAN_V,
            -(alpha**5) * Sum((-1) ** k * tau_[k] * f0 ** (k + 2) / (k + 2), (k, 0, oo)),
        ),
        Printed("tauprime_k", tauprime_[k], Sum((2 * j + 1) ** 2 * a_[j] * a_[k - j], (j, 0, k))),
        Printed(
            "kinetic",
            KINETIC,
            alpha**5 * Sum(tauprime_[k] * (-f0) ** (k + 1) / (k + 1), (k, 0, oo)),
        ),
        Printed("cosine", rho_tilde(nu), 2 * Integral(rho(u) * cos(nu * u), (u, 0, oo))),
        Printed(
            "transform",
            rho_tilde(nu),
            2
            * alpha**4
            * Sum(
                (-1) ** k
                * f0 ** (k + 1)
                * rho_[k]
                * (2 * (k + 1) * alpha)
                / (4 * (k + 1) ** 2 * alpha**2 + nu**2),
                (k, 0, oo),
            ),
        ),
    ],
)
def observables(d: Derivation) -> None:
    found = d.use(recurrence)
    density, potential = bare(found["rho"]), bare(found["v"])
    d.result("psi0", psi_0(0), series(at_plane(ANSATZ)), "At the plane the series give")
    d.result("v0", v_rho(0), series(at_plane(potential)))

    d.define(
        "The mode is even, so an average is twice that over one side:",
        equation(MEAN_V, 2 * over_half_line(rho(u) * v_rho(u))),
        equation(KINETIC, -2 * over_half_line(psi_0(u) * Derivative(psi_0(u), u, 2))),
    )
    factor, convolution = cauchy_product(density, potential)
    d.result(
        "mean_v",
        MEAN_V,
        series(2 * half_line(factor * tau_[k])),
        "Each is a product of two series, integrated term by term:",
    )
    d.result("tau_k", tau_[k], convolution)
    factor, convolution = cauchy_product(d_du(d_du(ANSATZ)), ANSATZ)
    d.result("kinetic", KINETIC, series(-2 * half_line(factor * tauprime_[k])))
    d.result("tauprime_k", tauprime_[k], convolution)

    wave = cos(nu * u)
    cosine = 2 * over_half_line(rho(u) * wave)
    d.result("cosine", rho_tilde(nu), cosine, "The Fourier transform of the density,")
    transform = 2 * half_line(density, wave)
    d.result("transform", rho_tilde(nu), series(transform), "is a sum of Lorentzians.")
    d.state(
        r"It falls from the total charge as",
        equation(rho_tilde(nu), rho_tilde(0) - RHO2 * nu**2 + Order(nu**4)),
    )
    second = d.result("rho2", RHO2, series(-transform.diff(nu, 2).subs(nu, 0) / 2), "with")
    d.prove(
        "As it must be, this is half the second moment of the density, and the transform at "
        r"$\nu = 0$ is twice the charge on one side.",
        bare(second) - half_line(density, u**2),
        transform.subs(nu, 0) - 2 * bare(d.use(boundary)["charge"]),
    )


def formulas() -> list[Formula]:
    """The general term of each sum, as a function of its own coefficient."""
    emitted = []
    for source, names in (
        (boundary, ("slope", "norm")),
        (observables, ("psi0", "v0", "mean_v", "kinetic", "transform", "rho2")),
    ):
        for name in names:
            term = bare(source.expressions[name])
            (coefficient,) = term.atoms(Indexed)
            plain = symbols(f"{coefficient.base}_k")
            arguments = (k, plain, *(x for x in (f0, alpha, nu) if term.has(x)))
            doc = f"Term k >= 0 of the one-mode sum for '{name}'."
            body, targets = term.subs(coefficient, plain), (Target.MPMATH, Target.NUMPY)
            emitted.append(Formula(f"{name}_term", arguments, body, doc, source, targets))
    weight = observables.expressions["tauprime_k"].function / (a_[j] * a_[k - j])
    doc = "The weight of a_j a_(k-j) in tauprime_k. (tau is the plain convolution rho * v.)"
    return [*emitted, Formula("tauprime_weight", (j,), weight, doc, observables, targets)]
