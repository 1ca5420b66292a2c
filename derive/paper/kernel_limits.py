"""The exchange kernel at small and large wave number, its integral, and the strictly 2D gas."""

from typing import Literal

from sympy import (
    Add,
    Derivative,
    Expr,
    Integral,
    Lt,
    Rational,
    S,
    Symbol,
    expand_log,
    integrate,
    limit,
    log,
    numer,
    oo,
    pi,
    rem,
    solve,
    sqrt,
    symbols,
    sympify,
    together,
)

from derive.claim import Chapter, claim
from derive.derivation import Derivation, equation
from derive.paper import fermi_discs, kernel, scaled_energy
from derive.paper.kernel import X, q, t
from derive.printed import Counterexample, Printed, Verdict
from derive.symbols import Y_1, Y_2, G_p, Y, c, c_a, c_b, nu, r_s

CHAPTER = Chapter.KERNEL

delta = Symbol("delta", positive=True)  # c_a − c_b
_CHECKED_ORDER = 8


@claim(
    "kernel-slope",
    "The slope and the limits of the kernel",
    domain=r"$c_a \geq c_b > 0$, $\nu > 0$",
)
def slope(d: Derivation) -> None:
    found = d.use(kernel.closed_form)
    in_X = found["in_X"]
    derivative = in_X.diff(nu) + in_X.diff(X) * (found["X"] ** 2).diff(nu) / (2 * X)
    algebraic = 2 * (X - c_a - c_b - nu**2) / nu
    d.prove(
        "The logarithms drop out of the derivative of the closed form.",
        rem(numer(together(derivative - algebraic)), X**2 - found["X"] ** 2, X),
    )
    d.result("slope", Derivative(Y(c_a, c_b, nu), nu), algebraic)
    square = Symbol("s")
    zeros = solve((found["X"] ** 2).subs(nu, sqrt(square)), square)
    radii = (sqrt(c_a) - sqrt(c_b), sqrt(c_a) + sqrt(c_b))
    d.prove(
        r"So every expansion is that of the root $X$, integrated. It converges up to the branch "
        r"points of $X$, which lie on the imaginary axis at $|\nu| = R_-$ and $|\nu| = R_+$:",
        *(zero + radius**2 for zero, radius in zip(zeros[::-1], radii, strict=True)),
        show=(equation(Symbol("R_-"), radii[0]), equation(Symbol("R_+"), radii[1])),
    )
    # q = 2 c_b / (X + c_a − c_b + ν²) is the root's conjugate form, and has a value at ν = 0.
    conjugate = 2 * c_b / (found["X"] + c_a - c_b + nu**2)
    d.prove(
        "The constants of integration follow from",
        conjugate - found["q"].subs(X, found["X"]),
        show=(equation(q, conjugate),),
    )
    r, small = symbols("r epsilon", positive=True)

    def end_value(expression: Expr, power: int, where: dict[Expr, Expr]) -> Expr:
        """The limit at ε = 0, where q = r·ε^power and r is continuous and positive."""
        ratio = (conjugate.subs(where) / small**power).factor(deep=True).subs(small, 0)
        regular = expression.subs(q, r * small**power).subs(where)
        regular = regular.replace(log, lambda x: expand_log(log(x.factor()))).expand()
        return _by_logarithm(expand_log(regular.subs(small, 0).subs(r, ratio).factor(deep=True)))

    regular = found["in_q"] + 4 * c_b * log(nu)
    d.result(
        "unequal",
        Symbol("C_>"),
        end_value(regular, 0, {c_a: c_b + delta, nu: small}),
        r"With $\delta = c_a - c_b > 0$, the kernel plus $4c_b\ln\nu$ tends at $\nu \to 0$ to",
    )
    equal = end_value(regular, -1, {c_a: c_b, nu: small})
    d.result("equal", Symbol("C_="), equal, "and at equal concentrations to")
    d.prove(r"At $\nu \to \infty$ it tends to zero.", end_value(found["in_q"], 2, {nu: 1 / small}))


def _by_logarithm(expression: Expr) -> Expr:
    expanded = expression.expand(log=False)
    return expanded.collect(sorted(expanded.atoms(log), key=str), lambda weight: weight.factor())


