"""The exchange kernel at small and large wave number, its integral, and the strictly 2D gas."""

import re
from fractions import Fraction
from typing import Literal

from sympy import (
    Add,
    Derivative,
    Expr,
    Integral,
    Lt,
    Order,
    Rational,
    S,
    Symbol,
    expand_log,
    integrate,
    limit,
    log,
    oo,
    pi,
    solve,
    sqrt,
    symbols,
    sympify,
)

from derive.paper.energy import fermi_discs, scaled_energy
from derive.paper.kernel import kernel
from derive.paper.kernel.kernel import X, q, t
from derive.proof import (
    Counterexample,
    Derivation,
    Domain,
    Printed,
    Verdict,
    above,
    at,
    between,
    claim,
    equation,
)
from derive.symbols import Y_1, Y_2, G_p, Y, c, c_a, c_b, nu, r_s
from derive.witnesses import kernel as witnesses

delta = Symbol("delta", positive=True)  # c_a − c_b
_FULL = (S.One, S.One)
_NUMBER = re.compile(
    r"\+?(\d{1,99}/0*[1-9]\d{0,99}|(\d{1,99}\.?\d{0,99}|\.\d{1,99})([eE][-+]?\d{1,3})?)"
)


@claim(
    "kernel-slope",
    "The slope and the limits of the kernel",
    domain=Domain(above(c_a), between(c_b, 0, c_a, "high"), above(nu)),
    witness=witnesses.limits,
)
def slope(d: Derivation) -> None:
    found, known = d.use(kernel.closed_form), kernel.closed_form.results
    d.result(
        "slope",
        Derivative(Y(c_a, c_b, nu), nu),
        2 * (X - c_a - c_b - nu**2) / nu,
        "The logarithms drop out of the derivative of the closed form:",
        using=(known["explicit"], known["X"]),
    )
    square = Symbol("s")
    zeros = solve((found["X"] ** 2).subs(nu, sqrt(square)), square)
    radii = (sqrt(c_a) - sqrt(c_b), sqrt(c_a) + sqrt(c_b))
    d.prove(
        r"So every expansion is that of the root $X$, integrated. It converges up to the branch "
        r"points of $X$, which lie on the imaginary axis at $|\nu| = R_-$ and $|\nu| = R_+$:",
        *(zero + radius**2 for zero, radius in zip(zeros[::-1], radii, strict=True)),
    )
    d.define("", equation(Symbol("R_-"), radii[0]), equation(Symbol("R_+"), radii[1]))
    d.assume("Inside its radius of convergence a power series may be integrated term by term.")
    # q = 2 c_b / (X + c_a − c_b + ν²) is the root's conjugate form, and has a value at ν = 0.
    conjugate = 2 * c_b / (found["X"] + c_a - c_b + nu**2)
    d.prove(
        "The constants of integration follow from",
        equation(q, conjugate),
        using=(known["q"], known["X"]),
    )
    r, small = symbols("r epsilon", positive=True)

    def end_value(expression: Expr, power: int, where: dict[Expr, Expr]) -> Expr:
        """The limit at ε = 0, where q = r·ε^power and r is continuous and positive."""
        ratio = (conjugate.subs(where) / small**power).factor(deep=True).subs(small, 0)
        regular = expression.subs(q, r * small**power).subs(where)
        regular = regular.replace(log, lambda x: expand_log(log(x.factor()))).expand()
        return _by_logarithm(expand_log(regular.subs(small, 0).subs(r, ratio).factor(deep=True)))

    regular = found["in_q"] + 4 * c_b * log(nu)
    with d.case(between(c_b, 0, c_a)):
        d.define("For unequal concentrations put", equation(delta, c_a - c_b))
        d.result(
            "unequal",
            Symbol("C_>"),
            end_value(regular, 0, {c_a: c_b + delta, nu: small}),
            r"The kernel plus $4c_b\ln\nu$ tends at $\nu \to 0$ to",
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


def _concentration(given: Expr | str) -> Expr:
    if isinstance(given, str):
        if not _NUMBER.fullmatch(given.strip()):
            raise ValueError(f"{given[:40]!r} is not a concentration; write one as 0.25 or 1/4.")
        return Rational(Fraction(given))
    found = sympify(given, strict=True)
    if any(getattr(symbol, "name", "") in ("nu", "ν", r"\nu") for symbol in found.free_symbols):
        raise ValueError("the series is in nu; give the symbol in a concentration another name.")
    if found.is_number and not (found.is_real and found.is_finite):
        raise ValueError("give two positive concentrations, the larger one first.")
    return found


def kernel_series(
    larger: Expr | str, smaller: Expr | str, regime: Literal["small", "large"], order: int
) -> tuple[Expr, Expr]:
    """The expansion of Ỹ for ν > 0 through ν^order or ν^−order, and where the series converges.

    The concentrations are numbers, text such as "1/4", or SymPy expressions without a symbol named
    nu; the larger one comes first. For Ỹ₁ they are (1, 1). For Ỹ₂ they are (1 − c, c) if c < 1/2,
    and (c, 1 − c) if c > 1/2.
    """
    larger, smaller = _concentration(larger), _concentration(smaller)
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
    derivative = found["slope"].xreplace({**values, X: root})
    powers = derivative.expand().collect(nu, evaluate=False)
    series = constant.subs(values, simultaneous=True)
    for power, weight in powers.items():
        if abs(power.as_coeff_exponent(nu)[1] + 1) <= order:
            series += weight.factor() * integrate(power, nu)
    return series, domain


def _expand(
    d: Derivation, name: str, shares: tuple[Expr, Expr], order: int, text: str = ""
) -> Expr:
    """A result through ν^order where its series converges, with the next term as its remainder."""
    d.use(slope)
    small = order > 0
    (series, converges), (longer, _) = (
        kernel_series(*shares, "small" if small else "large", abs(order) + more) for more in (0, 2)
    )
    remainder = Order((longer - series).expand(), (nu, 0 if small else oo))
    with d.case(between(nu, 0, converges.rhs, near=1 / 4) if small else above(nu, converges.lhs)):
        left = Y_1(nu) if shares == _FULL else Y_2(c, nu)
        return d.result(name, left, series, text, remainder=remainder)


@claim(
    "kernel-one-mode-expansions",
    "Expansions of the kernel within one mode",
    equations=["A7", "A9"],
    domain=Domain(above(nu), where=kernel.EVEN),
    witness=witnesses.expansions,
    printed=[
        Printed("small", Y_1(nu), -2 - 4 * log(nu) + 4 * nu + Order(nu**2)),
        Printed("large", Y_1(nu), 2 / nu**2 - 2 / nu**4 + Order(nu**-6, (nu, oo))),
    ],
)
def one_mode_expansions(d: Derivation) -> None:
    _expand(d, "small", _FULL, 1, "Integrating the series of the slope gives")
    _expand(d, "small_further", _FULL, 5, "and, carried further,")
    _expand(d, "large", _FULL, -4, "Beyond the branch points,")
    _expand(d, "large_further", _FULL, -10)


@claim(
    "kernel-two-modes-small",
    "The kernel between two modes at small wave number",
    equations=["A8"],
    domain=Domain(between(c, 0, S.Half, near=1 / 8), between(nu, 0, sqrt(1 - c) - sqrt(c))),
    witness=witnesses.expansions,
    printed=[
        Printed(
            "minority",
            Y_2(c, nu),
            -4 * c * log(nu)
            + 2 * ((1 - c) * log(1 - c) - (1 - 2 * c) * log(1 - 2 * c) - c)
            + Order(nu**2),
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
    _expand(d, "minority", (1 - c, c), 1, "Integrating the series of the slope gives")
    with d.case(between(c, S.Half, 1, near=1 / 8)):
        _expand(d, "majority", (c, 1 - c), 1, "Past half filling the roles are exchanged,")
    with d.case(at(c, S.Half)):
        _expand(d, "balanced", (S.Half, S.Half), 1, "and at half filling")


@claim(
    "kernel-two-modes-large",
    "The kernel between two modes at large wave number",
    equations=["A10"],
    domain=Domain(between(c, 0, 1), above(nu, sqrt(1 - c) + sqrt(c))),
    witness=witnesses.expansions,
    printed=[
        Printed(
            "large",
            Y_2(c, nu),
            2 * c * (1 - c) / nu**2 - c * (1 - c) / nu**4 + Order(nu**-6, (nu, oo)),
        )
    ],
)
def two_modes_large(d: Derivation) -> None:
    series = _expand(d, "large", (1 - c, c), -4, "Integrating the series of the slope gives")
    d.prove(
        "This holds on either side of $c = 1/2$, because exchanging the modes leaves it alone.",
        series - series.subs(c, 1 - c),
    )


@claim(
    "strictly-2d",
    "The integral of the kernel, and the strictly two-dimensional gas",
    domain=Domain(above(r_s), between(G_p, 1, sqrt(2), "both")),
    witness=witnesses.flat_gas,
    printed=[
        Printed("integral", Integral(Y_1(nu), (nu, -oo, oo)), Rational(32, 3)),
        Printed("unpolarized", Symbol("E_0__2D"), 1 / (2 * r_s**2) - 8 / (3 * pi * r_s * sqrt(2))),
        Printed("polarized", Symbol("E_1__2D"), 1 / r_s**2 - 8 / (3 * pi * r_s)),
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
    d.state("What remains is algebraic,", equation(whole, 2 * Integral(integrand, (t, 0, 1))))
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
