"""Quadrature weights for the integrals over ν in Eq. (23) and (26)."""

import numpy as np
from scipy import fft

from q2deg_generated.numpy import kernel_stable, scaled_energy, subtraction
from q2deg_runtime.numerics.quadrature import Array
from q2deg_runtime.solvers.fft.mesh import Mesh

_REACH = 25  # the auxiliary function falls as exp(−2τν), and is summed up to τν = _REACH


def exchange_weights(
    mesh: Mesh, rs: float, p: int, c_a: float, c_b: float, variance: float | None, padding: int
) -> Array:
    """Weights w_j such that the pair's part of 𝓧 is the sum of w_j |ρ̃_ab(ν_j)|² over all ±ν_j.

    For a = b, ``variance`` is the mode's mean of u², and App. B's auxiliary function takes out the
    logarithm at ν = 0. For a ≠ b it is None: the modes are orthogonal, so ρ̃_ab(0) = 0.

    With ``padding`` 1 the step in ν is the paper's, π/u_max. A larger one divides that step without
    lengthening the grid: the kernel goes to real space on the fine ν grid, and is cut to the
    distances that the mesh holds.
    """
    g_p = scaled_energy.exchange_scale(p)
    beta = scaled_energy.kernel_scale(rs, 1)
    step = np.pi / (mesh.u_max * padding)
    nu = step * np.arange(1, mesh.size * padding // 2 + 1)
    weights = np.zeros(nu.size + 1)
    weights[1:] = step * kernel_stable.y_tilde(c_a, c_b, scaled_energy.kernel_scale(rs, g_p) * nu)
    if variance is not None:
        # The difference from the auxiliary function vanishes at ν = 0, where ρ̃_aa = 1. So the
        # subtraction of Eq. (B3) amounts to giving that point what the others miss of e_2.
        tau = subtraction.matching_tau(variance / 2)
        nu = step * np.arange(1, int(_REACH / (tau * step)) + 2)
        summed = step * subtraction.e_2_integrand(nu, beta, tau, c_a, g_p).sum()
        weights[0] = 2 * (subtraction.e_2(beta, tau, c_a, g_p) - summed) / beta
    if padding > 1:
        by_distance = fft.dct(weights, type=1)[: mesh.size // 2 + 1]
        weights = fft.idct(by_distance, type=1)
    return np.asarray(scaled_energy.exchange_weight(rs) * weights)
