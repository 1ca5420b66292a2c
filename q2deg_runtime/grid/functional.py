"""The energy of Eq. (19) on a mesh, with its derivatives by the modes and the concentrations.

Energies are in Hartree per electron. ``modes`` is an array [mode, node] of the occupied modes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from q2deg_generated.numpy import scaled_energy, variation
from q2deg_runtime.grid.correlation import Correlation
from q2deg_runtime.grid.exchange import Kernels
from q2deg_runtime.grid.mesh import Mesh
from q2deg_runtime.inputs import Method, Spin
from q2deg_runtime.quadrature import Array


@dataclass(frozen=True)
class Model:
    """The gas and the level of theory, with the coefficient of each integral in the energy."""

    rs: float
    spin: Spin
    method: Method

    @cached_property
    def in_plane(self) -> float:
        """The coefficient of Σ c_a²."""
        constant = scaled_energy.in_plane(scaled_energy.kinetic_constant(self.spin.p), 1)
        return float(scaled_energy.total_energy(constant, 0, 0, self.rs))

    @cached_property
    def kinetic(self) -> float:
        """The coefficient of Σ c_a ∫ψ_a'²."""
        return float(scaled_energy.total_energy(0, variation.confinement_energy(1, 0), 0, self.rs))

    @cached_property
    def field(self) -> float:
        """The coefficient of ∫v'²."""
        return float(scaled_energy.total_energy(0, variation.confinement_energy(0, 1), 0, self.rs))

    @cached_property
    def exchange(self) -> float:
        """The coefficient of Σ ∬ρ_ab W_ab ρ_ab."""
        weight = scaled_energy.exchange_weight(self.rs)
        return float(scaled_energy.total_energy(0, 0, weight, self.rs))

    @cached_property
    def kernel_scale(self) -> float:
        """r_s^(1/3) G_p."""
        return float(scaled_energy.kernel_scale(self.rs, scaled_energy.exchange_scale(self.spin.p)))


@dataclass(frozen=True)
class Functional:
    """The energy as a function of the modes, at the concentrations of modes 0, 1, ...

    Mode a has the parity (-1)^a. One of concentration zero is left out.
    """

    model: Model
    mesh: Mesh
    concentrations: tuple[float, ...]

    @cached_property
    def occupied(self) -> list[int]:
        """The index of each occupied mode."""
        return [mode for mode, share in enumerate(self.concentrations) if share]

    @cached_property
    def shares(self) -> Array:
        """The concentration of each occupied mode."""
        return np.take(self.concentrations, self.occupied)

    @cached_property
    def parities(self) -> Array:
        """1 or -1 for each occupied mode."""
        return np.array([(-1.0) ** mode for mode in self.occupied])

    @cached_property
    def kernels(self) -> Kernels:
        """The exchange kernels."""
        return Kernels(self.mesh, self.shares, self.parities, self.model.kernel_scale)


