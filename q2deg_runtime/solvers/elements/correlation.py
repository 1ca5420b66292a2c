"""The correlation energy of Eq. (57) on a mesh.

The Perdew-Zunger energy has two branches that do not quite meet, so the quadrature is split
wherever the density crosses from one to the other.
"""

from functools import lru_cache

import numpy as np
from scipy.optimize import brentq

from q2deg_generated.numpy import correlation as formulas
from q2deg_runtime.model.state import Spin
from q2deg_runtime.numerics.quadrature import Array, gauss
from q2deg_runtime.solvers.elements.mesh import Mesh

_EMPTY = 1e-100  # a density that stands for none, where the local r_s would be infinite


def crossings(mesh: Mesh, shares: Array, modes: Array, rs: float) -> tuple[float, ...]:
    """The values of u where the local r_s passes 1."""
    switch = float(formulas.switch_density(rs))

    def excess(u: float) -> float:
        return float(shares @ (modes @ mesh.sampler(np.array([u]))[0]) ** 2 - switch)

    dense = shares @ modes**2 > switch
    found = []
    for node in np.flatnonzero(dense[:-1] != dense[1:]):
        left, right = mesh.nodes[node : node + 2]
        if excess(left) * excess(right) < 0:
            found.append(float(brentq(excess, left, right, xtol=1e-12)))
        else:  # within rounding of a node
            found.append(float(min(left, right, key=lambda u: abs(excess(u)))))
    return tuple(found)


@lru_cache(maxsize=4)
def _quadrature(mesh: Mesh, splits: tuple[float, ...]) -> tuple[Array, Array]:
    """The matrix that samples a function, and the weights for the whole line."""
    pieces = Mesh(tuple(sorted({*mesh.edges, *splits})), mesh.degree)
    points, weights = gauss(mesh.degree + 4)
    return mesh.sampler(pieces.spread(points).ravel()), np.outer(2 * pieces.widths, weights).ravel()


class Correlation:
    """𝓒 in Hartree per electron, and its derivatives, at given modes.

    The potential is d(ρε)/dρ on each branch, as is usual: the step between them exerts no force.
    It is therefore the gradient of ``continuous``, which is ``energy`` with that step closed.
    """

    def __init__(self, mesh: Mesh, shares: Array, modes: Array, rs: float, spin: Spin) -> None:
        self._spin, self._shares = spin, shares
        self._sampler, self._weights = _quadrature(mesh, crossings(mesh, shares, modes, rs))
        self._modes = modes @ self._sampler.T
        self._density = np.maximum(shares @ self._modes**2, _EMPTY)
        self._radius = formulas.rs_3d(self._density, rs)
        self.energy = float(self._weights @ (self._density * self._local("energy")))
        step = self._branch("energy", "dense", 1.0) - self._branch("energy", "dilute", 1.0)
        dense_length = self._weights @ (self._radius < 1)
        self.continuous = self.energy - float(step * formulas.switch_density(rs) * dense_length)

    def forces(self) -> Array:
        """The potential applied to each mode, times the quadrature weights."""
        return np.asarray((self._weights * self._local("potential") * self._modes) @ self._sampler)

    def mixed(self) -> Array:
        """The derivative of ``forces()[a]`` by c_d, as [d, a, node]."""
        response = self._weights * self._local("response") / self._density
        return np.asarray((response * self._modes[:, None] ** 2 * self._modes) @ self._sampler)

    def add_hessian(self, hessian: Array) -> None:
        """Add the second derivative by the modes to the blocks [a, :, b, :] with a ≤ b."""
        response = 4 * self._weights * self._local("response") / self._density
        potential = 2 * self._weights * self._local("potential")
        weighted = self._shares[:, None] * self._modes
        for a, b in zip(*np.triu_indices(len(weighted)), strict=True):
            local = response * weighted[a] * weighted[b] + (a == b) * self._shares[a] * potential
            hessian[a, :, b] += (self._sampler.T * local) @ self._sampler

    def _local(self, quantity: str) -> Array:
        dense, dilute = (self._branch(quantity, x, self._radius) for x in ("dense", "dilute"))
        return np.where(self._radius < 1, dense, dilute)

    def _branch(self, quantity: str, branch: str, radius: Array | float) -> Array:
        return np.asarray(getattr(formulas, f"{quantity}_{self._spin}_{branch}")(radius))
