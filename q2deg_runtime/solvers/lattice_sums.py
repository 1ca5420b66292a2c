"""Rigorous enclosures of the periodic Coulomb potential in a square cell of side 1.

Sums run over square rings of the lattice, and a proved bound covers the rings that are left out.
Every function expects |x| ≤ 1/2, |y| ≤ 1/2 and a height h = |z| ≥ 0.
"""

import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import cache

from flint import arb, fmpq

from q2deg_generated.arb import periodic_cell as terms
from q2deg_runtime.numerics.precision import as_ball, ball_precision
from q2deg_runtime.process import progress

SPLITTING = Fraction(5, 2)
"""η. Waves of equal length share an amplitude, so it pays to have more of them than of images."""

_GUARD_BITS = 24
_BITS_PER_E = math.log2(math.e)


def periodic_potential(x: Fraction, y: Fraction, h: Fraction, bits: int) -> arb:
    """v^q2D of Eq. (14) by the cheaper sum, to about ``bits`` bits unless it is near a zero."""
    # The series needs about (bits/9h)² waves, and the Ewald sum about `bits` far dearer terms.
    if 300 * h**2 >= bits:
        return fourier_series(x, y, h, bits)
    # The terms of the Ewald sum are of order one, and cancel down to the longest wave.
    return ewald_sum(x, y, h, bits + math.ceil(2 * math.pi * h * _BITS_PER_E))


def fourier_series(x: Fraction, y: Fraction, h: Fraction, bits: int) -> arb:
    """Eq. (14) as it stands, for h > 0."""
    # Symmetry can cancel all of the first ring, so the tail is held against the second.
    last = 2 + math.ceil((bits + _GUARD_BITS) / (2 * math.pi * h * _BITS_PER_E))
    with ball_precision(bits + _GUARD_BITS + math.ceil(h).bit_length()):
        height = as_ball(h)
        waves = _waves(x, y, lambda k: terms.series_wave(k, height))
        with progress.stage("Fourier series", last**2) as advance:
            total = arb(0, terms.series_tail(arb(last), height).upper())
            for ring in range(1, last + 1):
                total += waves(ring)
                advance(2 * ring - 1)
        return total


def ewald_sum(
    x: Fraction, y: Fraction, h: Fraction, bits: int, splitting: Fraction = SPLITTING
) -> arb:
    """v^q2D to about 2^-bits of its largest term. At the origin, C_v of Eq. (10)."""
    bits += _GUARD_BITS
    reach = math.sqrt(bits / _BITS_PER_E)
    last_image, last_wave = math.ceil(reach / splitting), math.ceil(reach * splitting / math.pi)

    def bits_left(argument: float) -> int:
        """What a term as small as erfc(argument) still needs."""
        return max(0, bits - int(argument**2 * _BITS_PER_E)) + 2 * _GUARD_BITS

    with ball_precision(bits), progress.stage("Ewald sum", last_image + last_wave) as advance:
        eta, height = as_ball(splitting), as_ball(h)
        tails = terms.image_tail(arb(last_image), eta) + terms.wave_tail(arb(last_wave), eta)
        total = arb(0, tails.upper()) - terms.mean(height, eta)
        for ring in range(last_image + 1):
            squares = Counter((x + m) ** 2 + (y + n) ** 2 + h**2 for m, n in _ring(ring))
            with ball_precision(bits_left(float(splitting) * max(0, ring - 0.5))):
                images = sum(
                    count * (terms.image(as_ball(s).sqrt(), eta) if s else terms.own_image(eta))
                    for s, count in squares.items()
                )
            total += images
            advance(ring > 0)
        waves = _waves(x, y, lambda k: terms.wave(k, height, eta))
        for ring in range(1, last_wave + 1):
            with ball_precision(bits_left(math.pi * ring / splitting)):
                part = waves(ring)
            total += part
            advance(1)
        return total


def _ring(ring: int) -> list[tuple[int, int]]:
    """The lattice points whose larger index has this magnitude."""
    side = range(-ring, ring + 1)
    return [(m, n) for m in side for n in (side if abs(m) == ring else (-ring, ring))]


def _waves(x: Fraction, y: Fraction, amplitude: Callable[[arb], arb]) -> Callable[[int], arb]:
    """The sum of the plane waves of a ring, at the precision that holds when it is called.

    Rings must come in order of falling precision, since they share their cosines and amplitudes.
    """

    @cache
    def cosine(turns: Fraction) -> arb:
        """Exactly zero at its zeros, and of full relative accuracy near them."""
        return arb.cos_pi_fmpq(2 * fmpq(turns.numerator, turns.denominator))

    @cache
    def shell(square: int) -> arb:
        return amplitude(2 * arb.pi() * arb(square).sqrt())

    def phases(m: int, n: int) -> arb:
        """Summed over the waves that the symmetries of the square make of (m, n), m ≥ n ≥ 0."""
        if n == 0:
            return 4 * cosine(m * (x + y) / 2) * cosine(m * (x - y) / 2)
        one = 4 * cosine(m * x) * cosine(n * y)
        return one if m == n else one + 4 * cosine(n * x) * cosine(m * y)

    return lambda m: sum((phases(m, n) * shell(m * m + n * n) for n in range(m + 1)), arb(0))
