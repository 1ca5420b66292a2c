"""The energy per electron, Eq. (19), at given concentrations or at their global minimum."""

from fractions import Fraction
from typing import TYPE_CHECKING

from q2deg_generated.rational.scaled_energy import in_plane
from q2deg_runtime.inputs import Method, Number
from q2deg_runtime.phases.laboratory import Sample
from q2deg_runtime.phases.selection import Concentrations, Selection, read_digits, read_selection
from q2deg_runtime.results import Result
from q2deg_runtime.values import (
    DOUBLE_DIGITS,
    Value,
    exactly,
    product,
    widened,
    with_digits,
)

if TYPE_CHECKING:
    from q2deg_runtime.grid.refinement import Solution

ENERGIES = ("total", "in_plane", "hartree_energy", "exchange", "correlation")


def energy(
    rs: Number | None = None,
    spin: str = "unpolarized",
    *,
    c: Concentrations | None = None,
    modes: Number | None = None,
    method: str = "hartree",
    digits: Number | None = None,
    density: Number | None = None,
    mass: Number | None = None,
    epsilon: Number | None = None,
) -> Result:
    """The energy per electron and its terms.

    ``c`` fixes the concentrations of the excited modes, and ``modes`` minimises over those of at
    most that many modes. With neither, the state is the ground state of that spin. ``density``
    (cm⁻²), ``mass`` (electron masses) and ``epsilon`` may stand in for ``rs``.

    The values are ``total`` and ``correlation`` (Eq. 57; part of the total under hf-lda only) in
    Hartree, the dimensionless ``in_plane``, ``hartree_energy`` and ``exchange`` of Eq. (19), and
    ``c0``, ``c1``, ... The hartree method gives any ``digits`` for one mode or given ``c``.
    Everything else is in double precision, and by default has all the digits it supports.
    """
    selection = read_selection(rs, spin, method, c, modes, (density, mass, epsilon))
    count = read_digits(digits, doubles=selection.method is not Method.HARTREE)
    values = _values(selection, count)
    for mode in range(selection.modes or 0):
        values.setdefault(f"c{mode}", exactly(Fraction(0)))
    if selection.sample:
        values |= _in_laboratory_units(selection.sample, values)
    inputs = selection.inputs | ({"digits": count} if count else {})
    return Result("Energy per electron", inputs, with_digits(values, count))


def _values(selection: Selection, digits: int | None) -> dict[str, Value]:
    hartree = selection.method is Method.HARTREE
    if hartree and selection.fixed:
        return _from_series(selection, selection.fixed, digits)
    solution = selection.solve()
    if hartree and len(solution.point.shares) == 1:
        return _from_series(selection, (Fraction(1),), digits)
    return grid_values(selection, solution)


def grid_values(selection: Selection, solution: "Solution") -> dict[str, Value]:
    """The energies and concentrations of a state on the grid."""
    values = solution.values()
    if selection.rs_error:
        changes = solution.changes(float(selection.rs + selection.rs_error))
        values = {name: widened(value, changes[name]) for name, value in values.items()}
    known = selection.fixed or ((Fraction(1),) if len(solution.point.shares) == 1 else ())
    if known:
        squares = sum(share**2 for share in known)
        values["in_plane"] = exactly(Fraction(*in_plane(selection.spin.p, squares)))
    return values | {f"c{mode}": exactly(share) for mode, share in enumerate(known)}


def _from_series(
    selection: Selection, concentrations: tuple[Fraction, ...], digits: int | None
) -> dict[str, Value]:
    """The Hartree method at known concentrations, in arbitrary precision."""
    from q2deg_runtime.modes.energy import hartree_energies

    rs, spin = selection.rs, selection.spin
    if not selection.rs_error:
        return dict(hartree_energies(rs, spin, concentrations, digits or DOUBLE_DIGITS))
    values, moved = (
        hartree_energies(radius, spin, concentrations, DOUBLE_DIGITS)
        for radius in (rs, rs + selection.rs_error)
    )
    return {name: widened(x, moved[name].center - x.center) for name, x in values.items()}


def _in_laboratory_units(sample: Sample, values: dict[str, Value]) -> dict[str, Value]:
    scales = sample.scales()
    energies = {
        f"{name}_meV": product(values[name], scales["hartree_meV"])
        for name in ("total", "correlation")
    }
    shares = {name: value for name, value in values.items() if name not in ENERGIES}
    return scales | energies | sample.sheet_densities(shares)
