"""Table I of the paper, certified."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from flint import arb

from q2deg_generated.arb import one_mode_moments, one_mode_relations
from q2deg_generated.printed_one_mode_table import PRINTED
from q2deg_runtime.errors import ConvergenceError
from q2deg_runtime.numerics.inputs import Number, read_count
from q2deg_runtime.numerics.precision import DEFAULT_DIGITS, MAX_DIGITS, ball_precision, certify
from q2deg_runtime.numerics.values import round_decimal
from q2deg_runtime.output.result import Result
from q2deg_runtime.solvers.one_mode.moments import Moments, enclose_root

_FEWEST_BITS = 96


@dataclass(frozen=True, repr=False)
class TableOne(Result):
    """Table I. Its text form also shows the paper's values."""

    def remarks(self) -> Mapping[str, Mapping[str, str]]:
        """The printed values, and the most digits to which they and ours round alike."""
        agreement = {}
        for name, text in PRINTED.items():
            printed = len(Decimal(text).as_tuple().digits)
            pair = (self.values[name].center, Fraction(text))
            alike = (
                n for n in range(printed, 0, -1) if len({round_decimal(x, n) for x in pair}) == 1
            )
            agreement[name] = f"{next(alike, 0)} of {printed}"
        return {"paper": PRINTED, "digits that agree": agreement}


def table_one(digits: Number = DEFAULT_DIGITS) -> Result:
    """The one-mode Hartree solution, correctly rounded to ``digits`` significant digits.

    The values are ``f0``, ``alpha``, ``lambda0``, ``v0``, ``psi0``, ``mean_v``, ``kinetic`` and
    ``hartree_energy`` of Table I, and ``rho2`` of App. B, all in the paper's scaled units.
    """
    count = read_count(digits, "digits", 1, MAX_DIGITS)
    # However few digits are wanted, the enclosures must be able to judge the paper's.
    values = certify(lambda bits: enclose(max(bits, _FEWEST_BITS)), count)
    return TableOne("Table I: one-mode Hartree solution", {"digits": count}, values)


def enclose(bits: int) -> dict[str, arb]:
    """Balls around the entries, about ``bits`` bits wide."""
    with ball_precision(bits):
        return _enclose(bits)


def _enclose(bits: int) -> dict[str, arb]:
    f0, sums = enclose_root(Moments(bits), bits)
    alpha = one_mode_moments.alpha(sums[1])
    lambda0, v0 = one_mode_moments.lambda0(alpha), one_mode_moments.v0(alpha, sums[0])
    psi0 = one_mode_moments.psi0(alpha, sums[2])
    # ψ₀(0) ≠ 0 makes the root of ρ'(0) one of ψ₀'(0). The first integral checks the whole run.
    if not (psi0 > 0 and one_mode_relations.first_integral(lambda0, v0, psi0).contains(0)):
        raise ConvergenceError("the series break an exact identity; run `q2deg-derive generate`.")
    return {
        "f0": f0,
        "alpha": alpha,
        "lambda0": lambda0,
        "v0": v0,
        "psi0": psi0,
        "mean_v": one_mode_relations.mean_v(lambda0, v0),
        "kinetic": one_mode_relations.kinetic(lambda0, v0),
        "hartree_energy": one_mode_relations.hartree_energy(lambda0, v0),
        "rho2": one_mode_moments.rho2(alpha, sums[-1]),
    }
