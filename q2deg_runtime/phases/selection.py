"""Which state a caller means: the selectors that ``energy``, ``profile`` and ``scan`` share.

NumPy and SciPy load only when the grid is asked for.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from q2deg_runtime.errors import InputError
from q2deg_runtime.grid import LEAST_SHARE
from q2deg_runtime.inputs import (
    Method,
    Number,
    Spin,
    quoted,
    read_concentrations,
    read_count,
    read_number,
    read_word,
    spell,
)
from q2deg_runtime.phases.laboratory import Sample, read_sample
from q2deg_runtime.precision import MAX_DIGITS
from q2deg_runtime.results import Input
from q2deg_runtime.values import DOUBLE_DIGITS

if TYPE_CHECKING:
    from q2deg_runtime.grid.refinement import Solution

Concentrations: TypeAlias = Number | Iterable[Number]

MAX_MODES = 24
RS = (Fraction(1, 10**20), Fraction(10**20))
GRID_RS = (Fraction(1, 20), Fraction(1000))


@dataclass(frozen=True)
class Selection:
    """A state: at given ``concentrations``, or the lowest of at most ``modes`` modes, or of any."""

    rs: Fraction
    spin: Spin
    method: Method
    concentrations: tuple[Fraction, ...] | None = None
    modes: int | None = None
    sample: Sample | None = None

    @property
    def inputs(self) -> dict[str, Input]:
        """The selectors as a result echoes them."""
        inputs: dict[str, Input] = dict(self.sample.inputs) if self.sample else {"rs": self.rs}
        inputs |= {"spin": self.spin.value, "method": self.method.value}
        if self.concentrations:
            inputs["c"] = self.concentrations[1:]
        return inputs | ({"modes": self.modes} if self.modes else {})

    @property
    def rs_error(self) -> Fraction:
        """How far the physical constants leave r_s open."""
        return self.sample.rs.radius if self.sample else Fraction(0)

    @property
    def fixed(self) -> tuple[Fraction, ...] | None:
        """The concentrations, if no search is needed to know them."""
        return (Fraction(1),) if self.modes == 1 else self.concentrations

    def check_grid(self) -> None:
        """Refuse a state that lies outside the domain of the grid."""
        low, high = GRID_RS
        if not low <= self.rs <= high:
            shown = self.sample.rs.text if self.sample else quoted(spell(self.rs))
            raise InputError(
                f"r_s must be from {spell(low)} to {spell(high)} here, not {shown}. A wider "
                "range is open to `energy` and `profile` with method hartree, if modes is 1 or "
                "c is given."
            )
        shares = self.concentrations or ()
        for mode, share in enumerate(shares):
            if 0 < share < LEAST_SHARE:
                raise InputError(f"c{mode} is too small for the grid; give 0 or at least 1e-9.")
            if mode >= 2 and share > shares[mode - 2]:
                raise InputError(
                    f"c{mode} exceeds c{mode - 2}, so that the minimum would swap these modes of "
                    "equal parity; give the larger concentration to the lower mode."
                )

    def solve(self) -> "Solution":
        """The state on the grid, with error estimates."""
        self.check_grid()
        from q2deg_runtime.grid.functional import Model
        from q2deg_runtime.grid.refinement import at_concentrations, contenders, lowest

        model = Model(float(self.rs), self.spin, self.method)
        if self.fixed:
            return at_concentrations(model, list(map(float, self.fixed)))
        return lowest(contenders(model, self.modes or MAX_MODES), float(self.rs_error))


def read_selection(
    rs: Number | None,
    spin: str,
    method: str,
    c: Concentrations | None,
    modes: Number | None,
    material: tuple[Number | None, Number | None, Number | None],
) -> Selection:
    """Check the selectors. ``material`` is the density, the mass and the permittivity."""
    sample = None
    if any(each is not None for each in material):
        if rs is not None:
            raise InputError("give either rs, or density, mass and epsilon, which determine it.")
        sample = read_sample(*material)
        radius = sample.rs.center
    elif rs is None:
        raise InputError("the density is missing; give rs, or density, mass and epsilon.")
    else:
        radius = read_rs(rs)
    if not RS[0] <= radius <= RS[1]:
        raise InputError(f"r_s must be from {' to '.join(map(spell, RS))}; check the density.")
    if c is not None and modes is not None:
        raise InputError(
            "give either c, which fixes the concentrations, or modes, which finds them."
        )
    return Selection(
        radius,
        read_word(spin, "spin", Spin),
        read_word(method, "method", Method),
        None if c is None else read_concentrations(c, MAX_MODES),
        read_modes(modes),
        sample,
    )


def read_rs(rs: Number) -> Fraction:
    """A positive density parameter."""
    radius = read_number(rs, "rs")
    if radius <= 0:
        raise InputError("rs must be positive; it is the radius of the area per electron.")
    return radius


def read_modes(modes: Number | None) -> int | None:
    """The most modes that a search may fill, if there is such a limit."""
    return None if modes is None else read_count(modes, "modes", 1, MAX_MODES)


def read_digits(digits: Number | None, *, doubles: bool) -> int | None:
    """The digits asked for, if any. ``doubles`` says that they are sure to come from the grid."""
    count = None if digits is None else read_count(digits, "digits", 1, MAX_DIGITS)
    if doubles and count and count > DOUBLE_DIGITS:
        raise InputError(
            f"this calculation runs in double precision and supports about 10 digits, not {count}; "
            "ask for fewer, or leave the digits out to get all that each value supports."
        )
    return count