def _root_series(lead: Expr, linear: Expr, quadratic: Expr, count: int) -> list[Expr]:
    """Taylor coefficients of √(lead² + linear·x + quadratic·x²), by matching its square."""
    found = [lead]
    for m in range(1, count):
        given = {1: linear, 2: quadratic}.get(m, 0)
        overlap = Add(*(found[i] * found[m - i] for i in range(1, m)))
        found.append(((given - overlap) / (2 * lead)).cancel())
    return found


def kernel_series(
    larger: Expr, smaller: Expr, regime: Literal["small", "large"], order: int
) -> tuple[Expr, Expr]:
    """The expansion of Ỹ for ν > 0 through ν^order or ν^−order, and where the series converges.

    The concentrations are exact numbers or SymPy expressions, the larger one first. For Ỹ₁ they are
    (1, 1). For Ỹ₂ they are (1 − c, c) if c < 1/2, and (c, 1 − c) if c > 1/2.
    """
    larger, smaller = sympify(larger, strict=True), sympify(smaller, strict=True)
    if regime not in ("small", "large") or not isinstance(order, int) or order < 0:
        raise ValueError("regime must be 'small' or 'large', and order a whole number from 0 up.")
    if (larger - smaller).is_negative or smaller.is_nonpositive:
        raise ValueError("give two positive concentrations, the larger one first.")
    gap, found = (larger - smaller).expand(), slope.expressions
    values = {c_a: larger, c_b: smaller, delta: gap}
    square = (kernel.closed_form.expressions["X"] ** 2).subs(c_a, c_b + delta).expand()
    low, middle, high = (
        square.coeff(nu, power).subs(values, simultaneous=True) for power in (0, 2, 4)
    )
    count, outer = order // 2 + 2, sqrt(larger) + sqrt(smaller)
    if regime == "large":
        terms, lead, step = _root_series(sqrt(high), middle, low, count), 2, -2
        constant, domain = S.Zero, Lt(outer, nu)
    elif gap == 0:
        terms, lead, step = _root_series(sqrt(middle), high, 0, count), 1, 2
        constant, domain = found["equal"], Lt(nu, outer)
    else:
        terms, lead, step = _root_series(gap, middle, high, count), 0, 2
        constant, domain = found["unequal"], Lt(nu, sqrt(larger) - sqrt(smaller))
    root = Add(*(term * nu ** (lead + step * m) for m, term in enumerate(terms)))
    derivative = found["slope"].subs(values, simultaneous=True).subs(X, root)
    powers = derivative.expand().collect(nu, evaluate=False)
    series = constant.subs(values, simultaneous=True)
    for power, weight in powers.items():
        if abs(power.as_coeff_exponent(nu)[1] + 1) <= order:
            series += weight.factor() * integrate(power, nu)
    return series, domain


def _confirm_series(
    d: Derivation, larger: Expr, smaller: Expr, regime: Literal["small", "large"], at: Expr
) -> None:
    d.use(slope)
    exact = kernel.explicit(d).subs({c_a: larger, c_b: smaller, nu: at})
    d.confirm(
        f"Through order {_CHECKED_ORDER}, at concentrations ${larger}$ and ${smaller}$ and "
        rf"$\nu = {at}$, the series reproduces the closed form.",
        kernel_series(larger, smaller, regime, _CHECKED_ORDER)[0].subs(nu, at),
        exact,
        digits=20,
    )


@claim(
    "kernel-one-mode-expansions",
    "Expansions of the kernel within one mode",
    equations=["A7", "A9"],
    domain=r"$0 < |\nu| < 2$ for the first series, $|\nu| > 2$ for the second",
    printed=[
        Printed("small", -2 - 4 * log(nu) + 4 * nu),
        Printed("large", 2 / nu**2 - 2 / nu**4),
    ],
)
def one_mode_expansions(d: Derivation) -> None:
    one = S.One
    d.result("small", Y_1(nu), kernel_series(one, one, "small", 1)[0], r"Up to terms in $\nu^2$,")
    d.result("large", Y_1(nu), kernel_series(one, one, "large", 4)[0], r"and up to $\nu^{-6}$,")
    d.result("small_further", Y_1(nu), kernel_series(one, one, "small", 5)[0], "Carried further,")
    d.result("large_further", Y_1(nu), kernel_series(one, one, "large", 10)[0])
    _confirm_series(d, one, one, "small", Rational(1, 1000))
    _confirm_series(d, one, one, "large", S(1000))


