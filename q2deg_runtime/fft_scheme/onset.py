"""What a further mode gains, and where it first gains anything, by the second solver."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Protocol

from q2deg_runtime.errors import ConvergenceError, InputError
from q2deg_runtime.fft_scheme.extrapolation import Estimate, extrapolate
from q2deg_runtime.inputs import Method, Number, Spin, read_concentrations, read_number, read_word
from q2deg_runtime.results import Result
from q2deg_runtime.values import Value

MAX_MODES = 3
MIN_CONCENTRATION = Fraction(1, 100_000)

_ITERATIONS = 12
_SEARCH_GRIDS = 3  # their error of 1e-8 largely cancels between the two states
_SHARE_PROBE = 3e-4  # in c_1
_JUMP_PROBE = 0.02  # in the logarithm of the new mode's concentration
_RS_PROBE = 1e-4


class _Energy(Protocol):
    def __call__(self, concentrations: Sequence[float]) -> Estimate: ...


@dataclass(frozen=True)
class Onset:
    """The r_s below which a mode is occupied, and the excited modes' concentrations just below.

    ``barrier`` is what a sixteenth of the new mode's concentration costs there, in Hartree.
    """

    rs: float
    concentrations: tuple[float, ...]
    barrier: float


def mode_gain(rs: Number, spin: str, c: Number | Iterable[Number], method: str = "hf") -> Result:
    """How much the last of the excited modes in ``c`` lowers the energy, in Hartree per electron.

    ``with_mode`` is the total energy at these concentrations, and ``without_mode`` the least one
    with a mode fewer. ``gain`` is their difference, and positive if the mode pays.
    """
    density = read_number(rs, "rs", "0.1", 20)
    state, level = read_word(spin, "spin", Spin), read_word(method, "method", Method)
    if level is Method.HF_LDA:
        raise InputError("the second solver has no correlation; choose hartree or hf.")
    shares = read_concentrations(c, MAX_MODES)
    if len(shares) < 2 or shares[-1] < MIN_CONCENTRATION or list(shares) != sorted(shares)[::-1]:
        raise InputError(
            "give one or two concentrations of at least 1e-5, none above that of the mode before."
        )
    energy = partial(extrapolate, float(density), state, exchange=level is Method.HF)
    fewer = energy([1.0]) if len(shares) == 2 else _best_share(energy, float(shares[1]), 0)[1]
    more = energy([float(share) for share in shares])
    values = {
        "gain": Value.measured(fewer.value - more.value, fewer.error + more.error),
        "with_mode": Value.measured(more.value, more.error),
        "without_mode": Value.measured(fewer.value, fewer.error),
    }
    inputs = {"rs": density, "spin": state.value, "c": shares[1:], "method": level.value}
    return Result("Gain of a further mode, by the scheme of App. C", inputs, values)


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
        alone, fewer = _best_share(energy, alone, 0)
        found = []
        for new in trials:
            shares[0], more = _best_share(energy, shares[0], new)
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
        if shares[-1] < MIN_CONCENTRATION:
            break
    raise ConvergenceError("the second solver found no jump near this guess.")


def _best_share(energy: _Energy, c_1: float, c_2: float) -> tuple[float, Estimate]:
    """The c_1 nearest to the given one that minimises the energy at this c_2, and the minimum."""
    for _ in range(_ITERATIONS):
        if c_1 - _SHARE_PROBE < MIN_CONCENTRATION:
            break
        trials = (c_1 + k * _SHARE_PROBE for k in (-1, 0, 1))
        below, middle, above = (energy([1 - x - c_2, x, c_2][: 3 if c_2 else 2]) for x in trials)
        slope = (above.value - below.value) / (2 * _SHARE_PROBE)
        bend = (above.value - 2 * middle.value + below.value) / _SHARE_PROBE**2
        shift = max(-c_1 / 2, min((1 - c_1 - c_2) / 2, -slope / abs(bend)))
        c_1 += shift
        if bend > 0 and abs(shift) < _SHARE_PROBE / 3:
            # The parabola misses the cubic term, whose share of the slope is below probe²/c_1.
            cubic = bend * abs(shift) * _SHARE_PROBE**2 / c_1
            return c_1, Estimate(middle.value + slope * shift / 2, middle.error + cubic)
    raise ConvergenceError("the second solver found no stable concentration of the second mode.")
