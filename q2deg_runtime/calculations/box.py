"""The periodic cell of Sec. II: the Madelung energy and the pair potential, certified."""

from fractions import Fraction

from flint import arb

from q2deg_generated.arb import periodic_cell as terms
from q2deg_runtime.errors import InputError
from q2deg_runtime.numerics.inputs import Number, read_count, read_number
from q2deg_runtime.numerics.precision import DEFAULT_DIGITS, as_ball, certify
from q2deg_runtime.output.result import Result
from q2deg_runtime.output.sheet import Input
from q2deg_runtime.solvers.lattice_sums import ewald_sum, periodic_potential

MAX_DIGITS = 2_000
MAX_HEIGHT = 100_000
"""In cell sides. There v^q2D is near 1e-272875."""


def box(
    side: Number = 1,
    x: Number | None = None,
    y: Number | None = None,
    z: Number | None = None,
    digits: Number = DEFAULT_DIGITS,
) -> Result:
    """The terms of Eq. (13) for a square cell, in e² per unit of length.

    ``madelung`` is C_v of Eq. (10); each electron adds half of it to the energy. Given any
    component of the separation of two electrons (the others are then 0), the result also holds
    ``periodic``, which is v^q2D of Eq. (14), and ``pair``, which is v^q2D − 2π|z|/side².
    All lengths share one unit. With the Bohr radius, the values are in Hartree.
    """
    length = read_number(side, "side")
    if length <= 0:
        raise InputError("side must be positive; give the length L of the cell's edge.")
    given = {"x": x, "y": y, "z": z}
    separation = {
        name: read_number(0 if each is None else each, name)
        for name, each in given.items()
        if any(other is not None for other in given.values())
    }
    count = read_count(digits, "digits", 1, MAX_DIGITS)
    point = _in_cell(length, **separation) if separation else None

    def madelung(bits: int) -> dict[str, arb]:
        origin = Fraction(0)
        return {"madelung": ewald_sum(origin, origin, origin, bits) / as_ball(length)}

    def potentials(bits: int, point: tuple[Fraction, Fraction, Fraction]) -> dict[str, arb]:
        periodic = periodic_potential(*point, bits)
        pair = terms.pair(periodic, as_ball(point[2]))
        return {"periodic": periodic / as_ball(length), "pair": pair / as_ball(length)}

    values = certify(madelung, count)
    if point:
        values |= certify(lambda bits: potentials(bits, point), count)
    inputs: dict[str, Input] = {"side": length, **separation, "digits": count}
    return Result("Periodic cell", inputs, values)


def _in_cell(
    length: Fraction, x: Fraction, y: Fraction, z: Fraction
) -> tuple[Fraction, Fraction, Fraction]:
    """The nearest image and its height, exactly, in units of the side."""
    x, y, height = x / length, y / length, abs(z) / length
    if height > MAX_HEIGHT:
        raise InputError(
            f"|z| may be at most {MAX_HEIGHT:,} times the side; "
            "beyond that, take -2 pi |z| / side^2 for the pair potential."
        )
    point = x - round(x), y - round(y), height
    if not any(point):
        raise InputError(
            "the potential is infinite where an electron meets an image of the other; "
            "change x, y or z, or leave all three out for the Madelung energy alone."
        )
    return point
