"""E_m⁰ of Eq. (28): exchange and correlation evaluated on the Hartree solution."""

from fractions import Fraction
from typing import Any

import mpmath

from q2deg_generated.mpmath import scaled_energy
from q2deg_generated.rational.scaled_energy import in_plane
from q2deg_runtime.errors import InputError
from q2deg_runtime.inputs import Spin
from q2deg_runtime.modes.correlation import correlation_energy
from q2deg_runtime.modes.exchange import exchange_energy
from q2deg_runtime.modes.functions import Functions
from q2deg_runtime.modes.limits import digit_limit, occupied
from q2deg_runtime.modes.shooting import Shooting
from q2deg_runtime.precision import as_mpf, converge
from q2deg_runtime.values import Value


def hartree_energies(
    rs: Fraction, spin: Spin, concentrations: tuple[Fraction, ...], digits: int
) -> dict[str, Value]:
    """The terms of Eq. (28) and their total, 𝓒 of Eq. (57), and the concentrations.

    ``concentrations`` are those of all modes, and ``rs`` is positive. ``total`` and ``correlation``
    are in Hartree per electron, and ``total`` leaves 𝓒 out. The rest is dimensionless.
    """
    shares = occupied(concentrations)
    if digits > (limit := digit_limit(len(shares))):
        raise InputError(f"digits must be at most {limit} for a {len(shares)}-mode state.")
    shooting = Shooting(shares)

    def evaluate(ctx: mpmath.MPContext) -> dict[str, Any]:
        state = shooting.solve(ctx.prec)
        functions = Functions(state)
        terms = {
            "in_plane": Fraction(*in_plane(spin.p, sum(share**2 for share in shares))),
            "hartree_energy": state.energy(),
            "exchange": exchange_energy(functions, rs, spin),
        }
        arguments = (as_mpf(x, ctx) for x in (*terms.values(), rs))
        return {
            "total": scaled_energy.total_energy(*arguments, ctx=ctx),
            **terms,
            "correlation": correlation_energy(functions, rs, spin),
            **{f"c{mode}": share for mode, share in enumerate(concentrations)},
        }

    return converge(evaluate, digits)
