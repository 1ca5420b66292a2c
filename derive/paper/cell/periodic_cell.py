"""Ewald sums for the periodic potential and the Madelung energy, with bounds on their tails."""

from sympy import (
    Abs,
    Expr,
    Function,
    Integer,
    Integral,
    Rational,
    Sum,
    Symbol,
    cos,
    erfc,
    exp,
    expand_trig,
    gamma,
    integrate,
    limit,
    oo,
    pi,
    sqrt,
    symbols,
    uppergamma,
    zeta,
)

from derive.emit.formula import Branch, Formula, Target
from derive.paper.cell.cell_potential import C_v, L, S, z
from derive.paper.cell.coulomb_series import (
    R,
    coulomb_energy,
    coulomb_transform,
    fourier_series,
    h,
    k,
    t,
    v_q2D,
)
from derive.proof import Claim, Derivation, Verdict, claim, equation

eta, q = symbols("eta q", positive=True)
j = Symbol("j", integer=True, positive=True)
M = Symbol("M", integer=True, nonnegative=True)
_HALF = Rational(1, 2)


@claim(
    "ewald-sum",
    "The periodic potential as an Ewald sum",
    equations=["10", "14"],
    domain=r"any splitting parameter $\eta > 0$; $R$ off the lattice; $e = 1$",
)
def ewald(d: Derivation) -> None:
    coulomb = d.use(coulomb_transform)
    d.use(fourier_series)
    narrow = integrate(coulomb["gaussian"], (t, eta, oo)).rewrite(erfc).simplify()
    image = d.result(
        "image",
        Function("f")(R),
        narrow,
        r"The Fourier series is of no use near $z = 0$. Split the Gaussians at $t = \eta$. The "
        "narrow ones are summed over the images as they stand; one at the distance $R$ gives",
    )
    wave = d.result(
        "wave",
        Function("B")(k, h),
        coulomb["primitive"].subs(t, eta) / S,
        r"The wide ones are summed as plane waves with $k \neq 0$, of amplitude",
    )
    flat = coulomb["in_plane"].subs(k, 0) / S
    mean = 2 * (sqrt(pi) * exp(-((eta * h) ** 2)) / eta - pi * h * erfc(eta * h)) / S
    d.result(
        "mean",
        Function("B_0")(h),
        mean,
        "The periodic potential has no mean, so that of the narrow Gaussians is subtracted:",
    )
    d.prove(
        r"This vanishes as $\eta$ grows, and has the derivative that the integral requires.",
        limit(mean, eta, oo),
        mean.diff(eta) + flat.subs(t, eta),
        show=(equation(Function("B_0")(h), Integral(flat, (t, eta, oo))),),
    )
    own = d.result(
        "own",
        Symbol("f_0"),
        limit(image - 1 / R, R, 0),
        "Term by term, Eq.~(10) is Eq.~(8) at $R = 0$ without the electron's own $1/R$. The "
        "Madelung energy is thus the same Ewald sum at the origin, with the image at $R = 0$ "
        "replaced by",
    )
    d.prove(
        r"It is the remainder of a Gaussian at the origin, whose weight is constant in $t$.",
        own + integrate(coulomb["gaussian"].subs(R, 0), (t, 0, eta)),
    )
    d.result("wave_in_plane", Function("B")(k, 0), wave.subs(h, 0), "In the plane,")

    a, b = symbols("a b", real=True)
    product = 4 * cos((a + b) / 2) * cos((a - b) / 2)
    d.prove(
        "Far from the plane the four longest waves dominate. With $a$ and $b$ their phases along "
        "the two axes they add up to a product, which shows where they cancel exactly:",
        expand_trig((2 * cos(a) + 2 * cos(b) - product).subs({a: 2 * a, b: 2 * b})),
        show=(equation(2 * cos(a) + 2 * cos(b), product),),
    )


@claim(
    "ewald-tails",
    "Bounds on the tails of the lattice sums",
    domain=r"$L = 1$, $|x| \le 1/2$, $|y| \le 1/2$; the rings up to $M$ are kept",
)
def tails(d: Derivation) -> None:
    found, s = d.use(ewald), Symbol("s", positive=True)
    envelope = exp(-(q**2))
    d.require(
        r"Shifting the variable in the integral of $\mathrm{erfc}(q)$ and dropping the cross term "
        "of the square shows that it is below a Gaussian:",
        integrate(2 / sqrt(pi) * exp(-(q**2) - s**2), (s, 0, oo)) == envelope
        and ((q + s) ** 2 - q**2 - s**2).expand().is_positive,
        show=(erfc(q) < envelope,),
    )
    d.require(
        "A wave is largest in the plane, since each of its Gaussians is.",
        d.use(coulomb_transform)["in_plane"].diff(h).is_negative,
    )
    ring = ((2 * j + 1) ** 2 - (2 * j - 1) ** 2).expand()
    nearest, longest = {R: j - _HALF}, {k: 2 * pi * j, S: 1}
    terms = {
        "images": (found["image"].subs(nearest), "an image in it is at least $j - 1/2$ away"),
        "waves": (found["wave_in_plane"].subs(longest), r"an Ewald wave has $k \ge 2\pi j$"),
        "series": (d.use(fourier_series)["wave"].subs(longest), "so has a wave of Eq.~(14)"),
    }
    step = Symbol("n", integer=True, nonnegative=True)
    for name, (term, reason) in terms.items():
        bound = (ring * term).replace(erfc, lambda argument: envelope.subs(q, argument))
        (decay,) = bound.atoms(exp)
        factor = (bound / decay).simplify()
        ratio = (decay.subs(j, 2).args[0] - decay.subs(j, 1).args[0]).expand()
        slack = decay.args[0] + ratio - decay.args[0].subs(j, j + 1)
        largest = factor.subs(j, 1)
        d.require(
            f"The $j$-th square ring holds $8j$ terms, and {reason}. Its sum is below $T_j$, and "
            "from ring to ring this bound falls at least as fast as at the start,",
            all(
                margin.subs(j, step + 1).factor().is_nonnegative
                for margin in (slack, largest - factor, -ratio)
            ),
            show=(equation(Symbol("T_j"), largest * decay),),
        )
        d.result(
            name,
            Symbol("T"),
            largest * decay.subs(j, M + 1) / (1 - exp(ratio)),
            "so a geometric series bounds all rings past $M$ by",
        )


