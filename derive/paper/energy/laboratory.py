"""Laboratory units, for electrons of an effective mass in a dielectric."""

from sympy import Expr, Rational, Symbol, pi, solve, sqrt, symbols

from derive.emit.formula import Formula, Target
from derive.paper.energy import layer_energy
from derive.proof import Derivation, claim, equation
from derive.symbols import r_s

mu, epsilon, sigma_0, a_B, E_h = symbols("mu epsilon sigma_0 a_B E_h", positive=True)
length, energy = symbols("a_eff E_eff", positive=True)
rho, v = symbols("rho v", real=True)


@claim(
    "laboratory-units",
    "A doped layer in a semiconductor",
    domain=r"one isotropic valley of mass $\mu$ electron masses; relative permittivity $\epsilon$",
)
def units(d: Derivation) -> None:
    hbar, m_e, e = symbols("hbar m_e e", positive=True)

    def natural(mass: Expr, coupling: Expr) -> dict[Symbol, Expr]:
        terms = (hbar**2 / (mass * length**2), coupling / length)
        (found,) = solve([term - energy for term in terms], [length, energy], dict=True)
        return dict(found)

    vacuum, medium = natural(m_e, e**2), natural(mu * m_e, e**2 / epsilon)
    ratios = {unit: medium[unit] / vacuum[unit] for unit in (length, energy)}
    d.require(
        "The model describes a sheet of donors in a semiconductor, once the mass is scaled by "
        r"$\mu$ and the interaction screened by $\epsilon$. In the units of length and energy that "
        "make both coefficients of the Hamiltonian one, every result carries over. Their ratios "
        "to the Bohr radius and the Hartree depend on the material alone:",
        all(ratio.free_symbols == {mu, epsilon} for ratio in ratios.values()),
        show=tuple(equation(unit, medium[unit]) for unit in ratios),
    )
    d.result("length", length, a_B * ratios[length])
    d.result("energy", energy, E_h * ratios[energy])
    (radius,) = solve(pi * (r_s * length) ** 2 * sigma_0 - 1, r_s)
    d.prove(
        "Each electron has a disc of $r_s$ such lengths,", radius * length * sqrt(pi * sigma_0) - 1
    )
    d.result("r_s", r_s, radius)

    confinement = d.use(layer_energy.confinement)
    stretch = confinement["stretch"] / length
    density = d.result(
        "density",
        Symbol("n"),
        sigma_0 * rho * stretch,
        r"The scaled density $\rho$ stands for this many electrons in a unit of volume:",
    )
    potential = d.result(
        "potential",
        Symbol("V"),
        energy * v * confinement["stretch"] ** 2 * Rational(1, 2),
        "In Eq.~(25) the potential stands beside a bare second derivative, so its unit is that of "
        "the kinetic energy. An electron's electrostatic energy is",
    )
    curvature = potential.subs(v, -rho) * stretch**2
    d.prove(
        "With these units, Eq.~(21) is Gauss's law in the material.",
        (curvature + 4 * pi * energy * length * density).subs(r_s, radius),
    )


def formulas() -> list[Formula]:
    """Each is a product of powers, in whatever units its arguments have."""
    rows: list[tuple[str, str, tuple[Symbol, ...], str]] = [
        ("effective_bohr", "length", (mu, epsilon, a_B), "The unit of length in the material."),
        ("effective_hartree", "energy", (mu, epsilon, E_h), "The unit of energy in the material."),
        ("density_parameter", "r_s", (sigma_0, length), "r_s at the sheet density σ₀."),
        ("volume_density", "density", (rho, sigma_0, r_s, length), "Electrons per volume."),
        ("potential_energy", "potential", (v, r_s, energy), "The energy that v stands for."),
    ]
    return [
        Formula(name, arguments, units.expressions[result], doc, units, (Target.MPMATH,))
        for name, result, arguments, doc in rows
    ]
