"""The two-mode Hartree solution as a double series of exponentials (Sec. V A and App. D)."""

from sympy import (
    Add,
    Derivative,
    Expr,
    Function,
    Indexed,
    IndexedBase,
    Max,
    Rational,
    Sum,
    exp,
    oo,
    powsimp,
    sqrt,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.proof import (
    Counterexample,
    Definition,
    Derivation,
    Domain,
    Printed,
    Verdict,
    above,
    at_least,
    bare,
    between,
    claim,
    equation,
)
from derive.symbols import X_0, a_, alpha, c, f0, j, k, psi_0, rho, rho_, u, v_, v_rho, w_
from derive.witnesses import two_modes as witnesses

DEFINITIONS = [
    Definition(("44",), r"The density of two modes, with $c$ the concentration of the upper one."),
    Definition(("45", "46", "47", "48"), r"The variables $X_0$, $X_1$ and the two-mode ansatz."),
]

s, f1, X_1 = symbols("s f1 X_1", positive=True)
kp, jp = symbols("kprime jprime", integer=True, nonnegative=True)
b_, wp_, rho0_, rho1_ = (
    IndexedBase(name) for name in ("b", "wprime", r"\rho^{(0)}", r"\rho^{(1)}")
)
psi_1 = Function("psi_1")

DECAYS = {X_0: sqrt(f0) * exp(-alpha * u), X_1: sqrt(f1) * exp(-s * alpha * u)}
SHARES = (1 - c, c)
ANSATZ = (
    alpha**2 / sqrt(1 - c) * a_[k, kp] * X_0 ** (2 * k + 1) * X_1 ** (2 * kp),
    s**2 * alpha**2 / sqrt(c) * b_[k, kp] * X_0 ** (2 * k) * X_1 ** (2 * kp + 1),
)
ALL = ((k, 0, oo), (kp, 0, oo))
_BELOW = ((j, 0, k), (jp, 0, kp))
OFF_PLANE = (between(c, 0, 1), above(u, far=8))
CONVERGENT = "wherever the double series converge"
_ANY_ORDER = (above(s), at_least(k, far=4), at_least(kp, far=4))
_PAST_LEADING = (above(s), at_least(k, far=4), at_least(kp, Max(0, 1 - k), far=4))


def series(term: Expr) -> Expr:
    """The sum of a general term over k, k′ ≥ 0, with its constant factor in front."""
    constant, rest = powsimp(term).as_independent(k, kp, as_Add=False)
    return constant * Sum(rest, *ALL)


def d_du(term: Expr) -> Expr:
    """The derivative with respect to u of a monomial in X₀ and X₁."""
    rate = Add(*(powsimp(x * term.diff(x) / term) * y.diff(u) / y for x, y in DECAYS.items()))
    return term * rate.factor()


def cauchy_product(first: Expr, second: Expr) -> tuple[Expr, Expr]:
    """Order (k, k′) of the product of two series: its factor, and its convolution."""
    pair = first.subs({k: j, kp: jp}) * second.subs({k: k - j, kp: kp - jp}, simultaneous=True)
    factor, coefficients = pair.as_independent(Indexed, as_Add=False)
    return powsimp(factor), Sum(coefficients, *_BELOW)


def _root(linear: Expr, unknown: Expr) -> Expr:
    """The value of a coefficient at which an expression of first degree in it vanishes."""
    return powsimp(-linear.subs(unknown, 0) / linear.diff(unknown)).factor()


@claim(
    "two-mode-density",
    "Density and potential of the double series",
    equations=["D1", "D2", "D3"],
    remarks=[
        r"The convention for negative indices after Eq.~(D2) names $a$ and $b$; Eq.~(D1) needs it "
        r"for $\rho^{(0)}$ and $\rho^{(1)}$.",
        "Eq.~(D3) reads $0/0$ at $k = k' = 0$, where the coefficient is zero.",
    ],
    domain=Domain(*OFF_PLANE, where=CONVERGENT),
    witness=witnesses.series,
    printed=[
        Printed(
            "rho", rho(u), alpha**4 * Sum(rho_[k, kp] * X_0 ** (2 * k) * X_1 ** (2 * kp), *ALL)
        ),
        Printed("rho_k", rho_[k, kp], rho0_[k - 1, kp] + s**4 * rho1_[k, kp - 1]),
        Printed(
            "rho0_k", rho0_[k, kp], Sum(a_[j, jp] * a_[k - j, kp - jp], (j, 0, k), (jp, 0, kp))
        ),
        Printed(
            "rho1_k", rho1_[k, kp], Sum(b_[j, jp] * b_[k - j, kp - jp], (j, 0, k), (jp, 0, kp))
        ),
        Printed(
            "v", v_rho(u), -(alpha**2) * Sum(v_[k, kp] * X_0 ** (2 * k) * X_1 ** (2 * kp), *ALL)
        ),
        Printed("v_k", v_[k, kp], rho_[k, kp] / (4 * (k + kp * s) ** 2)),
    ],
)
def density(d: Derivation) -> None:
    modes = (psi_0(u), psi_1(u))
    d.define(
        r"Far from the plane the modes decay at the rates $\alpha = \sqrt{\lambda_0}$ and "
        r"$s\alpha = \sqrt{\lambda_1}$, so there are two small quantities,",
        *(equation(*pair) for pair in DECAYS.items()),
    )
    d.define(
        "and each mode is a series in both:",
        *(equation(psi, series(term)) for psi, term in zip(modes, ANSATZ, strict=True)),
        *(equation(base[0, 0], 1) for base in (a_, b_)),
    )
    d.assume(
        "The series are taken to converge absolutely, so that they may be multiplied, regrouped "
        "and differentiated term by term."
    )
    parts, text = [], "The squares of the modes have the coefficients"
    with d.case(*_ANY_ORDER, witness=witnesses.coefficients):
        for mode, (term, base) in enumerate(zip(ANSATZ, (rho0_, rho1_), strict=True)):
            factor, convolution = cauchy_product(term, term)
            d.result(f"rho{mode}_k", base[k, kp], convolution, "" if mode else text)
            parts.append(factor * base[k, kp])
    for mode, (psi, part) in enumerate(zip(modes, parts, strict=True)):
        d.result(f"square{mode}", psi**2, series(part), "" if mode else "in the series")
    total = SHARES[0] * parts[0].subs(k, k - 1) + SHARES[1] * parts[1].subs(kp, kp - 1)
    monomial = X_0 ** (2 * k) * X_1 ** (2 * kp)
    term = alpha**4 * rho_[k, kp] * monomial
    d.result(
        "rho",
        rho(u),
        series(term),
        "The concentrations cancel from the density. Shifting one index in each square, and "
        "reading a coefficient with a negative index as zero,",
    )
    with d.case(*_ANY_ORDER, witness=witnesses.coefficients):
        d.result("rho_k", rho_[k, kp], (total / term * rho_[k, kp]).expand())
    potential = -(alpha**2) * v_[k, kp] * monomial
    d.result("v", v_rho(u), series(potential), "The potential has the same form.")
    d.state("It vanishes at infinity, so it has no constant term,", equation(v_[0, 0], 0))
    with d.case(*_PAST_LEADING, witness=witnesses.coefficients):
        v_k = _root(d_du(d_du(potential)) + term, v_[k, kp])
        d.result("v_k", v_[k, kp], v_k, "and every other coefficient is")
        d.prove(
            "With it, each term as a function of $u$ solves Poisson's equation.",
            potential.subs(DECAYS).diff(u, 2) / term.subs(DECAYS) + 1,
            using=[d.results["v_k"]],
        )


def _lowest_order(form: Expr) -> Expr:
    """The residual of the upper mode's equation for a free exponential at s = 1/2."""
    free = form.subs(psi_1(u), exp(-s * alpha * u)).subs(v_rho(u), 0).doit()
    return free.subs({s: Rational(1, 2), alpha: 1, u: 0})


@claim(
    "two-mode-recurrence",
    "The recurrences of the double series",
    equations=["D4", "D5", "D6", "D7", "D8", "D9"],
    remarks=["Eq.~(D6) and (D7) are printed without their right-hand side, which is zero."],
    domain=Domain(*OFF_PLANE, where=CONVERGENT),
    witness=witnesses.series,
    printed=[
        Printed(
            "v_psi0",
            v_rho(u) * psi_0(u),
            -(alpha**4) / sqrt(1 - c) * Sum(w_[k, kp] * X_0 ** (2 * k + 1) * X_1 ** (2 * kp), *ALL),
        ),
        Printed("w0_k", w_[k, kp], Sum(v_[j, jp] * a_[k - j, kp - jp], (j, 0, k), (jp, 0, kp))),
        Printed(
            "v_psi1",
            v_rho(u) * psi_1(u),
            -(s**2)
            * alpha**4
            / sqrt(c)
            * Sum(wp_[k, kp] * X_0 ** (2 * k) * X_1 ** (2 * kp + 1), *ALL),
        ),
        Printed("w1_k", wp_[k, kp], Sum(v_[j, jp] * b_[k - j, kp - jp], (j, 0, k), (jp, 0, kp))),
        Printed("equation0", 0, Derivative(psi_0(u), u, 2) - (v_rho(u) + alpha**2) * psi_0(u)),
        Printed(
            "equation1",
            0,
            Derivative(psi_1(u), u, 2) - (v_rho(u) + s * alpha**2) * psi_1(u),
            Counterexample(
                r"The sentence before Eq.~(D6) gives the upper mode the eigenvalue $s\alpha^2$ "
                r"instead of $s^2\alpha^2$; Eq.~(D7) itself has the right one.",
                r"$s = 1/2$, $\alpha = 1$, $u = 0$, for the free tail $e^{-s\alpha u}$,",
                _lowest_order,
            ),
            mend=lambda form: form.xreplace({s: s**2}),
        ),
        Printed(
            "residual0",
            0,
            Sum(
                a_[k, kp]
                * ((2 * k + 1 + 2 * kp * s) ** 2 - 1)
                * X_0 ** (2 * k + 1)
                * X_1 ** (2 * kp),
                *ALL,
            )
            + Sum(w_[k, kp] * X_0 ** (2 * k + 1) * X_1 ** (2 * kp), *ALL),
        ),
        Printed(
            "residual1",
            0,
            Sum(
                b_[k, kp]
                * ((2 * k + (2 * kp + 1) * s) ** 2 - s**2)
                * X_0 ** (2 * k)
                * X_1 ** (2 * kp + 1),
                *ALL,
            )
            + Sum(wp_[k, kp] * X_0 ** (2 * k) * X_1 ** (2 * kp + 1), *ALL),
        ),
        Printed("a_k", a_[k, kp], -w_[k, kp] / (4 * (k + kp * s) * (k + 1 + kp * s))),
        Printed("b_k", b_[k, kp], -wp_[k, kp] / (4 * (k + kp * s) * (k + (kp + 1) * s))),
    ],
    verdict=Verdict.CORRECTED,
)
def recurrence(d: Derivation) -> None:
    potential = bare(d.use(density)["v"])
    d.assume("The series are again multiplied and differentiated term by term.")
    modes = zip((psi_0, psi_1), ANSATZ, (a_, b_), (w_, wp_), DECAYS.values(), strict=True)
    for mode, (psi, term, own, coupling, decay) in enumerate(modes):
        factor, convolution = cauchy_product(potential, term)
        d.result(
            f"v_psi{mode}",
            v_rho(u) * psi(u),
            series(factor * coupling[k, kp]),
            ("The potential acts on the lower mode as", "The upper mode goes the same way:")[mode],
        )
        with d.case(*_ANY_ORDER, witness=witnesses.coefficients):
            d.result(f"w{mode}_k", coupling[k, kp], convolution)
        eigenvalue = decay.diff(u, 2) / decay
        d.result(
            f"equation{mode}",
            0,
            Derivative(psi(u), u, 2) - (v_rho(u) + eigenvalue) * psi(u),
            "Its eigenvalue is fixed by its decay, so its Hartree equation is",
        )
        unit = alpha**2 * term.as_independent(k, kp, as_Add=False)[0]
        free = term * (d_du(d_du(term)) / term - eigenvalue).factor() / unit
        coupled = -factor * coupling[k, kp] / unit
        d.result(
            f"residual{mode}",
            0,
            series(free) + series(coupled),
            "In terms of the series (the paper prints this side without the equals sign),",
        )
        d.prove(
            "The leading power drops out of the sum over the mode's own coefficients.",
            free.subs({k: 0, kp: 0}),
        )
        with d.case(*_PAST_LEADING, witness=witnesses.coefficients):
            d.result(
                f"{own}_k",
                own[k, kp],
                _root(free + coupled, own[k, kp]),
                "Every other power fixes one coefficient from those of lower order, since "
                "$v_{0,0} = 0$:",
            )
            written = term.subs(DECAYS)
            acted_on = (factor * coupling[k, kp]).subs(DECAYS)
            d.prove(
                "With it, each term as a function of $u$ meets the Hartree equation.",
                (written.diff(u, 2) - eigenvalue * written) / acted_on - 1,
                using=[d.results[f"{own}_k"]],
            )


def formulas() -> list[Formula]:
    """The factors of the recurrences; the convolutions are the caller's."""
    found = {**density.expressions, **recurrence.expressions}
    lower, upper = symbols("rho0 rho1")
    factors = {
        "v_factor": (found["v_k"] / rho_[k, kp], "v / rho of Eq. (D3)"),
        "a_factor": (found["a_k"] / w_[k, kp], "a / w of Eq. (D8), where w = v * a"),
        "b_factor": (found["b_k"] / wp_[k, kp], "b / w' of Eq. (D9), where w' = v * b"),
    }
    targets = (Target.ARB,)
    return [
        *(
            Formula(name, (k, kp, s), x, f"At order (k, k'), the ratio {doc}.", recurrence, targets)
            for name, (x, doc) in factors.items()
        ),
        Formula(
            "density",
            (lower, upper, s),
            found["rho_k"].xreplace({rho0_[k - 1, kp]: lower, rho1_[k, kp - 1]: upper}),
            "Eq. (D1), from a * a at order (k - 1, k') and b * b at order (k, k' - 1).",
            density,
            targets,
        ),
    ]