@claim(
    "madelung-constant",
    "The Madelung constant of the square lattice",
    equations=["10"],
    domain=r"a square cell of side $L$; $e = 1$",
    verdict=Verdict.CHECKED,
)
def madelung(d: Derivation) -> None:
    found, (n, s) = d.use(ewald), symbols("n s", positive=True)
    balanced = {eta: sqrt(pi) / L, S: L**2, h: 0}
    image = found["image"].subs(R, L * sqrt(n)).subs(balanced)
    wave = found["wave"].subs(k, 2 * pi * sqrt(n) / L).subs(balanced)
    constant = (found["own"] - found["mean"]).subs(balanced)
    d.prove(
        r"For $\eta = \sqrt\pi/L$ an image and a wave with the same two indices are equal. With "
        "$n$ the sum of the squared indices, each is",
        image - wave,
        show=(equation(Function("f")(n), image),),
    )
    count = Function("r_2")
    d.result(
        "series",
        C_v,
        constant + Sum(count(n) * (image + wave), (n, 1, oo)),
        "and if $r_2(n)$ lattice points have that sum,",
    )
    incomplete = uppergamma(s, pi * n) / (pi * n) ** s
    scale = pi**s / gamma(s)
    d.prove(
        "Riemann's continuation of the sum of $r_2(n)/n^s$ consists of incomplete gamma functions "
        "at $s$ and $1 - s$, and two poles. At $s = 1/2$ it is $L$ times this series, term by "
        "term.",
        (scale * (incomplete + incomplete.subs(s, 1 - s))).subs(s, _HALF) - L * (image + wave),
        (scale * (1 / (s - 1) - 1 / s)).subs(s, _HALF) - L * constant,
    )
    closed = 4 * zeta(_HALF) * Function("beta")(_HALF) / L
    d.result(
        "closed",
        C_v,
        closed,
        "By Jacobi's two-square theorem that sum is four times the product of Riemann's zeta "
        "function and Dirichlet's beta function. We quote the theorem and do not prove it:",
    )
    beta = (zeta(_HALF, Rational(1, 4)) - zeta(_HALF, Rational(3, 4))) / 2
    indices = range(-6, 7)
    points = [Integer(a * a + b * b) for a in indices for b in indices if a or b]
    summed = (constant + sum((image + wave).subs(n, point) for point in points)).subs(L, 1)
    d.confirm(
        "We hold this against the Ewald sum over six rings.",
        summed,
        closed.subs({L: 1, Function("beta")(_HALF): beta}),
        50,
        essential=True,
    )
    d.result("value", C_v * L, summed.evalf(40).evalf(20), "Numerically,")


def formulas() -> list[Formula]:
    """The terms of the two sums for a cell of side 1, and the bounds on their tails."""
    found, bounds, periodic = ewald.expressions, tails.expressions, Symbol("periodic")
    pair = coulomb_energy.expressions["pair"].subs({v_q2D(R): periodic, Abs(z): h})
    # SymPy writes erfc(a) as 2 - erfc(-a) for this argument, which would cancel for large a.
    behind, argument = Symbol("behind"), k / (2 * eta) - eta * h
    wave = found["wave"].subs(S, 1).subs(erfc(-argument), 2 - erfc(behind))
    rows: list[tuple[str, tuple[Symbol, ...], Expr, str, Claim]] = [
        ("image", (R, eta), found["image"], "An image at the distance R > 0.", ewald),
        ("own_image", (eta,), found["own"], "The image at R = 0, less 1/R, for Eq. (10).", ewald),
        ("mean", (h, eta), found["mean"], "The images' mean at the height h = |z|.", ewald),
        (
            "series_wave",
            (k, h),
            fourier_series.expressions["wave"],
            "A wave's amplitude in Eq. (14); k > 0, h = |z|.",
            fourier_series,
        ),
        ("pair", (periodic, h), pair, "The bracket of Eq. (13); h = |z|.", coulomb_energy),
        ("image_tail", (M, eta), bounds["images"], "A bound on the images past ring M.", tails),
        ("wave_tail", (M, eta), bounds["waves"], "A bound on the Ewald waves past ring M.", tails),
        ("series_tail", (M, h), bounds["series"], "A bound on Eq. (14) past ring M; h > 0.", tails),
    ]
    bodies = [
        (
            "wave",
            (k, h, eta),
            Branch(wave, ((behind, argument),)),
            "An Ewald wave; k > 0, h = |z|.",
            ewald,
        ),
        *(
            (name, names, Branch(body.subs(S, 1)), doc, source)
            for name, names, body, doc, source in rows
        ),
    ]
    return [
        Formula(name, arguments, body, f"{doc} Units: L = e = 1.", source, (Target.ARB,))
        for name, arguments, body, doc, source in bodies
    ]
