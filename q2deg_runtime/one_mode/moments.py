"""Enclosures of the moments M_p(x) = Σ n^p V_n (−x)^n, and of the root f₀ of M₃."""

import math

import flint
from flint import arb, arb_poly

from q2deg_generated.arb.one_mode_moments import tail_bound
from q2deg_generated.rational.one_mode_moments import fewest_terms, largest_f0
from q2deg_runtime.errors import ConvergenceError
from q2deg_runtime.one_mode.coefficients import SCALE, scaled_coefficients
from q2deg_runtime.precision import ball_precision

_LIMIT = arb(flint.fmpq(*largest_f0()))
_ROUGH_BITS = 64


class Moments:
    """The sums for p from −1 to 4, with their proved tails, to about ``bits`` bits near f₀."""

    def __init__(self, bits: int) -> None:
        self._count = _terms_for(bits)
        series = arb_poly(scaled_coefficients(self._count, bits))
        self._series = {-1: series.right_shift(1).integral(), 0: series}
        for power in range(1, 5):
            self._series[power] = self._series[power - 1].derivative().left_shift(1)

    def over_x(self, power: int, x: arb) -> arb:
        """M_p(x)/x, which is regular at 0, for all x in a ball within the tail bound's domain."""
        reach = abs(x).upper()
        if not 0 < reach <= _LIMIT:
            return arb("nan")
        count = min(self._count, _terms_for(flint.ctx.prec))
        # Every term of the tail grows with |x| even after the division, so the far end bounds it.
        tail = tail_bound(count, reach) / reach
        head = self._series[power].truncate(count).right_shift(1)
        return -head(-x / SCALE) / SCALE + arb(0, tail.upper())

    def __call__(self, power: int, x: arb) -> arb:
        """M_p(x)."""
        return x * self.over_x(power, x)


def _terms_for(bits: int) -> int:
    """A number of terms whose tail lies below 2^−bits."""
    with ball_precision(_ROUGH_BITS):
        count = math.ceil(flint.fmpq(*fewest_terms()))
        while (excess := float(tail_bound(count, _LIMIT).log_base(2)) + bits) > 0:
            count += math.ceil(excess / 3)
    return int(count)


def enclose_root(moments: Moments, bits: int) -> arb:
    """A ball that holds exactly one root of M₃, which is its smallest positive root."""
    guess = _newton(moments, bits)
    # x·M₃' = M₄. If this interval Newton step lands inside its box, the box holds exactly one root.
    box = arb(guess, arb(2) ** (-bits // 2 - 8))
    root = guess - moments(3, guess) / moments.over_x(4, box)
    with ball_precision(_ROUGH_BITS):
        split = (guess * 15 / 16).mid()
        alone = has_no_zero(moments, 3, arb(0), split) and has_no_zero(
            moments, 4, split, box.upper()
        )
    if not (alone and box.contains_interior(root)):
        raise ConvergenceError("the root f0 could not be isolated.")
    return root


def has_no_zero(moments: Moments, power: int, low: arb, high: arb, depth: int = 10) -> bool:
    """Whether M_p(x)/x provably keeps its sign from ``low`` to ``high``, shown by bisection."""
    enclosure = moments.over_x(power, low.union(high))
    if enclosure > 0 or enclosure < 0:
        return True
    middle = ((low + high) / 2).mid()
    halves = ((low, middle), (middle, high))
    return depth > 0 and all(has_no_zero(moments, power, *half, depth - 1) for half in halves)


def _newton(moments: Moments, bits: int) -> arb:
    """An approximate root, as an exact point. Nothing rests on its accuracy."""
    ladder = [bits // 2 + 32]
    while ladder[-1] > 2 * _ROUGH_BITS:
        ladder.append(ladder[-1] // 2 + 16)
    x = arb(1)
    for precision in [_ROUGH_BITS] * 8 + ladder[::-1]:
        with ball_precision(precision):
            value = moments.over_x(3, x)
            x = (x - x * value / (moments.over_x(4, x) - value)).mid()
    return x
