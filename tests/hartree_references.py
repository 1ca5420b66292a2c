"""Hartree solutions by routes that share no code with q2deg."""

from functools import cache

import numpy as np
from references import context, kernel_printed
from scipy.integrate import quad
from scipy.linalg import eigh_tridiagonal


class OneMode:
    """The paper's Eq. (32)-(41) and (B2), run plainly."""

    def __init__(self, digits):
        self.ctx = ctx = context(digits)
        a, rho, v = [ctx.one], [], []
        for k in range(int(digits / 0.84) + 8):
            rho.append(ctx.fdot(a, a[::-1]))
            v.append(rho[k] / (4 * (k + 1) ** 2))
            a.append(ctx.fdot(v, a[::-1]) / (4 * (k + 1) * (k + 2)))
        f0 = ctx.findroot(lambda f: sum((2 * k + 1) * x * (-f) ** k for k, x in enumerate(a)), 15.5)
        terms = [-x * (-f0) ** (k + 1) for k, x in enumerate(rho)]
        self.alpha = 1 / ctx.cbrt(sum(x / (k + 1) for k, x in enumerate(terms)))
        self.terms = [(self.alpha**4 * x, 2 * (k + 1) * self.alpha) for k, x in enumerate(terms)]
        self._lorentzians = [(2 * x * rate, rate**2) for x, rate in self.terms]
        self.rho_tilde = cache(self._rho_tilde)

    def rho(self, u):
        fall, total = self.ctx.exp(-2 * self.alpha * u), 0
        for x, _ in reversed(self.terms):
            total = (total + x) * fall
        return total

    def v(self, u):
        return -sum(x * self.ctx.exp(-rate * u) / rate**2 for x, rate in self.terms)

    def _rho_tilde(self, nu):
        square = nu * nu
        return self.ctx.fsum(x / (pole + square) for x, pole in self._lorentzians)


one_mode = cache(OneMode)


def exchange_unsubtracted(rho_tilde, shares, rs, spin, ctx):
    """Eq. (23) by double-exponential quadrature straight through the singularity."""
    beta = ctx.cbrt(ctx.mpf(rs))
    stretch = beta * ctx.sqrt(2 if spin == "unpolarized" else 1)

    def integrand(nu):
        return sum(
            (1 if a == b else 2)
            * abs(ctx.convert(rho_tilde(a, b, nu))) ** 2
            * ctx.mpf(kernel_printed(shares[a], shares[b], stretch * nu, ctx.dps))
            for b in range(len(shares))
            for a in range(b + 1)
        )

    value, error = ctx.quad(integrand, [0, 0.125, 1, 8, ctx.inf], error=True)
    assert error < ctx.mpf(10) ** (3 - ctx.dps)
    return -beta / (2 * ctx.pi) * value


def perdew_zunger(rho, rs, spin, ctx):
    """ρ ε of Eq. (57)."""
    constants = {
        "unpolarized": "-0.1423 1.0529 0.3334 0.0311 -0.048 0.0020 -0.0116",
        "polarized": "-0.0843 1.3981 0.2611 0.01555 -0.0269 0.0007 -0.0048",
    }
    gamma, beta1, beta2, a, b, c, d = map(ctx.mpf, constants[spin].split())
    r = ctx.cbrt(3 / (8 * rho)) * ctx.mpf(rs) ** (ctx.mpf(8) / 9)
    if r >= 1:
        return rho * gamma / (1 + beta1 * ctx.sqrt(r) + beta2 * r)
    return rho * ((a + c * r) * ctx.log(r) + b + d * r)


def correlation_integral(rho, rs, spin, ctx, edges):
    """Eq. (57), and the number of places where the local r_s crosses 1."""
    switch = 3 * ctx.mpf(rs) ** (ctx.mpf(8) / 3) / 8

    def excess(u):
        return ctx.log(ctx.convert(rho(u)) / switch)

    samples = [ctx.mpf(i) / 4 for i in range(161)]
    above = [excess(u) > 0 for u in samples]
    crossings = [
        ctx.findroot(excess, (samples[i], samples[i + 1]), solver="anderson")
        for i in range(160)
        if above[i] != above[i + 1]
    ]
    points = sorted([*edges, *crossings])
    half = ctx.quad(lambda u: perdew_zunger(ctx.convert(rho(u)), rs, spin, ctx), points)
    return 2 * half, len(crossings)


def _differences(shares, step, reach):
    """Three-point differences on the whole line, made self-consistent by Anderson mixing."""
    u = step * np.arange(-round(reach / step), round(reach / step) + 1)

    def modes(v):
        hopping = np.full(len(u) - 1, -(step**-2))
        indices = (0, len(shares) - 1)
        levels, vectors = eigh_tridiagonal(v + 2 / step**2, hopping, False, "i", indices)
        return levels, vectors / np.sqrt(step)

    def induced(v):
        charges = modes(v)[1] ** 2 @ shares * step
        left, moment = np.cumsum(charges), np.cumsum(charges * u)
        return np.abs(u) / 2 - (u * left - moment) + (u - moment[-1]) / 2

    v = -np.exp(-np.abs(u) / 3) * len(shares) ** (2 / 3) / 2
    for _ in range(30):
        v += (induced(v) - v) / 20
    tried, misses = [v], [induced(v) - v]
    while np.abs(misses[-1]).max() > 1e-10:
        assert len(tried) < 300
        moves, changes = (np.diff(history[-25:], axis=0).T for history in (tried, misses))
        mixture = np.linalg.lstsq(changes, misses[-1])[0]
        v = v + misses[-1] / 20 - (moves + changes / 20) @ mixture
        tried.append(v)
        misses.append(induced(v) - v)
    levels, psi = modes(v)
    middle = v[len(u) // 2]
    energy = 2 * levels @ shares - middle - step * (psi**2 @ shares) @ v
    return u, psi, np.array([*-levels, middle, energy])


def grid_solution(shares, rs=None, reach=100):
    """λ_a, v(0), 𝓔 and, given r_s, the polarized 𝓧, extrapolated in the step."""
    rows = []
    for step in (0.2, 0.1, 0.05):
        u, psi, numbers = _differences(np.array(shares), step, reach)
        rows.append(np.append(numbers, _exchange(u, psi, shares, rs) if rs else []))
    return (rows[0] - 20 * rows[1] + 64 * rows[2]) / 45


def _exchange(u, psi, shares, rs):
    beta, step = rs ** (1 / 3), u[1] - u[0]

    def integrand(root):
        nu = root**4
        overlaps = np.abs(psi.T @ (psi * np.exp(-1j * nu * u)[:, None]) * step) ** 2
        a, b, n = np.array(shares)[:, None], np.array(shares), (beta * nu) ** 2
        x = np.sqrt((a - b) ** 2 + n * (n + 2 * a + 2 * b))
        low, high = np.minimum(a, b), np.maximum(a, b)
        logs = high * np.log1p(2 * low / (x + high - low + n))
        logs += low * np.log((x + high - low + n) / (2 * n))
        return 4 * root**3 * np.sum(overlaps * (x - a - b - n + 2 * logs))

    return -beta / (2 * np.pi) * quad(integrand, 0, 2, epsabs=1e-11, limit=200)[0]
