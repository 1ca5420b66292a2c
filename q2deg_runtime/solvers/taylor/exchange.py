"""The exchange term 𝓧 of Eq. (23) on a Hartree solution, by the subtraction of App. B.

After the subtraction every integrand vanishes as ν² ln ν, and its singularities all lie on the
imaginary axis. The trapezoid rule in ln ν then converges geometrically, on one set of nodes for all
pairs of orbitals.
"""

import math
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement

import mpmath
from flint import arb

from q2deg_generated.arb.kernel_stable import y_tilde
from q2deg_generated.mpmath import scaled_energy, subtraction
from q2deg_runtime.model.state import State
from q2deg_runtime.numerics.precision import as_ball, as_mpf, ball_precision, working_precision
from q2deg_runtime.numerics.values import as_fraction
from q2deg_runtime.process import progress
from q2deg_runtime.solvers.taylor.expansion import Expansion
from q2deg_runtime.solvers.taylor.functions import Functions
from q2deg_runtime.solvers.taylor.transform import Transform

_STRIP = 0.45 * math.pi  # of analyticity about the real ln ν axis, short of the singularities


def exchange_energy(functions: Functions, rs: Fraction, state: State) -> mpmath.mpf:
    """𝓧_m⁰, dimensionless, to the bits of the solution."""
    expansion = functions.expansion
    least = Fraction(1, 2 ** (expansion.bits + 16))  # a mode's part of 𝓧 falls with its share
    occupied = [orbital for orbital in state.orbitals if orbital.concentration > least]
    pairs = [(a, b) for a, b in combinations_with_replacement(occupied, 2) if a.spin is b.spin]
    exact = {orbital: Fraction(orbital.concentration) for orbital in occupied}
    with ball_precision(2 * expansion.scale):
        balls = {orbital: as_ball(share).mid() for orbital, share in exact.items()}
    # Where the kernel is narrower than the transforms, the subtracted term outgrows the result.
    with working_precision(expansion.bits + 32 + int(rs).bit_length() // 3) as ctx:
        r_s, g_p = as_mpf(rs, ctx), scaled_energy.exchange_scale(state.p, ctx=ctx)
        stretch = as_ball(as_fraction(scaled_energy.kernel_scale(r_s, g_p, ctx=ctx)))
        smallest = min(exact.values())
        step, nodes = _nodes(expansion, float((as_ball(smallest).sqrt() / stretch).log()))
        total = ctx.zero
        with progress.stage("exchange", len(pairs)) as advance:
            for a, b in pairs:
                transform = Transform(functions, a.mode, b.mode)
                shares = balls[a], balls[b]
                terms = (transform(x) ** 2 * y_tilde(*shares, stretch * x) * x for x in nodes)
                integral = as_mpf(step * sum(term.mid() for term in terms), ctx)
                if a == b:
                    share = as_mpf(exact[a], ctx)
                    total += integral + _singular_part(transform, share, r_s, g_p, step, nodes, ctx)
                else:
                    total += 2 * integral
                advance(1)
        return 2 * scaled_energy.exchange_weight(r_s, ctx=ctx) * total


def _nodes(expansion: Expansion, narrowest: float) -> tuple[arb, list[arb]]:
    """The step in ln ν and the nodes, outside which the integrands are below the last bit.

    ``narrowest`` is the logarithm of the least ν on which a kernel varies.
    """
    depth = expansion.bits * math.log(2)
    # A transform grows off the real axis with the number of nodes. The allowance is a measured one.
    growth = 1.15 * (len(expansion.shares) - 1) * math.sqrt(depth)
    excess = max(0.0, math.log(expansion.decays[-1]) - narrowest)  # of the subtracted term
    step = 2 * math.pi * _STRIP / (depth + growth + excess)
    low = min(math.log(expansion.decays[-1]), narrowest) - depth / 3 - 1
    high = math.log(expansion.decays[0]) + max(depth / 7, math.log(depth)) + 2
    indices = range(math.floor(low / step), math.ceil(high / step))
    return arb(step), [(arb(step) * index).exp().mid() for index in indices]


def _singular_part(
    transform: Transform,
    share: mpmath.mpf,
    r_s: mpmath.mpf,
    g_p: mpmath.mpf,
    step: arb,
    nodes: list[arb],
    ctx: mpmath.MPContext,
) -> mpmath.mpf:
    """The integral of the auxiliary function of Eq. (B4) or (B6), less its sum on the nodes."""
    beta = scaled_energy.kernel_scale(r_s, 1, ctx=ctx)
    tau = subtraction.matching_tau(as_mpf(transform.curvature, ctx), ctx=ctx)
    if share == 1:
        whole = subtraction.e_1(beta, tau, g_p, ctx=ctx)
        integrand = partial(subtraction.e_1_integrand, beta=beta, tau=tau, G_p=g_p, ctx=ctx)
    else:
        whole = subtraction.e_2(beta, tau, share, g_p, ctx=ctx)
        integrand = partial(
            subtraction.e_2_integrand, beta=beta, tau=tau, c=share, G_p=g_p, ctx=ctx
        )
    points = (as_mpf(node, ctx) for node in nodes)
    summed = ctx.fsum(x * integrand(x) for x in points if x * tau < ctx.prec)
    return (whole - as_mpf(step, ctx) * summed) / beta
