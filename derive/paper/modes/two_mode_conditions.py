"""The conditions on the plane and the norms, which fix the parameters of the double series."""

from sympy import (
    Add,
    Derivative,
    Expr,
    Indexed,
    Integral,
    Rational,
    Sum,
    Symbol,
    exp,
    oo,
    powsimp,
    solve,
    sqrt,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.paper.modes import two_mode_orders, two_mode_series
from derive.paper.modes.modes_march import B_a
from derive.paper.modes.modes_virial import lambda_a
from derive.paper.modes.two_mode_series import (
    ALL,
    ANSATZ,
    CONVERGENT,
    DECAYS,
    OFF_PLANE,
    SHARES,
    b_,
    d_du,
    f1,
    kp,
    psi_1,
    rho0_,
    rho1_,
    s,
    series,
)
from derive.proof import (
    Counterexample,
    Derivation,
    Domain,
    Printed,
    Verdict,
    bare,
    between,
    claim,
    equation,
)
from derive.symbols import a_, alpha, c, c_a, f0, k, psi_0, u, v_, v_rho
from derive.witnesses import two_modes as witnesses

N_0, N_1 = symbols("N_0 N_1", positive=True)
_ORIGIN = {k: 0, kp: 0}
_EITHER_MODE = between(Symbol("a", integer=True), 0, 1, "both")
_ON_PLANE = Domain(between(c, 0, 1), where=f"{CONVERGENT} at $u = 0$")


def _on_plane(term: Expr) -> Expr:
    return powsimp(term.subs({x: decay.subs(u, 0) for x, decay in DECAYS.items()}))


def _first_order(form: Expr) -> Expr:
    low = Add(*(bare(form).subs({k: p, kp: q}) for p, q in ((0, 0), (1, 0), (0, 1))))
    point = {s: Rational(1, 2), c: Rational(1, 2), alpha: 1, f0: 1, f1: 2}
    return low.xreplace({x: two_mode_orders.coefficient(x) for x in low.atoms(Indexed)}).subs(point)


@claim(
    "two-mode-boundary",
    "Parity of the two modes",
    equations=["49", "50"],
    domain=_ON_PLANE,
    witness=witnesses.plane,
    printed=[
        Printed("even", 0, Sum(a_[k, kp] * (2 * k + 1 + 2 * kp * s) * f0**k * f1**kp, *ALL)),
        Printed("odd", 0, Sum(b_[k, kp] * f0**k * f1**kp, *ALL)),
    ],
)
def boundary(d: Derivation) -> None:
    found = d.use(two_mode_series.density)
    slope = d_du(ANSATZ[0])
    d.assume(
        "The series, and that of the slope, are taken to converge up to the plane, where they "
        "then give the limits from the right."
    )
    with d.case(*OFF_PLANE):
        d.state("The lower mode has the slope", equation(Derivative(psi_0(u), u), series(slope)))
    terms = (_on_plane(slope), _on_plane(ANSATZ[1]))
    direct = (ANSATZ[0].subs(DECAYS).diff(u), ANSATZ[1].subs(DECAYS))
    d.prove(
        "On the plane, each term of that slope and of the upper mode is a product of powers of "
        "$f_0$ and $f_1$.",
        *(term - each.subs(u, 0) for term, each in zip(terms, direct, strict=True)),
    )
    text = (
        "The lower mode is even and the upper one odd, so both sums vanish. Divided by their "
        r"leading terms, they contain neither $c$ nor $\alpha$:"
    )
    for name, term, base in zip(("even", "odd"), terms, (a_, b_), strict=True):
        leading = term.subs(_ORIGIN).subs(base[0, 0], 1)
        d.result(name, 0, series(term / leading), text if name == "even" else "")
    d.result(
        "v0",
        v_rho(0),
        series(_on_plane(bare(found["v"]))),
        "At given $s$ they fix $f_0$ and $f_1$. The potential on the plane is",
    )


@claim(
    "two-mode-norms",
    "The norms of the two modes",
    equations=["51", "52"],
    domain=_ON_PLANE,
    witness=witnesses.plane,
    printed=[
        Printed(
            "norm0",
            Rational(1, 2),
            alpha**3
            / (1 - c)
            * Sum(rho0_[k, kp] * f0 ** (k + 1) * f1**k / (2 * (k + 1 + kp * s)), *ALL),
            Counterexample(
                "In Eq.~(51) the power of $f_1$ is printed as $k$ and should be $k'$.",
                r"$s = c = 1/2$, $\alpha = f_0 = 1$, $f_1 = 2$, through first order,",
                _first_order,
            ),
            mend=lambda form: form.xreplace({f1**k: f1**kp}),
        ),
        Printed(
            "norm1",
            Rational(1, 2),
            s**4
            * alpha**3
            / c
            * Sum(rho1_[k, kp] * f0**k * f1 ** (kp + 1) / (2 * (k + (kp + 1) * s)), *ALL),
        ),
    ],
    verdict=Verdict.CORRECTED,
)
def norms(d: Derivation) -> None:
    found, half, conditions = d.use(two_mode_series.density), Rational(1, 2), []
    squares = [bare(found[f"square{mode}"]) for mode in range(2)]
    primitives = [term**2 / d_du(term) for term in squares]
    d.define(
        "Each mode has half of its norm on the half-line:",
        *(equation(half, Integral(psi(u) ** 2, (u, 0, oo))) for psi in (psi_0, psi_1)),
    )
    d.prove(
        "Each term of its square is one exponential, which is its own antiderivative up to a "
        "factor.",
        *(
            (primitive.subs(DECAYS).diff(u) / term.subs(DECAYS)).factor() - 1
            for primitive, term in zip(primitives, squares, strict=True)
        ),
    )
    d.assume("The series are taken to converge up to the plane, and integrated term by term.")
    sums = []
    for mode, (primitive, name) in enumerate(zip(primitives, (N_0, N_1), strict=True)):
        norm = d.result(f"norm{mode}", half, series(_on_plane(-primitive)))
        (total,) = norm.atoms(Sum)
        sums.append(total)
        conditions.append(norm.xreplace({total: name}) - half)
    cube = Symbol("A", positive=True)
    (solution,) = solve([x.subs(alpha**3, cube) for x in conditions], [cube, c], dict=True)
    d.result("N0", N_0, sums[0], "With names for the two sums,")
    d.result("N1", N_1, sums[1])
    d.result("alpha", alpha, solution[cube] ** Rational(1, 3), "the remaining parameters are")
    d.result("c", c, solution[c])

    f_a, rates = Symbol("f_a", positive=True), (alpha, s * alpha)
    amplitude = lambda_a * sqrt(f_a / c_a)
    d.prove(
        r"The leading terms of both modes are tails $B_a e^{-\sqrt{\lambda_a} u}$ of one form.",
        *(
            term.subs(_ORIGIN).subs({a_[0, 0]: 1, b_[0, 0]: 1}).subs(DECAYS)
            - amplitude.subs({lambda_a: rate**2, f_a: f, c_a: share}) * exp(-rate * u)
            for term, rate, f, share in zip(ANSATZ, rates, (f0, f1), SHARES, strict=True)
        ),
    )
    with d.case(_EITHER_MODE, witness=witnesses.tails):
        tail = d.state("Their amplitudes,", equation(B_a, amplitude))
        text = "give $f_0$ and $f_1$ for a solution found in any other way:"
        d.result("f", f_a, solve(amplitude - B_a, f_a)[0], text, using=tail)


def formulas() -> list[Formula]:
    """The weights of the sums on the plane, and the parameters that follow from them."""
    at_plane, found, targets = boundary.expressions, norms.expressions, (Target.ARB,)
    powers = f0**k * f1**kp
    weights = {
        "even_weight": (at_plane["even"], a_, (k, kp, s), "Eq. (49)", boundary),
        "norm0_weight": (found["N0"], rho0_, (k, kp, s, f0), "the sum N_0 of Eq. (51)", norms),
        "norm1_weight": (found["N1"], rho1_, (k, kp, s, f1), "the sum N_1 of Eq. (52)", norms),
        "v0_weight": (at_plane["v0"], v_, (alpha,), "v(0)", boundary),
    }
    parameters = {
        "alpha": ("alpha", (N_0, N_1, s), "The decay rate of mode 0, from Eq. (51) and (52)."),
        "concentration": ("c", (N_0, N_1, s), "The share of mode 1, from Eq. (51) and (52)."),
        "tail_strength": ("f", (B_a, c_a, lambda_a), "f_a of Eq. (45) or (46), from the tail."),
    }
    return [
        *(
            Formula(
                name,
                arguments,
                powsimp(bare(total) / (base[k, kp] * powers)),
                f"What multiplies a coefficient and f0^k f1^k' in {meaning}.",
                source,
                targets,
            )
            for name, (total, base, arguments, meaning, source) in weights.items()
        ),
        *(
            Formula(name, arguments, found[key], doc, norms, targets)
            for name, (key, arguments, doc) in parameters.items()
        ),
    ]
