"""The Hartree term of an even density, as the energy of its field."""

from sympy import Abs, Derivative, Function, Integral, Rational, Sum, expand, oo, solve, symbols

from derive.paper.energy import fermi_discs, layer_energy
from derive.proof import Derivation, Domain, above, claim, equation
from derive.symbols import rho, u, v_rho
from derive.witnesses import exchange as witnesses

kinetic, field = symbols("kinetic field", positive=True)


@claim(
    "field-energy",
    "The Hartree term as the energy of the field",
    domain=Domain(above(u, far=4), where=r"an even $\rho$ of unit norm that decays exponentially"),
    witness=witnesses.field,
)
def field_energy(d: Derivation) -> None:
    charge = Function("Q")
    mean, moment = symbols("vbar ubar", real=True)
    d.use(layer_energy.poisson)
    d.define(
        "Let $Q$ be the charge beyond $u$,",
        equation(charge(u), Integral(rho(layer_energy.uprime), (layer_energy.uprime, u, oo))),
    )
    slopes = d.state(
        r"By Eq.~(21) it is the slope of $v_\rho$, and it starts from one half:",
        equation(charge(u).diff(u), -rho(u)),
        equation(v_rho(u).diff(u), charge(u)),
    )
    (start,) = d.state("", equation(charge(0), Rational(1, 2)))
    by_parts = {mean: (charge(u) * v_rho(u), charge(u) ** 2 - rho(u) * v_rho(u))}
    by_parts[moment] = (v_rho(u) - u * charge(u), u * rho(u))
    d.prove(
        "Two products differentiate to the integrands of Eq.~(20):",
        *(equation(Derivative(primitive, u), slope) for primitive, slope in by_parts.values()),
        using=slopes,
    )
    d.assume("Both vanish far out, because the density decays exponentially.")
    # Every integrand is even, so its integral over the line is twice that over the half-line.
    integrals = {rho(u) * v_rho(u): mean, u * rho(u): moment, charge(u) ** 2: field}
    balances = [
        slope.subs(integrals) + 2 * primitive.subs(u, 0).subs(*start.args)
        for primitive, slope in by_parts.values()
    ]
    line, signed = layer_energy.LINE, layer_energy.u
    mode, share = layer_energy.psi_a(signed), fermi_discs.c[fermi_discs.a]
    curvature = Sum(share * Integral(mode * mode.diff(signed, 2), line), fermi_discs.MODES)
    functional = d.use(layer_energy.confinement)["functional"].subs(
        {
            curvature: -kinetic,
            Integral(rho(signed) * Abs(signed) / 2, line): moment / 2,
            Integral(rho(signed) * v_rho(signed), line): mean,
        }
    )
    energy = expand(functional.subs(solve(balances, [mean, moment])))
    d.require(
        "Their boundary values at the plane cancel in the sum. What is left is a sum of squares: "
        "the mean squared slope of the modes, and the squared field over the whole line.",
        energy.free_symbols == {kinetic, field} and not energy.has(v_rho),
    )
    d.define("", equation(field, 2 * Integral(charge(u) ** 2, (u, 0, oo))))
    d.result("energy", layer_energy.Ecal, energy)
