"""The correlation energy of Eq. (57) on the uniform grid.

The two Perdew–Zunger branches do not meet. The Kohn–Sham potential, d(ρε)/dρ on each, is the
gradient of the energy with that step closed. The trapezoidal rule sums this continuous part, and
the step is added from the length over which the dense branch holds. The continuous part still has
a kink between two points of the grid, whose error Euler and Maclaurin's formula gives.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from q2deg_generated.numpy import correlation as formulas
from q2deg_runtime.model.state import Spin
from q2deg_runtime.numerics.quadrature import Array
from q2deg_runtime.solvers.fft.mesh import Mesh

_VACUUM = 1e-200


@dataclass(frozen=True)
class Correlation:
    """𝓒 in Hartree per electron is ``continuous`` plus both ``corrections``, of a density."""

    mesh: Mesh
    rs: float
    spin: Spin

    def continuous(self, density: Array) -> Array:
        """Also takes a stack of densities."""
        local = density * self._by_branch("energy", density) - self._jump * (density > self._switch)
        return np.asarray(self.mesh.step * local.sum(axis=-1))

    def potential(self, density: Array) -> Array:
        """The derivative of ``continuous`` by the density at each point, per unit of length."""
        return self._by_branch("potential", density)

    def corrections(self, density: Array) -> tuple[float, float]:
        """What ``continuous`` leaves out: the step, and what the rule misses at the kinks."""
        half, spacing = slice(self.mesh.origin, None), self.mesh.step
        excess = CubicSpline(self.mesh.u[half], density[half] - self._switch)
        kinks = excess.roots(extrapolate=False)
        edges = np.concatenate([[0], kinks])
        length = 2 * np.diff(edges) @ (excess((edges[:-1] + edges[1:]) / 2) > 0)
        dense, dilute = self._branches("potential", np.ones(()))
        offsets = kinks / spacing % 1
        missed = (dense - dilute) * np.abs(excess(kinks, 1)) @ (offsets**2 - offsets + 1 / 6)
        return float(self._jump * length), float(spacing**2 * missed)

    @property
    def _switch(self) -> float:
        return float(formulas.switch_density(self.rs))

    @property
    def _jump(self) -> float:
        """Of ρε, on passing to the dense branch."""
        dense, dilute = self._branches("energy", np.ones(()))
        return self._switch * float(dense - dilute)

    def _by_branch(self, quantity: str, density: Array) -> Array:
        radius = formulas.rs_3d(density + _VACUUM, self.rs)
        return np.where(density > self._switch, *self._branches(quantity, radius))

    def _branches(self, quantity: str, radius: Array) -> list[Array]:
        names = (f"{quantity}_{self.spin}_{branch}" for branch in ("dense", "dilute"))
        return [getattr(formulas, name)(radius) for name in names]