class Point:
    """The functional at given modes.

    The objective is the part of the energy that shapes the modes. It lacks the in-plane term, and
    under the Hartree method it lacks exchange too.
    """

    def __init__(self, functional: Functional, modes: Array) -> None:
        self.functional, self.modes = functional, modes
        self.model, self.mesh, self.shares = functional.model, functional.mesh, functional.shares
        self.density: Array = self.shares @ modes**2
        self._slopes = modes @ self.mesh.gradient.T
        self.mode_kinetic: Array = (self._slopes**2).sum(axis=1)
        self._potential = self.mesh.field @ self.density
        self._with_exchange = self.model.method is not Method.HARTREE
        self._with_correlation = self.model.method is Method.HF_LDA

    @cached_property
    def correlation(self) -> Correlation:
        """𝓒 on this density, whether or not the method includes it."""
        return Correlation(self.mesh, self.shares, self.modes, self.model.rs, self.model.spin)

    @cached_property
    def _convolved(self) -> tuple[Array, Array]:
        return self.functional.kernels.convolve(self.modes)

    @cached_property
    def _exchange_forces(self) -> Array:
        return np.asarray((self._convolved[0] * self.modes).sum(axis=1))

    @cached_property
    def _exchange_integral(self) -> float:
        return float((self._exchange_forces * self.modes).sum())

    @cached_property
    def _confinement_integrals(self) -> tuple[float, float]:
        return float(self.shares @ self.mode_kinetic), float(self.density @ self._potential)

    def terms(self) -> dict[str, float]:
        """The total, and the three dimensionless terms of Eq. (19) that it is made of."""
        constant, rs = scaled_energy.kinetic_constant(self.model.spin.p), self.model.rs
        in_plane = scaled_energy.in_plane(constant, self.shares @ self.shares)
        confinement = variation.confinement_energy(*self._confinement_integrals)
        exchange = scaled_energy.exchange_weight(rs) * self._exchange_integral
        total = float(scaled_energy.total_energy(in_plane, confinement, exchange, rs))
        return {
            "total": total + (self.correlation.energy if self._with_correlation else 0),
            "in_plane": float(in_plane),
            "hartree_energy": float(confinement),
            "exchange": float(exchange),
        }

    @cached_property
    def objective(self) -> float:
        """What the modes minimise."""
        kinetic, field = self._confinement_integrals
        value = self.model.kinetic * kinetic + self.model.field * field
        if self._with_exchange:
            value += self.model.exchange * self._exchange_integral
        return value + (self.correlation.continuous if self._with_correlation else 0)

    @cached_property
    def magnitude(self) -> float:
        """The size of the terms of the objective, which sets its rounding error."""
        kinetic, field = self._confinement_integrals
        confinement = self.model.kinetic * kinetic + self.model.field * field
        return confinement + abs(self.objective - confinement)

    @cached_property
    def _local_forces(self) -> Array:
        """The gradient per electron of every term but exchange."""
        forces = 2 * self.model.kinetic * self._slopes @ self.mesh.gradient
        forces += 4 * self.model.field * self._potential * self.modes
        return np.asarray(forces + (2 * self.correlation.forces() if self._with_correlation else 0))

    def exchange_gradient(self) -> Array:
        """The derivative of the exchange energy by the modes."""
        return 4 * self.model.exchange * self._exchange_forces

    def gradient(self) -> Array:
        """The derivative of the objective by the modes: Eq. (24), times the quadrature weights."""
        local = self.shares[:, None] * self._local_forces
        return local + self.exchange_gradient() if self._with_exchange else local

    def explicit_slopes(self) -> Array:
        """The derivative of the whole energy by each concentration, at fixed modes."""
        local = (self._local_forces * self.modes).sum(axis=1) / 2
        exchange = 2 * (self._convolved[1] * self.modes * self.modes[:, None]).sum(axis=(1, 2))
        in_plane = 2 * self.model.in_plane * self.shares
        return np.asarray(in_plane + local + self.model.exchange * exchange)

    def mixed(self) -> Array:
        """The derivative of ``gradient()[a]`` by c_d, as [d, a, node]."""
        modes, own = self.modes, np.diag_indices(len(self.modes))
        mixed = 4 * self.model.field * (modes**2 @ self.mesh.field)[:, None] * modes
        if self._with_correlation:
            mixed += 2 * self.correlation.mixed()
        mixed *= self.shares[:, None]
        mixed[own] += self._local_forces
        if self._with_exchange:
            slopes = 4 * self.model.exchange * self._convolved[1]
            mixed += slopes * modes[:, None]
            mixed[own] += (slopes * modes).sum(axis=1)
        return np.asarray(mixed)

    def hartree_hessian_times(self, change: Array) -> Array:
        """The second derivative of the Hartree term alone, applied to a change of the modes."""
        induced = self.mesh.field @ (2 * self.shares @ (self.modes * change))
        product = 2 * self.model.kinetic * (change @ self.mesh.gradient.T) @ self.mesh.gradient
        product += 4 * self.model.field * (self._potential * change + induced * self.modes)
        return np.asarray(self.shares[:, None] * product)

    def hessian(self) -> Array:
        """The second derivative of the objective by the modes, as [a, node, b, node]."""
        model, modes, nodes = self.model, self.modes, np.arange(len(self.mesh.nodes))
        weighted = self.shares[:, None] * modes
        hessian = np.zeros(modes.shape * 2)
        single = 2 * model.kinetic * self.mesh.stiffness
        single[nodes, nodes] += 4 * model.field * self._potential
        pairs = list(zip(*np.triu_indices(len(modes)), strict=True))
        for a, b in pairs:
            hessian[a, :, b] = (
                np.outer(8 * model.field * weighted[a], weighted[b]) * self.mesh.field
            )
        for mode, share in enumerate(self.shares):
            hessian[mode, :, mode] += share * single
        if self._with_exchange:
            for (a, b), kernel in zip(pairs, self.functional.kernels.matrices(), strict=True):
                kernel *= 4 * model.exchange
                hessian[a, :, b] += np.outer(modes[b], modes[a]) * kernel
                hessian[a, nodes, b, nodes] += 4 * model.exchange * self._convolved[0][a, b]
                for own, other in {(a, b), (b, a)}:
                    hessian[own, :, own] += np.outer(modes[other], modes[other]) * kernel
        if self._with_correlation:
            self.correlation.add_hessian(hessian)
        for a, b in pairs:
            if a != b:
                hessian[b, :, a] = hessian[a, :, b].T
        return hessian
