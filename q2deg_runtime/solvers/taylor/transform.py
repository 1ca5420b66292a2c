"""The Fourier transform ρ̃_ab(ν) of the product of two modes, without quadrature.

On each panel the product is exp(−γu) times a polynomial, with γ = κ_a + κ_b. Its integral against
exp(−iνu) over u > 0 is therefore a finite sum over the panels' ends (claim ``modes-tail``). The
Taylor series of that sum serves at small ν, and the derivatives on the plane at large ν. Both are
quicker, and both have their leading zeros exactly.
"""

import math
from functools import cached_property
from itertools import accumulate

from flint import acb, acb_poly, arb, arb_poly

from q2deg_runtime.numerics.precision import ball_precision
from q2deg_runtime.solvers.taylor.functions import Functions
from q2deg_runtime.solvers.taylor.march import trimmed


class Transform:
    """Calling it gives the real part of ρ̃_ab for modes of equal parity, else the imaginary part."""

    def __init__(self, functions: Functions, a: int, b: int) -> None:
        self._functions, self._modes, self._scale = functions, (a, b), functions.expansion.scale
        self.odd = (a + b) % 2 == 1
        with ball_precision(2 * self._scale):
            # Without a radius, which would let FLINT cut the precision of the cancelling sums.
            self._rate = (functions.decays[a] + functions.decays[b]).mid()
            self._height = (functions.amplitudes[a] * functions.amplitudes[b]).mid()
            self._products = self._significant_products()
        self._shapes = [
            (len(product), panel.level)
            for product, panel in zip(self._products, functions.panels, strict=False)
        ]
        self._large = max((terms + 8) / 2**level for terms, level in self._shapes) * 1.5

    def __call__(self, nu: arb) -> arb:
        """At ν ≥ 0."""
        if nu > self._large:
            half = self._asymptotic(acb(0, -1 / nu))
        elif nu * 8 < self._rate and nu < self._taylor_reach:
            half = self._taylor(acb(0, nu))
        else:
            with ball_precision(self._bits(math.hypot(self._rate, nu))):
                z = acb(self._rate, nu.mid())
                inverse = (1 / z).mid()
                half = inverse * sum((-z * end).exp() * jump(inverse) for end, jump in self._jumps)
        return 2 * (half.imag if self.odd else half.real).mid()

    @property
    def curvature(self) -> arb:
        """Minus the coefficient of ν², which is the paper's ρ^(2) for a = b."""
        return 2 * self._taylor[2].real

    def _significant_products(self) -> list[list[int]]:
        """g_a g_b in x on each panel, as far out as the product of the modes matters."""
        products, least = [], arb((1, -self._scale))
        factors = (self._functions.factors[mode] for mode in self._modes)
        for panel, one, other in zip(self._functions.panels, *factors, strict=True):
            if self._height * (-self._rate * panel.inner).exp() < least * self._rate:
                break
            terms = [(int(x) + (1 << self._scale - 1)) >> self._scale for x in (one * other)]
            products.append(trimmed(terms))
        return products

    def _bits(self, modulus: float) -> int:
        """The precision that outlasts the cancellation between the ends at this |z|."""
        growth = max(
            math.lgamma(terms + 1) / math.log(2) - terms * (math.log2(modulus) + level)
            for terms, level in self._shapes
        )
        return max(self._scale, math.ceil(growth)) + 48

    @cached_property
    def _jumps(self) -> list[tuple[arb, acb_poly]]:
        """Each end of a panel, and by how much every derivative of B_a B_b g_a g_b rises there."""
        ends, jumps = [arb(0)], [arb_poly([])]
        with ball_precision(self._bits(float(self._rate)) + self._scale):
            for panel, product in zip(self._functions.panels, self._products, strict=False):
                inner = arb_poly(product)
                units = [
                    arb((math.factorial(k), -self._scale - k * panel.level))
                    for k in range(len(product))
                ]
                start, stop = (
                    arb_poly([term * unit for term, unit in zip(x.coeffs(), units, strict=True)])
                    for x in (inner, inner(arb_poly([1, 1])))
                )
                jumps[-1] += start
                jumps.append(-stop)
                ends.append(panel.outer)
            return [(end, acb_poly(x * self._height)) for end, x in zip(ends, jumps, strict=True)]

    @cached_property
    def _taylor(self) -> acb_poly:
        """The integral over the half-line, in powers of iν."""
        count, degree = self._functions.expansion.bits // 3 + 8, max(self._shapes)[0]
        total = arb_poly([])
        with ball_precision(self._bits(float(self._rate)) + count):
            for end, jump in self._jumps:
                terms = [term.real for term in jump.coeffs()]
                cleared = arb_poly([0] * (degree - len(terms)) + terms[::-1])
                shifted = cleared(arb_poly([self._rate, 1]))
                total += _exponential(-end, count) * (-self._rate * end).exp() * shifted
            ratios = (-(degree + k) / ((k + 1) * self._rate) for k in range(count - 1))
            divisor = arb_poly(list(accumulate(ratios, arb.__mul__, initial=self._rate**-degree)))
            series = [term.mid() for term in (total * divisor).coeffs()[:count]]
        if not self.odd:
            series[0] = arb(self._modes[0] == self._modes[1]) / 2  # the modes are orthonormal
        return acb_poly(series)

    @cached_property
    def _taylor_reach(self) -> arb:
        """The ν up to which the last terms of the Taylor series are negligible."""
        least, last = arb((1, -self._functions.expansion.bits - 8)), self._taylor.degree()
        return min((least / abs(self._taylor[k])).root(k).mid() for k in (last - 1, last))

    @cached_property
    def _asymptotic(self) -> acb_poly:
        """The integral over the half-line, in powers of 1/(iν)."""
        length, count = self._functions.panels[0].length, self._shapes[0][0] + 8
        with ball_precision(2 * self._scale):
            product = arb_poly([self._height * arb((1, -2 * self._scale))])
            for mode in self._modes:
                envelope = _exponential(-self._functions.decays[mode] * length, count)
                terms = (envelope * arb_poly(self._functions.factors[mode][0])).coeffs()
                for order in (0, 2) if mode % 2 else (1,):
                    terms[order] = arb(0)  # by parity, and by the Schrödinger equation
                product *= arb_poly(terms[:count])
            return acb_poly(
                [0, *(product[k] * math.factorial(k) / length**k for k in range(count))]
            )


def _exponential(rate: arb, count: int) -> arb_poly:
    """The first terms of exp(rate·x)."""
    return arb_poly(list(accumulate(range(1, count), lambda x, k: x * rate / k, initial=arb(1))))
