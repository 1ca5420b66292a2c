"""The correlation energy 𝓒 of Eq. (57) on a Hartree solution.

The Perdew–Zunger energy jumps where the local r_s is 1, so the integral is split at every such
point. Each stretch between them is analytic, and is summed by adaptive Gauss–Legendre rules.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

import mpmath
from flint import arb

from q2deg_generated.mpmath import correlation
from q2deg_runtime.errors import ConvergenceError
from q2deg_runtime.model.state import Spin
from q2deg_runtime.numerics.precision import as_mpf, working_precision
from q2deg_runtime.process import progress
from q2deg_runtime.solvers.taylor.functions import Functions

_Function: TypeAlias = Callable[[arb], mpmath.mpf]

_SAMPLES = 16  # per panel, in the search for the extrema of the density
_BRANCHES = {
    Spin.UNPOLARIZED: (correlation.energy_unpolarized_dilute, correlation.energy_unpolarized_dense),
    Spin.POLARIZED: (correlation.energy_polarized_dilute, correlation.energy_polarized_dense),
}


def correlation_energy(functions: Functions, rs: Fraction, spin: Spin) -> mpmath.mpf:
    """𝓒_m in Hartree per electron, to the bits of the solution."""
    bits = functions.expansion.bits
    with working_precision(bits + 24) as ctx:
        r_s = as_mpf(rs, ctx)
        switch = correlation.switch_density(r_s, ctx=ctx)

        def density(u: arb) -> mpmath.mpf:
            return as_mpf(functions.rho(u), ctx)

        def integrand(u: arb) -> mpmath.mpf:
            rho = density(u)
            if rho <= 0:
                return ctx.zero
            energy = _BRANCHES[spin][rho > switch]
            return rho * energy(correlation.rs_3d(rho, r_s, ctx=ctx), ctx=ctx)

        reach = functions.panels[0].length * 4
        edges = [arb(0)]
        while edges[-1] < functions.panels[-1].outer:
            edges.append(reach * 2 ** (len(edges) - 1))
        monotonic = sorted([edges[0], *_extrema(functions, ctx), edges[-1]])
        crossings = _zeros(lambda u: density(u) / switch - 1, monotonic, ctx)
        return 2 * _integral(integrand, sorted([*edges, *crossings]), bits, ctx)


def _extrema(functions: Functions, ctx: mpmath.MPContext) -> list[arb]:
    """Where ρ turns for u > 0. Past the outermost turning point it only falls."""
    outermost = -functions.expansion.eigenvalues()[-1]
    samples = [functions.panels[0].length / 2**20]
    for panel in functions.panels:
        if functions.v(panel.inner) > outermost:
            break
        samples += [panel.inner + panel.length * (i + 1) / _SAMPLES for i in range(_SAMPLES)]
    return _zeros(lambda u: as_mpf(functions.rho_slope(u), ctx), samples, ctx)


def _zeros(function: _Function, points: list[arb], ctx: mpmath.MPContext) -> list[arb]:
    """One zero in each interval over which the function changes sign, by bisection."""
    zeros, signs = [], [function(point) > 0 for point in points]
    for (low, high), (sign, other) in zip(pairwise(points), pairwise(signs), strict=True):
        if sign != other:
            for _ in range(ctx.prec):
                middle = ((low + high) / 2).mid()
                low, high = (middle, high) if (function(middle) > 0) == sign else (low, middle)
            zeros.append(low)
    return zeros


def _integral(
    integrand: _Function, edges: list[arb], bits: int, ctx: mpmath.MPContext
) -> mpmath.mpf:
    """Halve each interval until that changes the whole by less than 2^−bits of itself."""
    count = bits // 4 + 4
    roots = (arb.legendre_p_root(count, k, weight=True) for k in range(count))
    rule = [(x.mid(), as_mpf(weight, ctx)) for x, weight in roots]

    def gauss(low: arb, high: arb) -> mpmath.mpf:
        middle, half = (low + high) / 2, (high - low) / 2
        values = ((weight, integrand((middle + half * x).mid())) for x, weight in rule)
        return as_mpf(half, ctx) * ctx.fdot(values)

    pending = [(low, high, gauss(low, high), 0) for low, high in pairwise(edges)]
    tolerance = ctx.ldexp(abs(ctx.fsum(estimate for _, _, estimate, _ in pending)), -bits)
    total = ctx.zero
    with progress.stage("correlation", len(pending)) as advance:
        while pending:
            low, high, estimate, depth = pending.pop()
            if depth > bits:
                raise ConvergenceError("the correlation integral did not converge.")
            middle = ((low + high) / 2).mid()
            halves = [(*ends, gauss(*ends), depth + 1) for ends in ((low, middle), (middle, high))]
            better = halves[0][2] + halves[1][2]
            if abs(better - estimate) > tolerance:
                pending += halves
            else:
                total += better
                advance(2.0**-depth)
    return total
