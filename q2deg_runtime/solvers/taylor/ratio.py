"""Two modes at a given s = √(λ_1/λ_0), the parameter of the paper's Fig. 3."""

import math
from fractions import Fraction
from functools import cache

from q2deg_runtime.errors import InputError
from q2deg_runtime.numerics.inputs import spell
from q2deg_runtime.solvers.taylor.guess import starting_guess
from q2deg_runtime.solvers.taylor.shooting import Shooting

LEAST_RATIO = Fraction(1, 10_000)  # there c is just above the least concentration

_SECANT_STEPS = 12


def shooting_at_ratio(s: Fraction) -> Shooting:
    """A solver for this s, started from the concentration that gives it in double precision."""
    if s < LEAST_RATIO:
        raise InputError(
            f"s is below {spell(LEAST_RATIO)}, where the upper mode is too wide to solve for; "
            "raise it, or give 0."
        )
    if s >= 1 or math.log(s) > _full() + 1e-6:
        raise beyond_full()
    # s rises with c, roughly as its cube root. Both are taken on a logarithmic scale.
    log_c, miss, slope = 0.0, _full() - math.log(s), 1 / 3
    for _ in range(_SECANT_STEPS):
        moved = min(0.0, log_c - miss / slope)
        if abs(moved - log_c) < 1e-3:
            break
        found = _log_ratio(math.exp(moved)) - math.log(s)
        log_c, miss, slope = moved, found, (found - miss) / (moved - log_c)
    c = Fraction(math.exp(moved))
    return Shooting((1 - c, c), s)


def beyond_full() -> InputError:
    """The refusal of an s that would need c > 1."""
    return InputError(
        f"s must be below about {math.exp(_full()):.6f}, its value when mode 1 holds every "
        "electron; lower it."
    )


def _log_ratio(c: float) -> float:
    lower, upper = starting_guess((1 - c, c)).decays
    return math.log(upper / lower)


@cache
def _full() -> float:
    return _log_ratio(1.0)
