"""Taking the logarithmic singularity out of the exchange integral (App. B)."""

from sympy import (
    EulerGamma,
    Expr,
    Function,
    Gt,
    Integral,
    Order,
    Poly,
    Rational,
    S,
    Symbol,
    cos,
    exp,
    expand_log,
    gamma,
    log,
    oo,
    pi,
    sin,
    solve,
    sqrt,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.paper.energy import scaled_energy
from derive.paper.kernel import kernel, kernel_limits
from derive.paper.one_mode.one_mode_sums import RHO2
from derive.proof import Derivation, Domain, Printed, above, bare, between, claim, equation
from derive.symbols import Y_1, G_p, beta, c, nu, r_s, rho_tilde, tau
from derive.witnesses import exchange as witnesses

X_1 = Symbol("Xcal_1")
X_1_0 = Function("Xcal_1__0")
e_1, e_2 = Function("e_1"), Function("e_2")
e_1_tilde, e_2_tilde = Function("etilde_1"), Function("etilde_2")
HALF_LINE = (nu, 0, oo)
SPIN = between(G_p, 1, sqrt(2), "both")
CUTOFF = exp(-tau * nu) * (1 + tau * nu)


@claim(
    "one-mode-exchange",
    "The exchange integral of one mode",
    equations=["B1", "B3"],
    remarks=["The outer square bracket of Eq.~(B3) is closed by a round one."],
    domain=Domain(above(beta), SPIN, where=r"any even, normalised density; $\beta = r_s^{1/3}$"),
    witness=witnesses.one_mode,
    printed=[
        Printed(
            "integral",
            X_1,
            -beta / (2 * pi) * Integral(rho_tilde(nu) ** 2 * Y_1(G_p * beta * nu), HALF_LINE),
        ),
        Printed(
            "subtracted",
            X_1,
            -1
            / (2 * pi)
            * (
                e_1(beta, tau)
                + Integral(
                    rho_tilde(nu) ** 2 * beta * Y_1(G_p * beta * nu) - e_1_tilde(nu, beta, tau),
                    HALF_LINE,
                )
            ),
        ),
    ],
)
def exchange(d: Derivation) -> None:
    general = {name: x.subs(r_s, beta**3) for name, x in d.use(scaled_energy.exchange).items()}
    d.use(kernel.symmetry)
    factor = 2 * general["weight"] / beta
    integrand = beta * rho_tilde(nu) ** 2 * Y_1(general["scale"] * nu)
    d.result(
        "integral",
        X_1,
        factor * Integral(integrand, HALF_LINE),
        r"With one mode, Eq.~(23) has one term. An even density has a real, even transform, and "
        "the kernel is even too, so the two half-lines contribute equally:",
    )
    auxiliary = e_1_tilde(nu, beta, tau)
    d.assume("Take any auxiliary function whose integral converges,", convergent=True)
    whole = d.define("", equation(e_1(beta, tau), Integral(auxiliary, HALF_LINE)))
    d.result(
        "subtracted",
        X_1,
        factor * (e_1(beta, tau) + Integral(integrand - auxiliary, HALF_LINE)),
        "It may be subtracted, if its integral is added back:",
        using=(d.results["integral"], *whole),
    )


@claim(
    "exchange-bound",
    "Thickness weakens the exchange",
    domain=Domain(above(beta), SPIN, where="any even, normalised density of finite thickness"),
    witness=witnesses.one_mode,
    remarks=[
        r"Sec.~IV\,B has $0 < \tilde\rho(\nu) < 1$. The transform equals 1 at $\nu = 0$, and the "
        "bound on the exchange needs only that its square is below 1 elsewhere."
    ],
)
def bound(d: Derivation) -> None:
    integral, flat = d.use(exchange)["integral"], d.use(kernel_limits.strictly_2d)
    d.use(kernel.symmetry)
    phase = Symbol("x", real=True)
    deficit, positive = symbols("D y", positive=True)
    squares = (2 * sin(phase / 2) ** 2, 2 * cos(phase / 2) ** 2)
    d.prove(
        r"The transform is an average of $\cos\nu u$ over the density. Its distances from "
        r"$\pm1$ are averages of squares:",
        equation(1 - cos(phase), squares[0]),
        equation(1 + cos(phase), squares[1]),
    )
    d.assume(r"Neither vanishes on a whole interval, so $\tilde\rho^2 < 1$ for $\nu \neq 0$.")
    integrand = bare(integral).replace(Y_1, lambda _: positive)
    excess = integrand.subs(rho_tilde(nu) ** 2, 1 - deficit) - integrand.subs(rho_tilde(nu), 1)
    d.require(
        "The kernel is positive too, so the integrand exceeds that of a flat density.",
        excess.factor().is_positive,
    )
    d.state("Hence", Gt(X_1, flat["exchange"]))


def _auxiliary(d: Derivation, share: Expr) -> Expr:
    """The squared cutoff times the leading terms of a mode's own kernel, c·Ỹ₁(G β ν/√c)."""
    leading = d.use(kernel_limits.one_mode_expansions)["small"]
    return CUTOFF**2 * beta * share * leading.subs(nu, G_p * beta * nu / sqrt(share))


def _integrate(d: Derivation, integrand: Expr) -> Expr:
    """Integrate e^(−2τν) times a polynomial in ν and ln ν that is linear in the latter."""
    s, logarithm = symbols("s L", positive=True)
    moment = gamma(s + 1) / (2 * tau) ** (s + 1)
    euler = Integral(nu**s * exp(-2 * tau * nu), HALF_LINE)
    d.prove("Each term without a logarithm is Euler's integral,", equation(euler, moment))
    d.assume(r"One with $\ln\nu$ is its derivative by $s$, which may be taken under the integral.")
    polynomial = expand_log(integrand * exp(2 * tau * nu)).subs(log(nu), logarithm).simplify()
    terms = Poly(expand_log(polynomial).expand(), nu, logarithm).terms()
    total = sum(weight * moment.diff(s, logs).subs(s, power) for (power, logs), weight in terms)
    return expand_log(total).expand()


@claim(
    "subtraction-e1",
    "The auxiliary integral for one mode",
    equations=["B4", "B5"],
    domain=Domain(above(beta), above(tau), SPIN),
    witness=witnesses.auxiliary,
    printed=[
        Printed(
            "integrand",
            e_1_tilde(nu, beta, tau),
            (exp(-tau * nu) * (1 + tau * nu)) ** 2
            * beta
            * (-4 * log(G_p * beta * nu) - 2 + 4 * G_p * beta * nu),
        ),
        Printed(
            "e_1",
            e_1(beta, tau),
            9 * G_p * beta**2 / (2 * tau**2)
            + beta / tau * (-6 + 5 * log(2 * tau / (G_p * beta)) + 5 * EulerGamma),
        ),
    ],
)
def first_auxiliary(d: Derivation) -> None:
    integrand = d.result(
        "integrand",
        e_1_tilde(nu, beta, tau),
        _auxiliary(d, S.One),
        r"The auxiliary function is the kernel's expansion at small $\nu$, times the square of a "
        "cutoff that starts flat:",
    )
    d.result("e_1", e_1(beta, tau), _gathered(_integrate(d, integrand)), "They add up to")


def _gathered(total: Expr) -> Expr:
    """With the logarithms joined into one, so that they cannot cancel in floating point."""
    weight = total.coeff(EulerGamma)
    plain = total.replace(log, lambda _: 0).expand()
    joined = exp(((total - plain) / weight).expand()).simplify()
    return plain.subs(EulerGamma, 0) + weight * (EulerGamma + log(joined))


@claim(
    "subtraction-e2",
    "The auxiliary integral for a partly filled mode",
    equations=["B6", "B7"],
    remarks=[
        r"The text of App.~B writes $\tilde e_2$ once without its arguments $\beta$ and $c$, and "
        r"$\tilde Y_2$ once with its two arguments exchanged."
    ],
    domain=Domain(above(beta), above(tau), between(c, 0, 1, "high"), SPIN),
    witness=witnesses.auxiliary,
    printed=[
        Printed(
            "integrand",
            e_2_tilde(nu, beta, tau, c),
            (exp(-tau * nu) * (1 + tau * nu)) ** 2
            * c
            * beta
            * (-4 * log(G_p * beta * nu / sqrt(c)) - 2 + 4 * G_p * beta * nu / sqrt(c)),
        ),
        Printed("scaling", e_2(beta, tau, c), c ** Rational(3, 2) * e_1(beta, tau * sqrt(c))),
    ],
)
def second_auxiliary(d: Derivation) -> None:
    first = d.use(first_auxiliary)
    integrand = d.result(
        "integrand",
        e_2_tilde(nu, beta, tau, c),
        _auxiliary(d, c),
        "The same construction on the kernel of a mode of concentration $c$ gives",
    )
    d.result("e_2", e_2(beta, tau, c), _gathered(_integrate(d, integrand)), "The sum is")
    stretch = sqrt(c)
    stretched = integrand.subs(nu, stretch * nu) * stretch
    factor = (stretched / first["integrand"].subs(tau, tau * stretch)).simplify()
    d.result(
        "scaling",
        e_2(beta, tau, c),
        factor * e_1(beta, tau * stretch),
        r"Stretching $\nu$ by $\sqrt c$ relates it to the first integral:",
        using=(d.results["e_2"], first_auxiliary.results["e_1"]),
    )


@claim(
    "subtraction-regular",
    "The choice of the cutoff, and what is left at the origin",
    domain=Domain(
        above(beta, near=1 / 4, far=2),
        SPIN,
        above(RHO2, near=1 / 4, far=4),
        where="any even density with a finite fourth moment",
    ),
    witness=witnesses.regular,
    printed=[
        Printed("transform", rho_tilde(nu), 1 - RHO2 * nu**2 + Order(nu**4)),
        Printed("tau", tau, sqrt(2 * RHO2)),
    ],
    remarks=[r"App.~B defines $\rho^{(2)}$, and writes it with a tilde in the formula for $\tau$."],
)
def regular(d: Derivation) -> None:
    logarithm, text = Symbol("L"), "The transform of an even density starts as"
    transform = d.result("transform", rho_tilde(nu), 1 - RHO2 * nu**2, text, remainder=Order(nu**4))
    further = d.use(kernel_limits.one_mode_expansions)["small_further"]
    integrand = beta * transform**2 * further.subs(nu, G_p * beta * nu)
    difference = expand_log(integrand - d.use(first_auxiliary)["integrand"]).subs(
        log(nu), logarithm
    )
    orders = [difference.diff(nu, n).subs(nu, 0).expand() / gamma(n + 1) for n in range(3)]
    d.prove(
        r"Expand the subtracted integrand at $\nu = 0$. "
        r"The orders $\nu^0$ and $\nu^1$ cancel, logarithms included, for any $\tau$.",
        *orders[:2],
    )
    (matched,) = solve(orders[2].coeff(logarithm), tau)
    d.result("tau", tau, matched, r"The term in $\nu^2\ln\nu$ cancels for")
    leading = orders[2].subs(tau, matched).expand()
    d.require(
        r"What is left has two continuous derivatives at $\nu = 0^+$:",
        not leading.has(logarithm),
    )
    d.result("leading", Function("R")(nu), leading * nu**2, remainder=Order(nu**3 * log(nu)))


@claim(
    "polarization-relation",
    "Exchange in the two spin states",
    equations=["42"],
    domain=Domain(above(r_s), where="a density that depends on neither $r_s$ nor the spin"),
    witness=witnesses.both_spins,
    printed=[Printed("relation", X_1_0(0, r_s), X_1_0(1, 2 * sqrt(2) * r_s) / sqrt(2))],
)
def polarization(d: Derivation) -> None:
    constants, integral = d.use(scaled_energy.exchange), d.use(exchange)["integral"]
    stretch = Symbol("s", positive=True)
    unpolarized, polarized = (
        integral.subs({G_p: constants[spin], beta: radius ** Rational(1, 3)})
        for spin, radius in (("unpolarized", r_s), ("polarized", stretch * r_s))
    )
    (first,), (second,) = (each.atoms(Y_1) for each in (unpolarized, polarized))
    (matched,) = solve(first.args[0] - second.args[0], stretch)
    one, other = (bare(x.subs(stretch, matched)) for x in (unpolarized, polarized))
    ratio = (one / other).simplify()
    d.require(
        r"The spin enters only through $G_p\beta$ in the kernel. Choose the polarized gas's $r_s$ "
        "so that the two kernels agree; the integrands then differ by a constant factor:",
        ratio.is_number,
    )
    d.result("relation", X_1_0(0, r_s), ratio * X_1_0(1, matched * r_s))


def formulas() -> list[Formula]:
    """The auxiliary functions, their integrals and the cutoff's parameter."""
    doubles = (Target.MPMATH, Target.NUMPY)
    every = (*doubles, Target.C, Target.FORTRAN)
    emitted = []
    for name, source, shares, numbers in (
        ("e_1", first_auxiliary, (), ("B4", "B5")),
        ("e_2", second_auxiliary, (c,), ("B6", "B7")),
    ):
        arguments, found = (beta, tau, *shares, G_p), source.expressions
        doc = f"The auxiliary function of Eq. ({numbers[0]}), for nu > 0."
        emitted.append(
            Formula(f"{name}_integrand", (nu, *arguments), found["integrand"], doc, source, doubles)
        )
        doc = (
            f"The integral {name} of Eq. ({numbers[1]}), for positive arguments; beta = r_s^(1/3)."
        )
        emitted.append(Formula(name, arguments, found[name], doc, source, every))
    rho2 = Symbol("rho2", positive=True)
    doc = "The tau that matches a transform 1 - rho2 nu^2 + ..."
    body = regular.expressions["tau"].subs(RHO2, rho2)
    return [*emitted, Formula("matching_tau", (rho2,), body, doc, regular, doubles)]
