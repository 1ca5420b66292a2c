"""The best concentration of a mode, and where it first gains anything, by the second solver."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from q2deg_runtime.errors import ConvergenceError
from q2deg_runtime.model.state import Spin
from q2deg_runtime.solvers.fft.extrapolation import Energy, Estimate, extrapolate
from q2deg_runtime.solvers.fft.solver import LEAST_SHARE

_ITERATIONS = 12
_SEARCH_GRIDS = 3  # their error of 1e-8 largely cancels between the two states
_SHARE_PROBE = 3e-4  # in c_1
_JUMP_PROBE = 0.02  # in the logarithm of the new mode's concentration
_RS_PROBE = 1e-4


@dataclass(frozen=True)
class Onset:
    """The r_s below which a mode is occupied, and the excited modes' concentrations just below.

    ``barrier`` is what a sixteenth of the new mode's concentration costs there, in Hartree.
    """

    rs: float
    concentrations: tuple[float, ...]
    barrier: float


def find_onset(rs: float, spin: Spin, excited: Sequence[float], *, exchange: bool = True) -> Onset:
    """The onset of the second or third mode nearest to a guess, if it is a jump.

    There the gain per electron in the new mode has a maximum of height zero. A continuous onset
    has no such maximum: the search runs towards c = 0 and raises ``ConvergenceError``.
    """
    shares = list(excited)
    third = len(shares) == 2
    alone = shares[0]

    def gains(rs: float, trials: Sequence[float]) -> list[float]:
        """Per electron in the new mode, with c_1 at its best if the new mode is the third."""
        nonlocal alone
        energy = partial(extrapolate, rs, spin, exchange=exchange, grids=_SEARCH_GRIDS)
        if not third:
            fewer = energy([1.0])
            return [(fewer.value - energy([1 - new, new]).value) / new for new in trials]
        alone, fewer = best_share(energy, alone, 0)
        found = []
        for new in trials:
            shares[0], more = best_share(energy, shares[0], new)
            found.append((fewer.value - more.value) / new)
        return found

    rate = 0.0
    for _ in range(_ITERATIONS):
        new = shares[-1]
        below, above, middle = gains(rs, [new * math.exp(k * _JUMP_PROBE) for k in (-1, 1, 0)])
        rate = rate or (gains(rs + _RS_PROBE, [new])[0] - middle) / _RS_PROBE
        slope = (above - below) / (2 * _JUMP_PROBE)
        bend = (above - 2 * middle + below) / _JUMP_PROBE**2
        climb = max(-0.7, min(0.7, slope / abs(bend)))
        shift = -(middle + slope * climb / 2) / rate
        rs, shares[-1] = rs + shift, new * math.exp(climb)
        if bend < 0 and abs(climb) < 2e-3 and abs(shift) < 1e-5:
            found, few = tuple(shares), shares[-1] / 16
            return Onset(rs, found, -few * gains(rs, [few])[0])
        if shares[-1] < LEAST_SHARE:
            break
    raise ConvergenceError("the second solver found no jump near this guess.")


def best_share(energy: Energy, c_1: float, c_2: float) -> tuple[float, Estimate]:
    """The c_1 nearest to the given one that minimises the energy at this c_2, and the minimum.

    With correlation it is that of the Kohn–Sham state, on which the step exerts no force.
    """
    for _ in range(_ITERATIONS):
        if c_1 - _SHARE_PROBE < LEAST_SHARE:
            break
        trials = (c_1 + k * _SHARE_PROBE for k in (-1, 0, 1))
        below, middle, above = (energy([1 - x - c_2, x, c_2][: 3 if c_2 else 2]) for x in trials)
        low, centre, high = (x.value - x.jump for x in (below, middle, above))
        slope = (high - low) / (2 * _SHARE_PROBE)
        bend = (high - 2 * centre + low) / _SHARE_PROBE**2
        shift = max(-c_1 / 2, min((1 - c_1 - c_2) / 2, -slope / abs(bend)))
        c_1 += shift
        if bend > 0 and abs(shift) < _SHARE_PROBE / 3:
            # The parabola misses the cubic term, whose share of the slope is below probe²/c_1.
            cubic = bend * abs(shift) * _SHARE_PROBE**2 / c_1
            drift = (above.jump - below.jump) / (2 * _SHARE_PROBE) * shift
            value = middle.value + slope * shift / 2 + drift
            return c_1, Estimate(value, middle.error + cubic + abs(drift), middle.jump + drift)
    raise ConvergenceError("the second solver found no stable concentration of the second mode.")
