"""Laboratory units, for electrons of an effective mass in a dielectric."""

from sympy import Expr, Symbol, pi, solve, symbols

from derive.emit.formula import Formula, Target
from derive.paper.energy import layer_energy
from derive.proof import Derivation, Domain, above, anywhere, claim, equation
from derive.symbols import r_s
from derive.witnesses import laboratory as witnesses

mu, epsilon, sigma_0, a_B, E_h = symbols("mu epsilon sigma_0 a_B E_h", positive=True)
length, energy = symbols("a_eff E_eff", positive=True)
rho, v = symbols("rho v", real=True)


@claim(
    "laboratory-units",
    "A doped layer in a semiconductor",
    domain=Domain(
        *map(above, (mu, epsilon, sigma_0, rho)),
        anywhere(v),
        where=r"one isotropic valley of mass $\mu$ electron masses; relative permittivity "
        r"$\epsilon$",
    ),
    witness=witnesses.material,
)
def units(d: Derivation) -> None:
    hbar, m_e, e = symbols("hbar m_e e", positive=True)

    def natural(mass: Expr, coupling: Expr) -> dict[Symbol, Expr]:
        terms = (hbar**2 / (mass * length**2), coupling / length)
        (found,) = solve([term - energy for term in terms], [length, energy], dict=True)
        return dict(found)

    vacuum, medium = natural(m_e, e**2), natural(mu * m_e, e**2 / epsilon)
    d.approximate(
        "A sheet of donors in a semiconductor is described by the same model, once the mass is "
        r"scaled by $\mu$ and the interaction screened by $\epsilon$."
    )
    known = d.state(
        "Every result carries over, in the units of length and energy that make both coefficients "
        "of the Hamiltonian one. In vacuum these are the Bohr radius and the Hartree:",
        *(equation(unit, value) for unit, value in medium.items()),
        equation(a_B, vacuum[length]),
        equation(E_h, vacuum[energy]),
    )
    text = "Their ratios depend on the material alone,"
    d.result("length", length, a_B * medium[length] / vacuum[length], text, using=known)
    d.result("energy", energy, E_h * medium[energy] / vacuum[energy], using=known)
    (radius,) = solve(pi * (r_s * length) ** 2 * sigma_0 - 1, r_s)
    d.result("r_s", r_s, radius, "Each electron has a disc of $r_s$ such lengths:")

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
        energy * v * confinement["stretch"] ** 2 / 2,
        "In Eq.~(25) the potential stands beside a bare second derivative, so its unit is that of "
        "the kinetic energy. An electron's electrostatic energy is",
    )
    d.prove(
        "With these units, Eq.~(21) is Gauss's law in the material:",
        equation(potential.subs(v, rho) * stretch**2, 4 * pi * e**2 / epsilon * density),
        using=(d.results["r_s"], *known),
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
