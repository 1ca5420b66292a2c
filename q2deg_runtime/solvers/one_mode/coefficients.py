"""Enclosures of the potential's series coefficients V_n, by online convolution.

Each V_n is a weighted sum over the pairs V_i V_(n−i). The first few coefficients are short exact
rationals, so the pairs that hold one are cheap and are summed directly. The other pairs are tiled
by squares of doubling side. Each square is one polynomial product, made as soon as its last
coefficient is known, so N coefficients cost about log N products of length N.
"""

import math
from functools import reduce
from operator import add, mul

import flint
from flint import arb, arb_poly, fmpq, fmpz

from q2deg_generated.rational import one_mode_moments as rule
from q2deg_runtime.numerics.precision import ball_precision
from q2deg_runtime.process import progress

# These only tune the speed: whatever they are, the balls enclose the truth.
SCALE = 109  # near the radius of convergence, so that V_n·SCALE^n stays of moderate size
_BITS_PER_TERM = 2.8  # how fast the terms fall at the root, and with them the bits worth keeping


def tapered(bits: int, count: int, n: int) -> int:
    """The precision for term n of ``count``, if sums near the root are to have ``bits`` bits."""
    return max(64, math.ceil(bits + 8 * count.bit_length() - _BITS_PER_TERM * n))


def scaled_coefficients(count: int, bits: int) -> list[arb]:
    """Balls around V_n·SCALE^n for n < count, with V_0 = 0.

    Later ones carry fewer bits: enough for sums at the root to come out to ``bits`` bits.
    """
    strip = min(64, max(8, 2 ** round(math.log2(bits / 8) / 2)))
    exact = _exact_coefficients(min(count, 2 * strip))
    denominator = reduce(fmpz.lcm, (value.q for value in exact[:strip]))
    numerators = [(value * denominator).p for value in exact[:strip]]
    with ball_precision(tapered(bits, count, 0)):
        values = [arb(value) for value in exact]
        slopes = [value * n for n, value in enumerate(values)]
        squares, slope_squares = [arb(0)] * count, [arb(0)] * count
        with progress.stage("Series coefficients", (count - len(exact)) ** 2 / 2) as advance:
            for n in range(len(exact), count):
                flint.ctx.prec = tapered(bits, count, n)
                _spread(values, squares, strip)
                _spread(slopes, slope_squares, strip)
                plain, sloped, common = _weights(n)
                weights = [numerators[i] * (plain + sloped * i * (n - i)) for i in range(1, strip)]
                direct = sum(map(mul, values[: n - strip : -1], weights)) * 2 / denominator
                values.append((direct + squares[n] * plain + slope_squares[n] * sloped) / common)
                slopes.append(values[n] * n)
                advance(count - n)
    return values


def _weights(n: int) -> tuple[int, int, int]:
    """The pair (i, n − i) has the weight (first + second·i·(n − i)) / third."""
    (plain, below_plain), (sloped, below_sloped) = rule.square_factor(n), rule.slope_factor(n)
    common = math.lcm(below_plain, below_sloped)
    return plain * common // below_plain, sloped * common // below_sloped, common


def _exact_coefficients(count: int) -> list[fmpq]:
    values = [fmpq(0), fmpq(*rule.first_coefficient()) * SCALE]
    for n in range(2, count):
        plain, sloped, common = _weights(n)
        pairs = (values[i] * values[n - i] * (plain + sloped * i * (n - i)) for i in range(1, n))
        values.append(sum(pairs) / common)
    return values


def _spread(known: list[arb], sums: list[arb], side: int) -> None:
    """Add to ``sums`` each square of pairs, ``side`` or larger, that the last known completes."""
    start = len(known)
    room = len(sums) - start
    while start % side == 0 and 2 * side <= start:
        # Multiplying by a constant also rounds to the working precision.
        recent = arb_poly(known[start - side : start][:room]) * 1
        if 2 * side == start:
            product = recent * recent
        else:
            product = recent * (arb_poly(known[side : 2 * side][:room]) * 2)
        terms = product.coeffs()[:room]
        sums[start : start + len(terms)] = map(add, sums[start : start + len(terms)], terms)
        side *= 2
