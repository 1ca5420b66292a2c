"""The exchange term 𝓧 of Eq. (23) on a Hartree solution, by the subtraction of App. B.

After the subtraction every integrand vanishes as ν² ln ν, and its singularities all lie on the
imaginary axis. The trapezoid rule in ln ν then converges geometrically, on one set of nodes for all
pairs of modes.
"""

import math
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement

import mpmath
from flint import arb

from q2deg_generated.arb.kernel_stable import y_tilde
from q2deg_generated.mpmath import scaled_energy, subtraction
from q2deg_runtime import progress
from q2deg_runtime.inputs import Spin
from q2deg_runtime.modes.functions import Functions
from q2deg_runtime.modes.state import State
from q2deg_runtime.modes.transform import Transform
from q2deg_runtime.precision import as_ball, as_mpf, working_precision
from q2deg_runtime.values import as_fraction

_STRIP = 0.45 * math.pi  # of analyticity about the real ln ν axis, short of the singularities


def exchange_energy(functions: Functions, rs: Fraction, spin: Spin) -> mpmath.mpf:
    """𝓧_m⁰, dimensionless, to the bits of the solution."""
    state = functions.state
    least = Fraction(1, 2 ** (state.bits + 16))  # a mode's part of 𝓧 falls with its share
    occupied = [mode for mode, share in enumerate(state.shares) if share > least]
    pairs = list(combinations_with_replacement(occupied, 2))
    # Where the kernel is narrower than the transforms, the subtracted term outgrows the result.
    with working_precision(state.bits + 32 + int(rs).bit_length() // 3) as ctx:
        r_s, g_p = as_mpf(rs, ctx), scaled_energy.exchange_scale(spin.p, ctx=ctx)
        stretch = as_ball(as_fraction(scaled_energy.kernel_scale(r_s, g_p, ctx=ctx)))
        smallest = min(state.shares[mode] for mode in occupied)
        step, nodes = _nodes(state, float((as_ball(smallest).sqrt() / stretch).log()))
        total = ctx.zero
        with progress.stage("exchange", len(pairs)) as advance:
            for a, b in pairs:
                transform = Transform(functions, a, b)
                shares = functions.shares[a], functions.shares[b]
                terms = (transform(x) ** 2 * y_tilde(*shares, stretch * x) * x for x in nodes)
                integral = as_mpf(step * sum(term.mid() for term in terms), ctx)
                if a == b:
                    share = as_mpf(state.shares[a], ctx)
                    total += integral + _singular_part(transform, share, r_s, g_p, step, nodes, ctx)
                else:
                    total += 2 * integral
                advance(1)
        return 2 * scaled_energy.exchange_weight(r_s, ctx=ctx) * total


def _nodes(state: State, narrowest: float) -> tuple[arb, list[arb]]:
    """The step in ln ν and the nodes, outside which the integrands are below the last bit.

    ``narrowest`` is the logarithm of the least ν on which a kernel varies.
    """
    depth = state.bits * math.log(2)
    # A transform grows off the real axis with the number of nodes. The allowance is a measured one.
    growth = 1.15 * (len(state.shares) - 1) * math.sqrt(depth)
    excess = max(0.0, math.log(state.decays[-1]) - narrowest)  # of the subtracted term
    step = 2 * math.pi * _STRIP / (depth + growth + excess)
    low = min(math.log(state.decays[-1]), narrowest) - depth / 3 - 1
    high = math.log(state.decays[0]) + max(depth / 7, math.log(depth)) + 2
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
