"""The exchange term and the total energy of two modes (Sec. V B and V C)."""

from sympy import (
    Abs,
    Add,
    Expr,
    Function,
    I,
    Integral,
    Rational,
    Sum,
    Symbol,
    cos,
    exp,
    integrate,
    limit,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from derive.paper.energy import scaled_energy
from derive.paper.energy.fermi_discs import a, m
from derive.paper.energy.fermi_discs import c as shares
from derive.paper.energy.layer_energy import Ecal
from derive.paper.energy.scaled_energy import WAVES, Xcal, b, nu, rho_ab
from derive.paper.kernel import kernel, kernel_limits
from derive.proof import Derivation, Printed, claim, equation
from derive.symbols import Y_1, Y_2, G_p, K_p, Y, c, c_a, c_b, r_s, u
from derive.symbols import nu as x  # the positive wave number of the kernel's formulas

rho_00, rho_01, rho_11 = (Function(f"rhotilde_{pair}") for pair in ("00", "01", "11"))
_TWO = {shares[0]: 1 - c, shares[1]: c}
_BETA = r_s ** Rational(1, 3)
_ON_HARTREE = (Function("Ecal_2__0")(c), Function("Xcal_2__0")(c, r_s))
_MINIMISED = (Function("Ecal_2")(c, r_s), Function("Xcal_2")(c, r_s))


@claim(
    "two-mode-exchange",
    "The exchange term of two modes",
    equations=["53"],
    domain=r"$0 < c < 1$, any two real modes",
    printed=[
        Printed(
            "exchange",
            -_BETA
            / (4 * pi)
            * Integral(
                Abs(rho_00(nu)) ** 2 * (1 - c) * Y_1(_BETA * G_p / sqrt(1 - c) * nu)
                + Abs(rho_11(nu)) ** 2 * c * Y_1(_BETA * G_p / sqrt(c) * nu)
                + 2 * Abs(rho_01(nu)) ** 2 * Y_2(c, _BETA * G_p * nu),
                WAVES,
            ),
        )
    ],
)
def exchange(d: Derivation) -> None:
    general = d.use(scaled_energy.exchange)["functional"]
    weight, integral = general.function.as_independent(Integral, as_Add=False)
    transforms = {(0, 0): rho_00, (0, 1): rho_01, (1, 0): rho_01, (1, 1): rho_11}
    terms = [
        integral.function.subs({rho_ab(nu): transform(nu), a: first, b: second}).subs(_TWO)
        for (first, second), transform in transforms.items()
    ]
    d.say(
        r"For two modes Eq.~(23) has four terms. The modes are real, so $\tilde\rho_{10}$ equals "
        r"$\tilde\rho_{01}$. Each term has the kernel at one of these pairs of concentrations:",
        *(term.atoms(Y).pop() for term in terms),
    )
    closed = kernel.explicit(d)
    d.use(kernel.one_mode)
    d.use(kernel.two_modes)

    def at(*arguments: Expr) -> Expr:
        return closed.subs(dict(zip((c_a, c_b, x), arguments, strict=True)), simultaneous=True)

    def reduced(first: Expr, second: Expr, argument: Expr) -> Expr:
        return first * Y_1(argument / sqrt(first)) if first == second else Y_2(c, argument)

    def written_out(form: Expr) -> Expr:
        within = form.replace(Y_1, lambda y: at(1, 1, y))
        return within.replace(Y_2, lambda share, y: at(1 - share, share, y))

    pairs = ((c_a, c_a, x), (1 - c, c, x), (c, 1 - c, x))
    d.prove(
        r"Within a mode the kernel scales to $\tilde Y_1$. Between the modes it is symmetric, and "
        r"both terms give $\tilde Y_2$:",
        *(at(*pair) - written_out(reduced(*pair)) for pair in pairs),
        show=tuple(equation(Y(*pair), reduced(*pair)) for pair in pairs),
    )
    integrand = Add(*terms).replace(Y, reduced)
    d.result("exchange", Symbol("Xcal_2"), weight * Integral(integrand, WAVES), "Their sum is")


@claim(
    "two-mode-cancellation",
    "The overlap of the modes cancels the singularity of the kernel",
    domain=r"$0 < c < 1$; an even and an odd mode that decay exponentially",
)
def cancellation(d: Derivation) -> None:
    product, dipole = Function("rho_01")(u), Symbol("mu", positive=True)
    folded = product * exp(-I * x * u) - product * exp(I * x * u)
    sine = -2 * I * product * sin(x * u)
    d.prove(
        "The product of an even and an odd mode is odd, so the two half-lines combine to a sine "
        "transform:",
        (folded - sine).rewrite(cos).expand(),
        show=(equation(rho_01(x), Integral(sine, (u, 0, oo))),),
    )
    d.prove(
        r"The functions $y \pm \sin y$ start at zero and their slopes are squares, so "
        r"$|\sin y| \leq y$. Hence $|\tilde\rho_{01}| \leq \mu\nu$, with the finite constant",
        (x - sin(x)).diff(x) - 2 * sin(x / 2) ** 2,
        (x + sin(x)).diff(x) - 2 * cos(x / 2) ** 2,
        show=(equation(dipole, 2 * Integral(u * Abs(product), (u, 0, oo))),),
    )
    limits, constant = d.use(kernel_limits.slope), Symbol("C", real=True)
    bound = (dipole * x) ** 2 * (constant - 4 * c_b * log(x))
    d.require(
        r"With $c_b$ the smaller concentration, $\tilde Y_2 + 4 c_b \ln\nu$ has a finite limit at "
        r"$\nu = 0$, also at $c = 1/2$, and so stays below some $C$ near it. The integrand between "
        "the modes is therefore positive and bounded by a function that vanishes there:",
        not any(limits[case].has(x, oo) for case in ("unequal", "equal"))
        and limit(bound, x, 0) == 0,
        show=(Abs(rho_01(x)) ** 2 * Y_2(c, x) <= bound,),
    )
    reach = Symbol("epsilon", positive=True)
    d.result(
        "remainder",
        Integral(bound, (x, 0, reach)),
        integrate(bound, (x, 0, reach)).factor(),
        "It needs no subtraction, since the wave numbers near zero contribute at most",
    )


@claim(
    "two-mode-energy",
    "The total energy of two modes",
    equations=["54", "55"],
    domain=r"$0 \leq c \leq 1$, $r_s > 0$",
    printed=[
        Printed(
            name,
            K_p * ((1 - c) ** 2 + c**2) / r_s**2
            + hartree / r_s ** Rational(4, 3)
            + exchanged / r_s,
        )
        for name, (hartree, exchanged) in (("hartree", _ON_HARTREE), ("minimised", _MINIMISED))
    ],
)
def energy(d: Derivation) -> None:
    total = d.use(scaled_energy.total)["total"].subs(m, 2)
    two = total.replace(Sum, lambda term, over: Sum(term, over).doit().subs(_TWO))
    in_plane = two.subs({Ecal: 0, Xcal: 0})
    d.prove(
        "With two modes the kinetic energy in the plane is least when they share the electrons "
        "equally, which is why the upper mode fills as $r_s$ falls.",
        in_plane - in_plane.subs(c, Rational(1, 2)) - 2 * K_p * (c - Rational(1, 2)) ** 2 / r_s**2,
    )
    d.result(
        "hartree",
        Symbol("E_2__0"),
        two.subs(dict(zip((Ecal, Xcal), _ON_HARTREE, strict=True))),
        r"The Hartree modes depend on $c$ alone, and so does their $\mathcal{E}$. On them Eq.~(19) "
        "reads",
    )
    d.result(
        "minimised",
        Symbol("E_2"),
        two.subs(dict(zip((Ecal, Xcal), _MINIMISED, strict=True))),
        "The modes that minimise the whole energy depend on $r_s$ too:",
    )
