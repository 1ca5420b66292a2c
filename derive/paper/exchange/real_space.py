"""The exchange term in real space, where it has no singularity."""

import mpmath
from sympy import (
    Abs,
    Add,
    Expr,
    Float,
    Function,
    I,
    Integer,
    Integral,
    Matrix,
    Max,
    N,
    Rational,
    Symbol,
    atan2,
    cos,
    exp,
    expand,
    expand_trig,
    integrate,
    lambdify,
    limit,
    oo,
    pi,
    sin,
    solve,
    sqrt,
    symbols,
    trigsimp,
)

from derive.emit.formula import Branch, Formula, Target
from derive.paper.kernel import kernel
from derive.proof import Claim, Derivation, claim, equation
from derive.symbols import Y, c_a, c_b, nu, u

q, g, h, kappa, k_a, k_b = symbols("q g h kappa k_a k_b", positive=True)
theta_a, theta_b, phi = symbols("theta_a theta_b phi", positive=True)
A, W = Function("A"), Function("W_ab")

_RADII = {k_a: sqrt(c_a), k_b: sqrt(c_b)}


@claim(
    "disc-overlap",
    "The overlap of two Fermi discs",
    domain=r"$c_a > 0$, $c_b > 0$, $q > 0$",
)
def overlap(d: Derivation) -> None:
    x, height_squared = symbols("x eta", real=True)
    circles = [x**2 + height_squared - c_a, (q - x) ** 2 + height_squared - c_b]
    ((foot, height_squared),) = solve(circles, [x, height_squared])
    factored = height_squared.subs({c_a: k_a**2, c_b: k_b**2}).factor()
    d.result(
        "height_squared",
        h**2,
        factored,
        "Take two discs of radii $k_a$ and $k_b$, the square roots of the concentrations, with "
        "centres a distance $q$ apart. Their rims cross at a height $h$ above the line of centres,",
    )
    near, far = sorted(
        (root for root in solve(factored, q) if root.subs({k_a: 2, k_b: 1}) > 0),
        key=lambda root: root.subs({k_a: 2, k_b: 1}),
    )
    d.result("near", Symbol("q_min"), Abs(near), "as long as $q$ lies between")
    d.result("far", Symbol("q_max"), far)
    angles = {
        theta: d.result(name, theta, atan2(h, side.together()), text)
        for name, theta, side, text in (
            ("theta_a", theta_a, foot, "Each centre sees half of the common chord under the angle"),
            ("theta_b", theta_b, q - foot, ""),
        )
    }
    strip = -2 * k_a * sin(phi) * (k_a * cos(phi)).diff(phi)
    segment = expand_trig(integrate(strip, (phi, 0, theta_a))).expand()
    d.say(
        "The chord cuts a segment from each disc, whose area is a sum of strips:",
        equation(Integral(strip, (phi, 0, theta_a)), segment),
    )
    segments = (
        segment.subs({sin(theta_a): h / k_a, cos(theta_a): side / k_a}).subs(
            {theta_a: theta, k_a: sqrt(share)}
        )
        for theta, side, share in ((theta_a, foot, c_a), (theta_b, q - foot, c_b))
    )
    area = d.result("area", A(q), expand(sum(segments)), "The two segments make up the overlap,")
    explicit = area.subs(angles).subs(h, sqrt(height_squared))
    slope = d.result(
        "slope",
        Function("A")(q, c_a).diff(c_a),
        theta_a,
        "A growing disc adds a thin arc to it, so that the slope is the angle itself:",
    )
    d.prove(
        "Differentiating the overlap bears this out.",
        explicit.diff(c_a) - slope.subs(angles).subs(h, sqrt(height_squared)),
    )
    inside, apart = (
        area.subs(angles).subs({h: 0, c_a: k_a**2, c_b: k_b**2}).subs(k_a, k_b + gap + kappa)
        for gap in (q, 0)
    )
    d.prove(
        "With $h = 0$ the same expression holds where the rims do not cross. It is the area of the "
        "smaller disc at short distances, and zero at long ones.",
        inside.replace(atan2, _flat_angle) - pi * k_b**2,
        apart.subs(q, 2 * k_b + kappa + g).replace(atan2, _flat_angle),
    )


def _flat_angle(height: Expr, side: Expr) -> Expr:
    """atan2, with its side in a form whose sign SymPy can see."""
    return atan2(height, side.factor())


def _area(first: Expr, second: Expr) -> tuple[Expr, Expr, Expr]:
    """The overlap where the rims cross, and the ends of that range."""
    found = overlap.expressions
    area = found["area"].subs({theta_a: found["theta_a"], theta_b: found["theta_b"]})
    parts = (
        area.subs(h, sqrt(Abs(found["height_squared"], evaluate=False))),
        found["near"],
        found["far"],
    )
    area, near, far = (part.subs(_RADII).subs({c_a: first, c_b: second}) for part in parts)
    return area, near, far


def _quadrature(integrand: Expr, low: Expr, high: Expr) -> Expr:
    """An integral over q to 20 digits, in a private context."""
    context = mpmath.MPContext()
    context.dps = 25
    names = {name: getattr(context, name) for name in ("mpf", "sqrt", "atan2", "pi")}
    function = lambdify(q, integrand, [names, "mpmath"])
    ends = [context.mpf(str(N(end, 30))) for end in (low, high)]
    return Float(str(context.quad(function, ends)), 25)


