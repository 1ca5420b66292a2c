"""The gradient of the energy and its stationary points, Eq. (24)-(31) and (43)."""

from sympy import (
    Abs,
    DiracDelta,
    Expr,
    Function,
    I,
    IndexedBase,
    Integral,
    Rational,
    Sum,
    Symbol,
    euler_equations,
    exp,
    integrate,
    oo,
    pi,
    solve,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.paper.energy.fermi_discs import MODES, a, c, m, p
from derive.paper.energy.layer_energy import LINE, Ecal, confinement, poisson, psi_a, u, uprime
from derive.paper.energy.scaled_energy import PARTNERS, WAVES, Xcal, b, exchange, nu, rho_ab, total
from derive.paper.kernel import kernel
from derive.proof import Derivation, Printed, bare, claim, equation
from derive.symbols import G_p, K_p, Y, lambda0, psi_0, r_s, rho, v_rho

H_0, psi_b, V_ab, V_00 = (Function(x) for x in ("Hcal_0", "psi_b", "V_ab__exc", "V_00__exc"))
levels = IndexedBase("lambda")
kinetic, field = symbols("T F", positive=True)
_BETA, _FOUR_THIRDS = r_s ** Rational(1, 3), Rational(4, 3)
_MEAN_V = Integral(rho(u) * v_rho(u), LINE)


@claim(
    "energy-gradient",
    "The gradient of the energy",
    equations=["24", "25", "26"],
    domain="real modes that decay; the norms are not held fixed",
    printed=[
        Printed("operator", -psi_a(u).diff(u, 2) + v_rho(u) * psi_a(u)),
        Printed(
            "exchange_potential",
            -_BETA
            / (4 * pi)
            * Integral(rho_ab(nu) * Y(c[a], c[b], _BETA * G_p * nu) * exp(I * nu * u), WAVES),
        ),
        Printed(
            "gradient",
            4 / r_s**_FOUR_THIRDS * c[a] * H_0(psi_a(u))
            + 4 / r_s * Sum(V_ab(u) * psi_b(u), PARTNERS),
        ),
    ],
)
def gradient(d: Derivation) -> None:
    small, change, others = Symbol("epsilon"), Function("eta"), Function("rho_rest")
    mirror = {u: uprime, uprime: u, nu: -nu}

    def slope(integrand: Expr) -> Expr:
        """The weight of η(u) in the variation of a double integral by ψ_a."""
        varied = integrand.replace(psi_a, lambda x: psi_a(x) + small * change(x))
        first = varied.diff(small).subs(small, 0)
        return (first + first.xreplace(mirror)).diff(change(u))

    integrand = bare(d.use(confinement)["explicit"])
    single, double = integrand.as_independent(uprime, as_Add=True)

    def split(term: Expr) -> Expr:
        return term.replace(rho, lambda x: c[a] * psi_a(x) ** 2 + others(x))

    (stationary,) = euler_equations(split(single), psi_a(u), u)
    local, cloud = stationary.lhs, slope(split(double))
    d.say(
        r"Vary one mode $\psi_a$, and with it $\rho$. The kinetic term is integrated by parts, and "
        "the double integral, being symmetric, contributes twice. The derivative of "
        r"$\mathcal E$ is",
        equation(
            Symbol("g_E"),
            local
            + Integral(cloud.factor().subs(split(rho(uprime)), rho(uprime)), (uprime, -oo, oo)),
        ),
    )
    weight = -local.expand().coeff(psi_a(u).diff(u, 2))
    potential = split(bare(d.use(poisson)["potential"]))
    multiplier = ((local + cloud) / weight + psi_a(u).diff(u, 2)) / psi_a(u)
    d.prove(
        r"Besides the curvature it holds just the potential of Eq.~(22).", multiplier - potential
    )
    operator = d.result(
        "operator",
        H_0(psi_a(u)),
        -psi_a(u).diff(u, 2) + v_rho(u) * psi_a(u),
        "It is therefore a multiple of",
    )
    d.prove(
        "with nothing left over.", weight * operator.subs(v_rho(u), potential) - (local + cloud)
    )

    term = bare(d.use(exchange)["functional"]).subs(Abs(rho_ab(nu)), 1)
    even = Symbol("w")
    phase = exp(I * nu * (u - uprime))

    def pair(first: Function, second: Function) -> Expr:
        return even * first(u) * second(u) * first(uprime) * second(uprime) * phase

    apart, within = slope(pair(psi_a, psi_b) + pair(psi_b, psi_a)), slope(pair(psi_a, psi_a))
    d.use(kernel.symmetry)
    d.prove(
        r"In the exchange energy write $|\tilde\rho_{ab}|^2$ as a double integral. The kernel is "
        r"symmetric and even in $\nu$, so another mode $b$ enters through two equal terms. The "
        "term $b = a$ appears once, but holds the mode twice as often, and takes the same form.",
        apart.subs(psi_b, psi_a) - within,
    )
    transformed = apart / (psi_a(uprime) * psi_b(uprime) * exp(-I * nu * uprime))
    count, wave = (transformed / psi_b(u)).simplify().as_coeff_Mul()
    d.require(r"The integral over $u'$ is the transform $\tilde\rho_{ab}$.", not wave.has(uprime))
    d.result(
        "exchange_potential",
        V_ab(u),
        Integral(wave.subs(even, term) * rho_ab(nu), WAVES),
        "What multiplies the other mode is, up to a whole number, the exchange potential",
    )
    energy = d.use(total)["total"]
    d.result(
        "gradient",
        Symbol("g_a"),
        energy.diff(Ecal) * weight * H_0(psi_a(u))
        + energy.diff(Xcal) * count * Sum(V_ab(u) * psi_b(u), PARTNERS),
        r"With the powers of $r_s$ of Eq.~(19), the derivative of $E$ by $\psi_a$ is",
    )


@claim(
    "mode-equations",
    "The Hartree equation, and the equation of a single mode",
    equations=["27", "30"],
    domain=r"orthonormal modes; $r_s \to 0$ for Eq.~(27), one mode for Eq.~(30)",
    printed=[
        Printed("hartree", -levels[a] * psi_a(u)),
        Printed("one_mode", H_0(psi_0(u)) + _BETA * V_00(u) * psi_0(u)),
    ],
)
def mode_equations(d: Derivation) -> None:
    found = d.use(gradient)["gradient"]
    weight = found.coeff(H_0(psi_a(u)))
    relative = (bare(found) / weight).expand()
    d.prove(
        r"Against the first term of the gradient, the exchange term vanishes as $r_s \to 0$, "
        r"because $V^{exc}$ stays bounded:",
        relative.subs(r_s, 0) - H_0(psi_a(u)),
        show=(
            equation(
                Symbol("g_a") / weight,
                relative.subs(V_ab(u) * psi_b(u), Sum(V_ab(u) * psi_b(u), PARTNERS)),
            ),
        ),
    )
    element, multiplier = symbols("H_ab Lambda_ab")
    conditions = [c[a] * element - multiplier, c[b] * element - multiplier]
    (solution,) = solve(conditions, [element, multiplier], dict=True)
    d.prove(
        r"At a minimum over orthonormal modes each gradient is a combination of the modes, with a "
        r"symmetric matrix $\Lambda$ of multipliers. $\mathcal H_0$ is symmetric too, so for two "
        "modes of different concentration these conditions leave no element between them. Modes "
        "of equal concentration can be rotated into each other until the same holds.",
        *solution.values(),
        show=tuple(equation(condition + multiplier, multiplier) for condition in conditions),
    )
    (action,) = solve(relative.subs(r_s, 0) + levels[a] * psi_a(u), H_0(psi_a(u)))
    d.result("hartree", H_0(psi_a(u)), action, r"Naming the diagonal multiplier $-\lambda_a$,")
    d.result(
        "one_mode",
        -lambda0 * psi_0(u),
        relative.subs(c[a], 1).subs({psi_a: psi_0, psi_b: psi_0, V_ab: V_00}),
        "A single mode has $c_0 = 1$ and one multiplier, so with exchange it obeys",
    )


@claim(
    "hartree-energy",
    "The Hartree energy from the eigenvalues",
    equations=["29"],
    domain=r"solutions of Eq.~(27); the form with the field holds for any modes of definite parity",
    printed=[Printed("energy", -2 * Sum(c[a] * levels[a], MODES) - v_rho(0) - _MEAN_V)],
)
def hartree_energy(d: Derivation) -> None:
    functional, potential = d.use(confinement)["functional"], d.use(poisson)
    (motion,), (attraction,) = (
        [term for term in functional.args if term.has(mark)] for mark in (Sum, Abs)
    )
    at_plane = potential["potential"].subs(u, 0).xreplace({uprime: u})
    d.prove(
        "At the plane the potential of Eq.~(22) is minus the second term of Eq.~(20),",
        at_plane + attraction,
        show=(equation(v_rho(0), at_plane),),
    )
    functional = functional - attraction - v_rho(0)
    operator = d.use(gradient)["operator"] - d.use(mode_equations)["hartree"]
    (curvature,) = solve(operator, psi_a(u).diff(u, 2))
    weight = (bare(motion).subs(psi_a(u).diff(u, 2), curvature) / (c[a] * psi_a(u) ** 2)).expand()
    by_level, by_place = weight.as_independent(u, as_Add=True)
    d.prove(
        r"Eq.~(27) turns the kinetic integrand into a multiple of $c_a\psi_a^2$. Each mode has "
        r"unit norm, and together they make up $\rho$.",
        weight.diff(psi_a(u)),
        show=(equation(bare(motion), c[a] * psi_a(u) ** 2 * weight),),
    )
    replaced = by_level.coeff(levels[a]) * Sum(c[a] * levels[a], MODES)
    replaced += by_place.coeff(v_rho(u)) * _MEAN_V
    d.result("energy", Symbol("Ecal_m__0"), functional - motion + replaced, "Hence")

    v = v_rho(u)
    (density,) = solve(v.diff(u, 2) - potential["curvature"], rho(u))
    d.prove(
        "Poisson's equation gives a second form, for any modes. The derivative here integrates to "
        r"zero, since $v_\rho$ vanishes at both ends:",
        density * v - (v * DiracDelta(u) + v.diff(u) ** 2 - (v * v.diff(u)).diff(u)),
        show=(
            equation(
                rho(u) * v,
                v * DiracDelta(u) + v.diff(u) ** 2 - (v * v.diff(u)).diff(u, evaluate=False),
            ),
        ),
    )
    in_field = functional.subs(_MEAN_V, integrate(v * DiracDelta(u), LINE) + field)
    d.result(
        "in_field",
        Ecal,
        in_field - motion - motion.as_coeff_Mul()[0] * kinetic,
        r"With $T$ the mean of $-\partial_u^2$ over the electrons, and $F$ the integral of the "
        r"squared slope of $v_\rho$, the energy is a sum of two positive terms:",
    )


@claim(
    "energy-at-minimum",
    "The energy on the Hartree profile and at the full minimum",
    equations=["28", "31", "43"],
    domain="fixed concentrations",
    printed=[
        Printed(
            "hartree",
            K_p / r_s**2 * Sum(c[a] ** 2, MODES)
            + Symbol("Ecal_m__0") / r_s**_FOUR_THIRDS
            + Symbol("Xcal_m__0") / r_s,
        ),
        Printed(
            "one_mode",
            K_p / r_s**2 + Symbol("Ecal_1") / r_s**_FOUR_THIRDS + Symbol("Xcal_1") / r_s,
        ),
    ],
)
def at_minimum(d: Derivation) -> None:
    energy = d.use(total)["total"]
    d.result(
        "hartree",
        Symbol("E_m__0"),
        energy.subs({Ecal: Symbol("Ecal_m__0"), Xcal: Symbol("Xcal_m__0")}),
        "On the solutions of Eq.~(27) the energy of Eq.~(19) is an upper bound on the minimum,",
    )
    d.require(
        r"in which $\mathcal E_m^0$ depends on neither $r_s$ nor the spin, because Eq.~(20) does "
        "not.",
        not d.use(confinement)["explicit"].has(r_s, K_p, G_p, p),
    )
    single = energy.subs(m, 1).doit().subs(c[0], 1)
    d.result(
        "one_mode",
        Symbol("E_1"),
        single.subs({Ecal: Symbol("Ecal_1"), Xcal: Symbol("Xcal_1")}),
        "For one mode that solves Eq.~(30), both terms take their dependence on $r_s$ and the "
        "spin from the mode:",
    )


def formulas() -> list[Formula]:
    """The energy of confinement from the field, and Eq. (24)."""
    c_a, action, exchanged = symbols("c_a hartree_action exchange_action")
    found = gradient.expressions["gradient"].replace(Sum, lambda *_: exchanged)
    return [
        Formula(
            "confinement_energy",
            (kinetic, field),
            hartree_energy.expressions["in_field"],
            "Eq. (20), from T = Σ c_a ∫ ψ_a'² du and F = ∫ v'² du.",
            hartree_energy,
            (Target.NUMPY,),
        ),
        Formula(
            "energy_gradient",
            (c_a, action, exchanged, r_s),
            found.subs({H_0(psi_a(u)): action, c[a]: c_a}),
            "dE/dψ_a of Eq. (24), in Hartree, from H_0 ψ_a and Σ_b V_ab ψ_b.",
            gradient,
            (Target.NUMPY,),
        ),
    ]
