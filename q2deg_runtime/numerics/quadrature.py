"""Gauss rules on [0, 1] in double precision. NumPy alone, since SciPy is slow to load."""

from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights."""
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


@cache
def lobatto(degree: int) -> tuple[Array, Array, Array]:
    """Gauss–Lobatto nodes, their weights, and the differentiation matrix."""
    k = np.arange(1, degree - 1)
    jacobi = np.diag(np.sqrt(k * (k + 2) / ((2 * k + 1) * (2 * k + 3))), -1)
    x = np.concatenate(([-1.0], np.linalg.eigvalsh(jacobi), [1.0]))
    top = legendre.legval(x, [0] * degree + [1])
    derivative = np.outer(top, 1 / top) / (x[:, None] - x + np.eye(degree + 1))
    derivative -= np.diag(derivative.sum(axis=1))
    return (x + 1) / 2, 1 / (degree * (degree + 1) * top**2), 2 * derivative
