"""Boundary conditions and observables of the one-mode solution, as sums over its series."""

from sympy import (
    Derivative,
    Expr,
    Indexed,
    IndexedBase,
    Integral,
    S,
    Sum,
    Symbol,
    cos,
    integrate,
    oo,
    powsimp,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.paper.one_mode.one_mode_series import (
    ANSATZ,
    DECAY,
    cauchy_product,
    d_du,
    recurrence,
    series,
)
from derive.proof import Derivation, Printed, bare, claim, equation
from derive.symbols import X_0, a_, alpha, f0, j, k, nu, psi_0, rho, rho_, rho_tilde, u, v_, v_rho

MEAN_V, KINETIC = Symbol(r"\langle v\rangle"), Symbol(r"\langle-\Delta\rangle")
RHO2 = Symbol(r"\rho^{(2)}", positive=True)
ENERGY = Symbol("Ecal_1__0")
tau_, tauprime_ = IndexedBase("tau"), IndexedBase("tauprime")


def at_plane(term: Expr) -> Expr:
    """A function of X₀ at u = 0."""
    return powsimp(term.subs(X_0, DECAY.subs(u, 0)))


def half_line(term: Expr, weight: Expr = S.One) -> Expr:
    """The integral over u > 0 of a weight times one power of X₀."""
    rate = Symbol("r", positive=True)
    decay = DECAY.subs({f0: 1, alpha: rate})
    integral = integrate(weight * decay, (u, 0, oo), conds="none").simplify()
    return at_plane(term) * integral.subs(rate, (-d_du(term) / term).simplify())


@claim(
    "one-mode-boundary",
    "The conditions that fix the two parameters",
    equations=["40", "41"],
    domain=r"$0 < f_0 < 96$, where the series converge at the plane",
    printed=[
        Printed("slope", Sum((-1) ** k * (2 * k + 1) * a_[k] * f0**k, (k, 0, oo))),
        Printed(
            "norm", alpha**3 * Sum((-1) ** k * rho_[k] * f0 ** (k + 1) / (2 * (k + 1)), (k, 0, oo))
        ),
    ],
)
def boundary(d: Derivation) -> None:
    density = bare(d.use(recurrence)["rho"])
    slope = at_plane(d_du(ANSATZ))
    leading = slope.subs(k, 0).subs(a_[0], 1)
    d.require(
        "An even mode is flat at the plane. The first term of its slope never vanishes,",
        leading.is_nonzero,
        show=(equation(Derivative(psi_0(u), u), series(d_du(ANSATZ))),),
    )
    d.result("slope", 0, series(slope / leading), "so dividing by it leaves an equation for $f_0$:")
    d.say("Half of the charge lies on each side,", equation(Integral(rho(u), (u, 0, oo)), S.Half))
    d.result("norm", S.Half, series(half_line(density)), r"which then gives $\alpha$:")


@claim(
    "one-mode-observables",
    "The observables of the one-mode solution",
    equations=["B2"],
    domain=r"$0 < f_0 < 96$, any real $\nu$",
    printed=[
        Printed("tau_k", Sum(rho_[j] * v_[k - j], (j, 0, k))),
        Printed(
            "mean_v", -(alpha**5) * Sum((-1) ** k * tau_[k] * f0 ** (k + 2) / (k + 2), (k, 0, oo))
        ),
        Printed("tauprime_k", Sum((2 * j + 1) ** 2 * a_[j] * a_[k - j], (j, 0, k))),
        Printed("kinetic", alpha**5 * Sum(tauprime_[k] * (-f0) ** (k + 1) / (k + 1), (k, 0, oo))),
        Printed(
            "transform",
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

    factor, convolution = cauchy_product(density, potential)
    d.result(
        "mean_v",
        MEAN_V,
        series(2 * half_line(factor * tau_[k])),
        "An average is a product of two series, integrated term by term over both half-lines:",
    )
    d.result("tau_k", tau_[k], convolution)
    factor, convolution = cauchy_product(d_du(d_du(ANSATZ)), ANSATZ)
    d.result("kinetic", KINETIC, series(-2 * half_line(factor * tauprime_[k])))
    d.result("tauprime_k", tauprime_[k], convolution)

    transform = 2 * half_line(density, cos(nu * u))
    d.result(
        "transform",
        rho_tilde(nu),
        series(transform),
        "The Fourier transform of the density is a sum of Lorentzians,",
    )
    second = -transform.diff(nu, 2).subs(nu, 0) / 2
    d.result("rho2", RHO2, series(second), r"which falls from 1 as $\rho^{(2)}\nu^2$, with")
    d.prove(
        "As it must be, this is half the second moment of the density, and the transform at "
        r"$\nu = 0$ is the total charge.",
        second - half_line(density, u**2),
        transform.subs(nu, 0) - 2 * bare(d.use(boundary)["norm"]),
    )


def formulas() -> list[Formula]:
    """The general term of each sum, as a function of its own coefficient."""
    emitted = []
    for source in (boundary, observables):
        for name, total in source.expressions.items():
            term = bare(total)
            if name.endswith("_k"):
                continue
            (coefficient,) = term.atoms(Indexed)
            plain = symbols(f"{coefficient.base}_k")
            arguments = (k, plain, *(x for x in (f0, alpha, nu) if term.has(x)))
            doc = f"Term k >= 0 of the one-mode sum for '{name}'."
            body, targets = term.subs(coefficient, plain), (Target.MPMATH, Target.NUMPY)
            emitted.append(Formula(f"{name}_term", arguments, body, doc, source, targets))
    weight = observables.expressions["tauprime_k"].function / (a_[j] * a_[k - j])
    doc = "The weight of a_j a_(k-j) in tauprime_k. (tau is the plain convolution rho * v.)"
    return [*emitted, Formula("tauprime_weight", (j,), weight, doc, observables, targets)]