@claim(
    "kernel-real-space",
    "The exchange kernel in real space",
    domain=r"$c_a > 0$, $c_b > 0$, $g > 0$, any $u$",
)
def real_space(d: Derivation) -> None:
    d.use(overlap)
    first = Matrix(symbols("k_x k_y", real=True))
    second = first - q * Matrix([cos(phi), sin(phi)])
    measure = trigsimp(Matrix([first, second]).jacobian([*first, q, phi]).det())
    distance = trigsimp((first - second).dot(first - second))
    d.require(
        "Replace one wave vector of Eq.~(A1) by its difference from the other, of length $q$. The "
        "integrand and the Jacobian then depend on $q$ alone.",
        (distance * measure).free_symbols == {q},
    )
    rings = integrate(2 / pi**2 * measure * A(q) / (distance + nu**2), (phi, 0, 2 * pi))
    d.result(
        "rings",
        Y(c_a, c_b, nu),
        Integral(rings, (q, 0, oo)),
        "The pairs with a given difference fill the overlap $A$ of the two discs, so",
    )
    point = {c_a: Rational(4, 5), c_b: Rational(1, 5), nu: Rational(1, 3)}
    area, near, far = _area(point[c_a], point[c_b])
    pieces = ((pi * point[c_b], 0, near), (area, near, far))
    d.confirm(
        r"Quadrature at $c_a = 4/5$, $c_b = 1/5$, $\nu = 1/3$ gives the closed form of Eq.~(A2).",
        sum(_quadrature(rings.subs(A(q), part).subs(point), *ends) for part, *ends in pieces),
        kernel.explicit(d).subs(point),
        18,
    )

    real = Symbol("nu", real=True)
    halves = [exp((-kappa + side * I * real) * u) for side in (1, -1)]
    primitives = [half / (half.diff(u) / half).simplify() for half in halves]
    transform = (-Add(*primitives).subs(u, 0)).together().expand().factor()
    d.prove(
        "Each ring contributes a Lorentzian, which is the Fourier transform of an exponential. "
        "The antiderivatives on both half-lines vanish far out and leave",
        *(primitive.diff(u) - half for primitive, half in zip(primitives, halves, strict=True)),
        *(limit(Abs(half), u, oo) for half in halves),
        show=(equation(Integral(sum(halves), (u, 0, oo)), transform),),
    )
    scaled = rings.subs(nu, g * real).subs(q, g * kappa) * (g * kappa).diff(kappa)
    weight = (integrate(transform, (real, -oo, oo)) * scaled / transform).factor()
    d.require(
        r"Let $g$ be the factor of $\nu$ in the kernel of Eq.~(23), and measure $q$ in units of it "
        r"as a decay rate $\kappa$. The ratio of the two Lorentzians is then free of $\nu$, and "
        "Fourier inversion turns the kernel into a sum of exponentials of positive weight:",
        not weight.has(real),
    )
    d.say("", equation(W(u), Integral(Y(c_a, c_b, g * real) * exp(I * real * u), (real, -oo, oo))))
    signed = Symbol("u", real=True)
    found = d.result(
        "kernel", W(signed), Integral(weight * exp(-kappa * Abs(signed)), (kappa, 0, oo))
    )
    d.prove(
        r"At $u = 0$, integrating each ring over $\nu$ directly gives the same.",
        found.function.subs(signed, 0) - integrate(scaled, (real, -oo, oo)),
    )
    d.say(
        "The weight ends where the discs part, so $W_{ab}$ is finite everywhere, with a kink at "
        "$u = 0$. The integrals over wave numbers in Eq.~(23) and (26) become convolutions of the "
        "pair density with it, and nothing has to be subtracted."
    )


def formulas() -> list[Formula]:
    """The weight of each exponential in W_ab, its slope and its support."""
    found = overlap.expressions
    weight = real_space.expressions["kernel"].function.replace(exp, lambda _: Integer(1))
    where = (
        *_RADII.items(),
        (q, g * kappa),
        (h, sqrt(Max(0, found["height_squared"]))),
        (theta_a, found["theta_a"]),
    )
    area = Branch(weight.subs(A(g * kappa), found["area"]), (*where, (theta_b, found["theta_b"])))
    slope = Branch(weight.subs(A(g * kappa), found["slope"]), where)
    rate, shares = (kappa, c_a, c_b, g), (c_a, c_b, g)
    rows: list[tuple[str, tuple[Symbol, ...], Expr | Branch, str, Claim]] = [
        (
            "decay_weight",
            rate,
            area,
            "The weight of exp(-κ|u|) in the real-space kernel W_ab(u), for κ > 0.",
            real_space,
        ),
        ("decay_weight_slope", rate, slope, "The derivative of that weight by c_a.", real_space),
        (
            "plateau_rate",
            shares,
            found["near"].subs(_RADII) / g,
            "The decay rate κ up to which the weight is constant.",
            overlap,
        ),
        (
            "fastest_rate",
            shares,
            found["far"].subs(_RADII) / g,
            "The decay rate κ beyond which the weight is zero.",
            overlap,
        ),
    ]
    return [Formula(*row, (Target.NUMPY,)) for row in rows]
