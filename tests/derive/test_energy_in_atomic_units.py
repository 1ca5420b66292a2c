"""The scaled energy against Eq. (16) itself, summed over the orbitals of a finite cell."""

import numpy as np
import pytest
from scipy import integrate, signal, special

from q2deg_generated.numpy import kernel_stable, scaled_energy, variation


def cell_energy(r_s, spins, width, radius):
    """Kinetic, electrostatic and exchange energy per electron, for a Gaussian density in z."""
    m = np.arange(-radius, radius + 1)
    filled = np.hypot(*np.meshgrid(m, m)) <= radius
    count = spins * filled.sum()
    area = count * np.pi * r_s**2
    spacing = 2 * np.pi / np.sqrt(area)
    kinetic = spins * (spacing**2 * np.add.outer(m**2, m**2))[filled].sum() / (2 * count)
    kinetic += 1 / (8 * width**2)
    to_plane, apart = width * np.sqrt(2 / np.pi), 2 * width / np.sqrt(np.pi)
    electrostatic = np.pi * count / area * (2 * to_plane - apart)
    pairs = np.rint(signal.fftconvolve(1.0 * filled, 1.0 * filled))
    q = spacing * np.hypot(*np.meshgrid(*[np.arange(-2 * radius, 2 * radius + 1)] * 2))
    waves = 2 * np.pi / (area * q[q > 0]) * special.erfcx(q[q > 0] * width)
    last_line = np.pi * apart / area - 3.900264920001956 / (2 * np.sqrt(area))
    return kinetic, electrostatic, last_line - spins * (pairs[q > 0] @ waves) / (2 * count)


@pytest.mark.parametrize("p", [0, 1])
@pytest.mark.parametrize(("r_s", "width"), [(0.6, 0.5), (3.0, 1.7)])
def test_scaled_energy_is_the_limit_of_a_large_cell(p, r_s, width):
    kinetic, electrostatic, exchange = cell_energy(r_s, 2 - p, width, 150)
    w = width * scaled_energy.u_per_z(r_s)
    field = 2 * integrate.quad(lambda u: special.ndtr(-u / w) ** 2, 0, np.inf)[0]
    scale = scaled_energy.kernel_scale(r_s, scaled_energy.exchange_scale(p))
    half = integrate.quad(
        lambda nu: np.exp(-((w * nu) ** 2)) * kernel_stable.y_tilde(1, 1, scale * nu), 0, 8 / w
    )[0]
    in_plane = scaled_energy.in_plane(scaled_energy.kinetic_constant(p), 1)
    expected = {
        kinetic: (in_plane, variation.confinement_energy(1 / (4 * w**2), 0), 0),
        electrostatic: (0, variation.confinement_energy(0, field), 0),
        exchange: (0, 0, 2 * half * scaled_energy.exchange_weight(r_s)),
    }
    for summed, parts in expected.items():
        assert scaled_energy.total_energy(*parts, r_s) == pytest.approx(summed, rel=5e-5)