@claim(
    "kernel-two-modes-small",
    "The kernel between two modes at small wave number",
    equations=["A8"],
    domain=r"$0 < c < 1/2$ and $|\nu| < \sqrt{1-c} - \sqrt{c}$",
    printed=[
        Printed(
            "minority",
            -4 * c * log(nu) + 2 * ((1 - c) * log(1 - c) - (1 - 2 * c) * log(1 - 2 * c) - c),
            Counterexample(
                r"The logarithm's weight is the smaller concentration, so for $c > 1/2$ the two "
                r"trade places. At $c = 1/2$ a term linear in $|\nu|$ appears as well.",
                r"$c = 3/4$, $\nu = 10^{-6}$",
                lambda form: form.subs({c: Rational(3, 4), nu: Rational(1, 10**6)}),
                against="majority",
            ),
        )
    ],
    verdict=Verdict.RESTRICTED,
)
def two_modes_small(d: Derivation) -> None:
    half = S.Half
    for name, shares, order, text in (
        ("minority", (1 - c, c), 1, r"For $c < 1/2$, up to terms in $\nu^2$,"),
        ("majority", (c, 1 - c), 1, "For $c > 1/2$ the roles are exchanged,"),
        ("balanced", (half, half), 1, "and at $c = 1/2$,"),
    ):
        d.result(name, Y_2(c, nu), kernel_series(*shares, "small", order)[0], text)
    _confirm_series(d, Rational(3, 4), Rational(1, 4), "small", Rational(1, 1000))


@claim(
    "kernel-two-modes-large",
    "The kernel between two modes at large wave number",
    equations=["A10"],
    domain=r"$0 < c < 1$ and $|\nu| > \sqrt{1-c} + \sqrt{c}$",
    printed=[Printed("large", 2 * c * (1 - c) / nu**2 - c * (1 - c) / nu**4)],
)
def two_modes_large(d: Derivation) -> None:
    series, _ = kernel_series(1 - c, c, "large", 4)
    d.result("large", Y_2(c, nu), series, r"Up to terms in $\nu^{-6}$,")
    d.prove(
        "This holds on either side of $c = 1/2$, because exchanging the modes leaves it alone.",
        series - kernel_series(c, 1 - c, "large", 4)[0],
    )
    _confirm_series(d, Rational(3, 4), Rational(1, 4), "large", S(1000))


@claim(
    "strictly-2d",
    "The integral of the kernel, and the strictly two-dimensional gas",
    domain="$r_s > 0$",
    printed=[
        Printed("integral", Rational(32, 3)),
        Printed("unpolarized", 1 / (2 * r_s**2) - 8 / (3 * pi * r_s * sqrt(2))),
        Printed("polarized", 1 / r_s**2 - 8 / (3 * pi * r_s)),
    ],
)
def strictly_2d(d: Derivation) -> None:
    found = d.use(kernel.one_mode)
    wave_number, in_t = t / sqrt(1 - t), found["in_t"]
    d.prove(
        r"As $\nu$ runs over the half-line, $t$ runs from 0 to 1. Integrate by parts; the product "
        r"$\nu\tilde Y_1$ vanishes at both ends.",
        wave_number**2 - found["nu_squared"],
        limit(wave_number * in_t, t, 0),
        limit(wave_number * in_t, t, 1, "-"),
    )
    integrand, root = (-wave_number * in_t.diff(t)).simplify(), Symbol("s", positive=True)
    half = integrate((integrand.subs(t, 1 - root**2) * 2 * root).simplify(), (root, 0, 1))
    whole = Integral(Y_1(nu), (nu, -oo, oo))
    d.say("What remains is algebraic,", equation(whole, 2 * Integral(integrand, (t, 0, 1))))
    area = d.result("integral", whole, 2 * half, "and gives")
    exchange, in_plane = d.use(scaled_energy.exchange), d.use(fermi_discs.in_plane)
    flat = exchange["weight"] * area / exchange["scale"]
    d.result(
        "exchange",
        Symbol("Xcal__2D"),
        flat,
        r"A strictly flat density has $\tilde\rho = 1$, so that its exchange energy is",
    )
    for p, spin in enumerate(("unpolarized", "polarized")):
        energy = in_plane[spin] / r_s**2 + flat.subs(G_p, exchange[spin]) / r_s
        d.result(spin, Symbol(f"E_{p}__2D"), energy, "" if p else "With the in-plane energy,")
