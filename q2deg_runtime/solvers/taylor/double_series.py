"""The paper's own method for two modes: the double series of App. D, summed on the plane.

The coefficients of one order n = k + k′ are kept as a polynomial whose power counts k′, so that
FLINT does the inner convolutions. All functions use the working precision.
"""

from collections.abc import Callable, Sequence
from functools import partial

from flint import arb, arb_mat, arb_poly

from q2deg_generated.arb import two_mode_conditions as conditions
from q2deg_generated.arb import two_mode_series as rules
from q2deg_generated.arb.modes_virial import virial_energy
from q2deg_runtime.errors import ConvergenceError
from q2deg_runtime.process import progress

MAX_ORDER = 400

_Table = Sequence[arb_poly]
_ITERATIONS = 60


class DoubleSeries:
    """The coefficients at one value of s = √(λ_1/λ_0)."""

    def __init__(self, s: arb) -> None:
        self._s = s.mid()
        self._a, self._b, self._aa, self._bb = ([arb_poly([1])] for _ in range(4))
        self._v = [arb_poly([])]

    def _extend(self, order: int) -> None:
        """Work out the coefficients through k + k′ = order."""
        s, orders = self._s, range(len(self._a), order + 1)
        with progress.stage("double series", sum(n**2 for n in orders)) as advance:
            for n in orders:
                lower, upper = self._aa[-1], self._bb[-1].left_shift(1)
                density = arb_poly([rules.density(lower[i], upper[i], s) for i in range(n + 1)])
                self._v.append(_scaled(density, n, partial(rules.v_factor, s=s)))
                for table, square, factor in (
                    (self._a, self._aa, rules.a_factor),
                    (self._b, self._bb, rules.b_factor),
                ):
                    coupling = _convolution(self._v[1:], table)
                    table.append(_scaled(coupling, n, partial(factor, s=s)))
                    half = 2 * _convolution(table[: (n + 1) // 2], table[n // 2 + 1 :])
                    square.append(half if n % 2 else half + table[n // 2] * table[n // 2])
                advance(n**2)

    def _last_term(self, f0: arb, f1: arb) -> arb:
        """The size of the highest order in the slowest of the sums."""
        n = len(self._a) - 1
        return max(abs(n * f0**n * table[n](f1 / f0)).mid() for table in (self._a, self._b))

    def solve(self, order: int, f0: arb, f1: arb, bits: int) -> dict[str, arb]:
        """The keys of ``hartree`` from Eq. (49)-(52) cut at this order, starting from f0 and f1."""
        self._extend(order)
        s, count = self._s, order + 1
        even = _weighted(self._a[:count], partial(conditions.even_weight, s=s))
        f0, f1 = _common_root(even, self._b[:count], f0, f1, bits)

        def total(table: _Table, weight: Callable[[int, int], arb]) -> arb:
            return arb_poly([row(f1 / f0) for row in _weighted(table[:count], weight)])(f0).mid()

        norms = (
            total(self._aa, partial(conditions.norm0_weight, s=s, f0=f0)),
            total(self._bb, partial(conditions.norm1_weight, s=s, f1=f1)),
        )
        alpha, c = conditions.alpha(*norms, s), conditions.concentration(*norms, s)
        v0 = total(self._v, lambda *_: conditions.v0_weight(alpha))
        lambda0, lambda1 = alpha**2, (s * alpha) ** 2
        return {
            **{"c0": 1 - c, "c1": c, "lambda0": lambda0, "lambda1": lambda1, "v0": v0},
            "hartree_energy": virial_energy((1 - c) * lambda0 + c * lambda1, v0),
            **{"s": s, "alpha": alpha, "f0": f0, "f1": f1},
        }

    def solve_to(self, bits: int, f0: arb, f1: arb) -> dict[str, arb]:
        """The same, at an order where the last term is below 2^−bits."""
        order, previous = 20, None
        while True:
            self._extend(order)
            excess = float(self._last_term(f0, f1).log_base(2)) + bits
            if excess < 0:
                return self.solve(order, f0, f1, bits)
            more = 20
            if previous is not None:
                gain = (previous[1] - excess) / (order - previous[0])
                if gain <= 0 or order + excess / gain > MAX_ORDER:
                    raise ConvergenceError(
                        f"the double series does not reach these digits by order {MAX_ORDER}; "
                        "ask for fewer, or use the method taylor."
                    )
                more = int(excess / gain) + 2
            order, previous = order + more, (order, excess)


def _scaled(row: arb_poly, order: int, factor: Callable[[int, int], arb]) -> arb_poly:
    return arb_poly([(term * factor(order - kp, kp)).mid() for kp, term in enumerate(row.coeffs())])


def _weighted(table: _Table, weight: Callable[[int, int], arb]) -> _Table:
    return [_scaled(row, order, weight) for order, row in enumerate(table)]


def _convolution(rising: _Table, falling: _Table) -> arb_poly:
    return sum((x * y for x, y in zip(rising, reversed(falling), strict=True)), arb_poly([]))


def _common_root(even: _Table, odd: _Table, f0: arb, f1: arb, bits: int) -> tuple[arb, arb]:
    """Newton's method in f0 and the ratio f1/f0."""
    ratio = (f1 / f0).mid()
    for _ in range(_ITERATIONS):
        residuals, slopes = [], []
        for table in (even, odd):
            in_f0 = arb_poly([row(ratio) for row in table])
            by_ratio = arb_poly([row.derivative()(ratio) for row in table])
            residuals.append([in_f0(f0)])
            slopes.append([f0 * in_f0.derivative()(f0), ratio * by_ratio(f0)])
        steps = arb_mat(slopes).mid().solve(arb_mat(residuals).mid(), nonstop=True).entries()
        if not all(abs(step) < 1 for step in steps):
            break
        f0, ratio = ((x * (1 - step)).mid() for x, step in zip((f0, ratio), steps, strict=True))
        if all(abs(step) < arb((1, -bits)) for step in steps):
            return f0, (f0 * ratio).mid()
    raise ConvergenceError(
        "the truncated double series has no root near the solution; raise the order."
    )
