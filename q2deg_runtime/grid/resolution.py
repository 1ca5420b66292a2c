"""The sequence of meshes, and the minimum over the modes on any one of them."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from q2deg_runtime.grid.correlation import crossings
from q2deg_runtime.grid.functional import Functional, Model, Point
from q2deg_runtime.grid.mesh import Array, Mesh
from q2deg_runtime.grid.newton import State, relax
from q2deg_runtime.inputs import Method

DEGREES = (6, 10, 13, 16, 20)
"""The polynomial degree at each level. Level 0 is for searching; the others give results."""

_TOLERANCES = (1e-7, *[1e-13] * (len(DEGREES) - 1))
_REACH = (40, 70, 120, 200, 350)  # the length of the mesh, for a mode that holds every electron
_FIRST_WIDTH, _GROWTH = 1.2, 1.6
_NARROWEST = 0.02

_mesh = lru_cache(maxsize=8)(Mesh)


def _spread(share: float) -> float:
    """How much wider a mode is for holding only this share of the electrons."""
    return float(share ** (-1 / 3))


def graded_mesh(
    concentrations: Sequence[float] | Array, level: int, kinks: Sequence[float] = ()
) -> Mesh:
    """Elements that widen geometrically until the emptiest mode has died out."""
    reach = _REACH[level] * _spread(min(share for share in concentrations if share))
    count = math.ceil(math.log1p(reach * (_GROWTH - 1) / _FIRST_WIDTH) / math.log(_GROWTH))
    edges = [_FIRST_WIDTH * (_GROWTH**k - 1) / (_GROWTH - 1) for k in range(count + 1)]
    for kink in kinks:
        if kink > _NARROWEST:
            edges = sorted([kink, *(edge for edge in edges if abs(edge - kink) >= _NARROWEST)])
    return _mesh(tuple(edges), DEGREES[level])


def solve(
    model: Model,
    concentrations: Sequence[float] | Array,
    level: int = 0,
    start: Point | None = None,
) -> State:
    """The minimum over the modes at fixed concentrations, on the mesh of one level.

    ``start`` supplies first guesses for as many modes as it has, on any mesh.
    """
    kinks: tuple[float, ...] = ()
    if start and level and model.method is Method.HF_LDA:
        kinks = crossings(start.mesh, start.shares, start.modes, model.rs)
    mesh = graded_mesh(concentrations, level, kinks)
    functional = Functional(model, mesh, tuple(map(float, concentrations)))
    modes = _first_guess(functional)
    if start:
        modes[: len(start.modes)] = start.modes @ start.mesh.sampler(mesh.nodes).T
    return relax(functional, modes, _TOLERANCES[level])


def _first_guess(functional: Functional) -> Array:
    """Bumps of the right parity, each further out than the last."""
    outer_charge = np.cumsum(functional.shares[::-1])[::-1]
    bumps = []
    for order, (parity, charge) in enumerate(zip(functional.parities, outer_charge, strict=True)):
        x = functional.mesh.nodes / (2 * _spread(charge))
        power = order + (parity != (-1) ** order)
        bumps.append(x**power * np.exp(-np.minimum(np.hypot(x, 1 + order), 100 + 10 * order)))
        bumps[-1] *= x < 100
    return np.array(bumps)
