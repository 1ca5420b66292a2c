"""The densities at which the ground state changes its spin or fills another mode.

Each transition is a crossing of two branches of local minima. It is found on the search mesh, and
then followed to the finer ones.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from scipy.optimize import brentq

from q2deg_runtime.blas_threads import one_blas_thread
from q2deg_runtime.errors import ConvergenceError
from q2deg_runtime.grid.concentrations import Minimum, descend, ladder, polish
from q2deg_runtime.grid.functional import Model
from q2deg_runtime.grid.refinement import SAFETY, contenders, refine
from q2deg_runtime.inputs import Method, Spin, read_word
from q2deg_runtime.phases.selection import GRID_RS, MAX_MODES
from q2deg_runtime.progress import stage
from q2deg_runtime.results import Result
from q2deg_runtime.values import Value

_Pair: TypeAlias = tuple[Minimum, Minimum]

_ONSETS = {"two_mode": 2, "three_mode": 3}
_LOWEST, _HIGHEST = map(float, GRID_RS)
_DILUTE, _STRIDE = 16.0, 1.5  # where the walk toward high density starts, and its ratio
_SEARCH_STEP, _FINAL_STEP = 1e-3, 1e-10  # relative steps in r_s at which each stage ends
_MAX_STEPS = 60


@one_blas_thread()
def transitions(method: str = "hartree") -> Result:
    """The r_s of each transition, for one method.

    Above ``spin`` the polarized gas is the lower. Below ``two_mode_<spin>`` and
    ``three_mode_<spin>`` that many modes are filled, and ``<name>_jump`` is the concentration with
    which the new mode opens.
    """
    chosen = read_word(method, "method", Method)
    with stage("transitions", 1 + len(_ONSETS) * len(Spin)) as advance:
        values = {"spin": _crossing(_spin_pair(chosen))[0]}
        advance(1)
        for name, modes in _ONSETS.items():
            for spin in Spin:
                pair = _onset_pair(Model(_DILUTE, spin, chosen), modes)
                values[f"{name}_{spin}"], values[f"{name}_{spin}_jump"] = _crossing(pair)
                advance(1)
    return Result("Transitions in r_s", {"method": chosen.value}, values)


def _rs(pair: _Pair) -> float:
    return pair[0].point.model.rs


def _gap(pair: _Pair) -> float:
    return pair[1].total - pair[0].total


def _spin_pair(method: Method) -> _Pair:
    """The two spin states near their crossing."""

    def ground_states(rs: float) -> _Pair:
        first, second = (contenders(Model(rs, spin, method), MAX_MODES)[-1] for spin in Spin)
        return first, second

    low = high = _DILUTE
    while _gap(ground_states(high)) > 0:
        low, high = high, _within_range(high * _STRIDE)
    while _gap(ground_states(low)) <= 0:
        low, high = _within_range(low / _STRIDE), low
    return ground_states(brentq(lambda rs: _gap(ground_states(rs)), low, high, rtol=_SEARCH_STEP))


def _onset_pair(model: Model, modes: int) -> _Pair:
    """The minima without and with the new mode near their crossing, reached from the dense side.

    The branch with the new mode ends just past the crossing, so it cannot be bracketed blindly.
    """
    while True:
        rungs = list(ladder(model, modes))
        if len(rungs) == modes and _gap(pair := (rungs[-2], rungs[-1])) < 0:
            return _follow(pair, _searched, _SEARCH_STEP)[0]
        model = replace(model, rs=_within_range(model.rs / _STRIDE))


def _searched(minimum: Minimum, model: Model) -> Minimum | None:
    return descend(model, minimum.point.shares, minimum.point)


def _polished(minimum: Minimum, model: Model) -> Minimum | None:
    found = _searched(minimum, model)
    return found and polish(found, 1)


def _follow(
    pair: _Pair, move: Callable[[Minimum, Model], Minimum | None], tolerance: float
) -> tuple[_Pair, float]:
    """The secant method on the gap. Returns the pair at the root, and the slope of the gap.

    A step that leaves a branch is halved.
    """

    def at(rs: float) -> _Pair | None:
        first, second = (move(x, replace(x.point.model, rs=rs)) for x in pair)
        return (first, second) if first and second else None

    step = -_SEARCH_STEP * _rs(pair)
    previous, slope = None, 0.0
    for _ in range(_MAX_STEPS):
        found = at(_within_range(_rs(pair) + step))
        if found is None:
            step /= 2
            continue
        # The first pair may come from another mesh, and so has no part in the slope.
        pair = found
        if previous:
            slope = (_gap(pair) - _gap(previous)) / step
            step = -_gap(pair) / slope
            if abs(step) < tolerance * _rs(pair):
                return pair, slope
        else:
            step = -step
        previous = pair
    raise _not_found()


def _crossing(near: _Pair) -> tuple[Value, Value]:
    """The r_s where two branches cross, and the last concentration of the second one there."""
    pair, slope = _follow(near, _polished, _FINAL_STEP)
    first, second = map(refine, pair)
    (low, low_error), (high, high_error) = first.estimates["total"], second.estimates["total"]
    correction = -(high - low) / slope
    error = SAFETY * (low_error + high_error) / abs(slope) + abs(correction)
    name = f"c{len(second.point.shares) - 1}"
    jump, jump_error = second.estimates[name]
    drift = second.changes(_rs(pair) + error + abs(correction))[name]
    return (
        Value.measured(_rs(pair) + correction, error),
        Value.measured(jump, jump_error + abs(drift)),
    )


def _within_range(rs: float) -> float:
    if not _LOWEST <= rs <= _HIGHEST:
        raise _not_found()
    return rs


def _not_found() -> ConvergenceError:
    return ConvergenceError("a transition was not found; look for it with a scan.")
