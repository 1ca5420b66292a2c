"""A solution in double precision, on the physical branch, from which the shooting starts.

Mode a is by construction the eigenfunction of index a // 2 among those of its parity, so it has a
nodes. Newton's method on the potential makes the modes self-consistent.

The element solver cannot serve here. It minimises the energy, so it has no level for an empty mode,
and it swaps two modes of equal parity if the upper one is the fuller; the shooting takes both, and
shares down to 1e-12. Nor can its mesh: the shooting starts from the amplitudes of the far tails,
where modes on elements are rounding noise. They come from a first-order equation by collocation,
which needs one derivative at each point, and an element's edge has two.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from q2deg_runtime.errors import ConvergenceError
from q2deg_runtime.numerics.quadrature import Array, lobatto
from q2deg_runtime.process.settings import own_settings

_ITERATIONS = 200
_LARGEST_CHANGE = 0.7  # of the potential that a mode feels, in units of its kinetic energy


@dataclass(frozen=True)
class Guess:
    """Far out, mode a is exp(log_amplitudes[a] − decays[a] u)."""

    decays: tuple[float, ...]
    log_amplitudes: tuple[float, ...]


class _Grid:
    """One spectral element on the half-line, stretched so that it spans every mode's width."""

    def __init__(self, shares: Sequence[float]) -> None:
        count = len(shares)
        # The outermost mode's width grows as the inverse cube root of its charge.
        reach = 60 * count ** (1 / 3) / shares[-1] ** (1 / 3)
        core = 2.0 + count / 2
        stretch = np.arcsinh(reach / core)
        x, weights, derivative = lobatto(int(24 + 7 * count + (8 + count / 2) * stretch))
        jacobian = core * stretch * np.cosh(stretch * x)
        self.u = core * np.sinh(stretch * x)
        self.weights = weights * jacobian
        self.derivative = derivative / jacobian[:, None]
        self.stiffness = self.derivative.T @ (self.weights[:, None] * self.derivative)
        self.integral = np.zeros_like(derivative)  # from the outer end to each point
        self.integral[:-1, :-1] = np.linalg.inv(self.derivative[:-1, :-1])

    def states(self, potential: Array, parity: int) -> tuple[Array, Array]:
        """Levels in rising order, and their functions as columns, of norm 1 on the half-line."""
        free = slice(parity, -1)
        root = np.sqrt(self.weights[free])
        floor = potential.min() - 1
        matrix = self.stiffness[free, free] / np.outer(root, root) + np.diag(
            potential[free] - floor
        )
        # Inverted, so that the grid's highest levels do not blur one that is barely bound.
        inverses, vectors = np.linalg.eigh(-np.linalg.inv(matrix))
        functions = np.zeros((len(self.u), len(inverses)))
        functions[free] = vectors / root[:, None]
        return floor - 1 / inverses, functions

    def potential_of(self, charges: Array) -> Array:
        """The potential of one mode, cut off where the mode ends.

        Without the cut, the grid's error on a deep mode would swamp a faint halo around it.
        """
        inside = np.cumsum(charges[::-1])[::-1] > 1e-14
        field = inside * (self.integral @ (charges / self.weights))
        potential: Array = inside * -(self.integral @ field)
        return potential

    def log_amplitude(self, potential: Array, decay: float) -> float:
        """ln B of the normalised mode B exp(−decay u) g(u), whose g tends to 1 far out."""
        size, integral = len(self.u), self.integral
        matrix = self.derivative - 2 * decay * np.eye(size) - potential[:, None] * integral
        factor = 1 + integral[:, :-1] @ np.linalg.solve(matrix[:-1, :-1], potential[:-1])
        return float(-np.log(2 * self.weights @ (np.exp(-decay * self.u) * factor) ** 2) / 2)


@own_settings()
def starting_guess(shares: Sequence[float]) -> Guess:
    """For these concentrations, of which the last is positive. Good to about six digits.

    A nearly empty outermost mode is reached by emptying it in stages.
    """
    width = 2.0 * len(shares) ** (2 / 3)
    u = np.linspace(0, 40 * width, 1000)
    potential = -width / 2 * np.exp(-u / width)
    stages = max(0, int(np.log10(0.1 / shares[-1])))
    for stage in range(stages, -1, -1):
        last = shares[-1] * 10**stage
        current = [*(x * (1 - last) / (sum(shares[:-1]) or 1) for x in shares[:-1]), last]
        grid = _Grid(current)
        start = np.interp(grid.u, u, potential, right=0)
        u, potential = grid.u, _relax(grid, current, start, 0.1 if stage else 1e-4)
    decays = np.sqrt(-_newton_step(grid, shares, potential)[2]).tolist()
    return Guess(tuple(decays), tuple(grid.log_amplitude(potential, x) for x in decays))


def _relax(grid: _Grid, shares: Sequence[float], potential: Array, tolerance: float) -> Array:
    for _ in range(_ITERATIONS):
        step, change, levels = _newton_step(grid, shares, potential)
        potential = potential + step * _LARGEST_CHANGE / max(change, _LARGEST_CHANGE)
        if change < tolerance and levels.max() < 0:
            return potential
    raise ConvergenceError(
        "no self-consistent potential was found for these concentrations; "
        "try ones that fall with the mode number."
    )


def _newton_step(
    grid: _Grid, shares: Sequence[float], potential: Array
) -> tuple[Array, float, Array]:
    """The correction of the potential, its size as the modes feel it, and the modes' levels."""
    spectra = [grid.states(potential, parity) for parity in range(min(2, len(shares)))]
    induced, response = np.zeros_like(potential), np.zeros_like(grid.stiffness)
    occupied, densities = [], []
    for mode, share in enumerate(shares):
        levels, functions = spectra[mode % 2]
        own = grid.weights * functions[:, mode // 2]
        gaps = levels - levels[mode // 2]
        gaps[mode // 2] = np.inf
        overlaps = own[:, None] * functions
        response -= share * (overlaps / gaps) @ overlaps.T
        occupied.append(levels[mode // 2])
        densities.append(overlaps[:, mode // 2])
        induced += share * grid.potential_of(densities[-1] / 2)
    poisson = -grid.integral @ grid.integral / grid.weights
    jacobian = np.eye(len(potential)) - poisson @ response
    step = np.linalg.solve(jacobian, induced - potential)
    kinetic = np.array(occupied) - np.array(densities) @ potential
    return step, float(np.max(np.array(densities) @ np.abs(step) / kinetic)), np.array(occupied)
