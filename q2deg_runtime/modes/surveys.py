"""Two quantities on which the paper remarks: the truncated double series, and F(m)."""

from fractions import Fraction

import mpmath
from flint import arb

from q2deg_runtime.errors import InputError
from q2deg_runtime.inputs import Number, read_count, read_number
from q2deg_runtime.modes.double_series import MAX_ORDER, DoubleSeries
from q2deg_runtime.modes.limits import MAX_MODES, solution_digit_limit
from q2deg_runtime.modes.solution import hartree
from q2deg_runtime.precision import DEFAULT_DIGITS, as_ball, converge
from q2deg_runtime.results import Input, Result
from q2deg_runtime.values import Value


def truncated_series(s: Number, order: Number, digits: Number = DEFAULT_DIGITS) -> Result:
    """The root ``f0``, ``f1`` of Eq. (49) and (50) when they are cut at k + k′ = order, for s > 0.

    The digits are those of the truncated equations. ``hartree(s=s)`` has their limit.
    """
    ratio, cut = read_number(s, "s", low=0), read_count(order, "order", 1, MAX_ORDER)
    count = read_count(digits, "digits", 1, solution_digit_limit(2))
    if not ratio:
        raise InputError("the double series needs two occupied modes; give a positive s.")
    limit = hartree(s=ratio, digits=6).values

    def evaluate(ctx: mpmath.MPContext) -> dict[str, arb]:
        f0, f1 = (as_ball(limit[name].center) for name in ("f0", "f1"))
        found = DoubleSeries(as_ball(ratio)).solve(cut, f0, f1, ctx.prec - 16)
        return {name: found[name] for name in ("f0", "f1")}

    inputs: dict[str, Input] = {"s": ratio, "order": cut, "digits": count}
    return Result("Truncated double series", inputs, converge(evaluate, count))


def equal_filling_energy(modes: Number, digits: Number = DEFAULT_DIGITS) -> Value:
    """F(m) of Sec. V D: the dimensionless Hartree energy of m modes that each hold 1/m."""
    count = read_count(modes, "modes", 1, MAX_MODES)
    return hartree([Fraction(1, count)] * (count - 1), digits=digits).values["hartree_energy"]
