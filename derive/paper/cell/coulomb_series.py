"""The periodic Coulomb potential as a Fourier series, Eq. (13)-(14)."""

from sympy import (
    Abs,
    Function,
    I,
    Integral,
    Sum,
    Symbol,
    cos,
    erfc,
    exp,
    integrate,
    limit,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
)

from derive.paper.cell.cell_potential import (
    ELECTRONS,
    RISE,
    SEPARATION,
    C_v,
    L,
    N,
    S,
    e,
    heights,
    over_pairs,
    regrouping,
    sheet,
    sigma_0,
    v_1,
    v_hat,
    x,
    z,
)
from derive.proof import Derivation, Printed, claim, equation

k, t, h, R = symbols("k t h R", positive=True)
k_x, k_y, k_z = symbols("k_x k_y k_z", real=True)
v_q2D = Function("v__q2D")


@claim(
    "coulomb-transform",
    "The Fourier transform of the Coulomb interaction",
    domain=r"a wave vector of length $k > 0$ in the plane; $e = 1$",
)
def coulomb_transform(d: Derivation) -> None:
    gaussian = 2 / sqrt(pi) * exp(-(t**2) * R**2)
    d.prove(
        "The Coulomb interaction is a superposition of Gaussians,",
        integrate(gaussian, (t, 0, oo)) - 1 / R,
        show=(equation(1 / R, Integral(gaussian, (t, 0, oo))),),
    )
    d.result("gaussian", Function("g")(t), gaussian, "each of which we call")
    along = integrate(exp(-(t**2) * x**2) * cos(k * x), (x, -oo, oo)).simplify()
    in_plane = d.result(
        "in_plane",
        Function("gtilde")(t),
        (gaussian.subs(R, h) * along * along.subs(k, 0)).powsimp(),
        "A Gaussian factorises. At the height $h = |z|$ its transform over the plane is",
    )
    primitive = pi / k * sum(exp(s * k * h) * erfc(k / (2 * t) + s * t * h) for s in (1, -1))
    d.result("primitive", Function("G")(t), primitive, "The function")
    # The arguments of erfc are continuous in t, so their limits may be taken one by one.
    start, end = (
        primitive.replace(erfc, lambda argument, end=end: erfc(limit(argument, t, end)))
        for end in (0, oo)
    )
    d.prove(
        "differentiates to this and vanishes at $t = 0$.",
        (primitive.diff(t) / in_plane).expand() - 1,
        start,
    )
    wave = d.result(
        "wave",
        Function("vtilde")(k, h),
        end,
        "Its value at infinity is the transform of the interaction over the plane,",
    )
    across = 2 * integrate(wave * cos(k_z * h), (h, 0, oo), conds="none")
    d.result(
        "transform",
        Function("vtilde")(k, k_z),
        across.simplify(),
        "and one more integration, across the plane, gives",
    )


@claim(
    "periodic-transform",
    "The Fourier series of the periodic potential",
    equations=["8", "14"],
    domain=r"the Coulomb interaction, and the cell centred on the origin",
    printed=[
        Printed("transform", 4 * pi * e**2 / (k_x**2 + k_y**2 + k_z**2)),
        Printed(
            "amplitude",
            Integral(4 * pi / (k**2 + k_z**2) * exp(I * k_z * z) / (2 * pi), (k_z, -oo, oo)) / S,
        ),
    ],
)
def fourier_series(d: Derivation) -> None:
    coulomb, angle = d.use(coulomb_transform), Symbol("theta", real=True)
    edge = (integrate(exp(I * k * x), (x, -L / 2, L / 2)) / L).rewrite(sin).simplify()
    form = edge.subs(k, k_x) * edge.subs(k, k_y)
    d.say(
        "Eq.~(8) sums one integrable function over the lattice: $v$ less its average over a cell. "
        "The Fourier coefficients of such a sum are the transform of that function, taken on the "
        "reciprocal lattice. Averaging over the cell multiplies a transform by",
        equation(Symbol("F"), form),
    )
    index = Symbol("n", integer=True, positive=True)
    d.prove(
        r"This vanishes if either component is a nonzero multiple of $2\pi/L$,",
        *(edge.subs(k, 2 * pi * sign * index / L) for sign in (1, -1)),
    )
    transform = d.result(
        "transform",
        Function("vhattilde")(Symbol("K")),
        e**2 * coulomb["transform"].subs(k, sqrt(k_x**2 + k_y**2)),
        "so that there the periodic potential has the transform of the plain one:",
    )
    near_zero = edge.series(k, 0, 4).removeO()
    removed = 1 - near_zero.subs(k, k * cos(angle)) * near_zero.subs(k, k * sin(angle))
    d.prove(
        "Towards $k = 0$ the factor $1 - F$ vanishes as $k^2$, faster than the transform over the "
        "plane grows. The periodic potential has no mean at any height.",
        limit(removed.expand() * coulomb["wave"], k, 0),
    )
    in_k = transform.subs({k_x: k, k_y: 0}) / e**2
    d.result(
        "amplitude",
        Function("A")(k, z),
        Integral(in_k * exp(I * k_z * z) / (2 * pi * S), (k_z, -oo, oo)),
        r"Hence $v^{q2D}$, which is $\hat v/e^2$, is a sum of the plane waves with $k \neq 0$ that "
        "fit the cell, with the amplitudes",
    )
    d.result(
        "wave",
        Function("A")(k, h),
        coulomb["wave"] / S,
        "This integral undoes the transform across the plane, so",
    )


@claim(
    "coulomb-cell-energy",
    "The Coulomb energy of the cell",
    equations=["13"],
    domain="no two electrons at the same place or at images of it",
    printed=[
        Printed(
            "energy",
            e**2 / 2 * over_pairs(v_q2D(SEPARATION) - 2 * pi * Abs(RISE) / S)
            + 2 * pi * e**2 * sigma_0 * Sum(Abs(heights[ELECTRONS[0]]), ELECTRONS)
            + N * C_v / 2,
        )
    ],
)
def coulomb_energy(d: Derivation) -> None:
    plane, general = d.use(sheet)["v_1"], d.use(regrouping)["energy"]
    d.use(fourier_series)
    energy = general.replace(v_1, lambda height: plane.subs(z, height))
    energy = energy.replace(v_hat, lambda separation: e**2 * v_q2D(separation))
    d.result("energy", Symbol("V_N"), energy, r"With these forms of $\hat v$ and $v_1$, Eq.~(7) is")
    (pairs,) = (term for term in energy.atoms(Sum) if term.has(v_q2D))
    first, second = ELECTRONS[0], pairs.variables[0]
    term = pairs.function.subs({SEPARATION: R, RISE: z}).subs({first: 1, second: 2})
    pair = d.result(
        "pair",
        Function("phi")(R),
        (2 * term / e**2).expand(),
        r"Every pair appears twice. Its potential, in units of $e^2$, is",
    )
    (singles,) = (term for term in energy.atoms(Sum) if not term.has(v_q2D))
    background = d.result(
        "background",
        Function("U")(z),
        singles.function.subs(heights[first], z) / e**2,
        "and that of one electron in the field of the background is",
    )
    d.prove(
        "As neutrality demands, $N$ electrons in the plane cancel this field far from it.",
        background.subs(sigma_0, N / S) + N * pair.subs(v_q2D(R), 0),
    )
