"""The exchange kernel Ỹ of Eq. (A2), with certified digits."""

from fractions import Fraction

import mpmath

from q2deg_generated.arb import kernel_stable
from q2deg_runtime.errors import InputError
from q2deg_runtime.numerics.inputs import Number, read_count, read_number
from q2deg_runtime.numerics.precision import DEFAULT_DIGITS, MAX_DIGITS, as_ball, certify
from q2deg_runtime.numerics.values import Status, Value
from q2deg_runtime.output.result import Result


def kernel(ca: Number, cb: Number, nu: Number, digits: Number = DEFAULT_DIGITS) -> Result:
    """Ỹ(c_a, c_b, ν) as the value ``y``, for c_a, c_b ≥ 0 and ν ≠ 0. All are dimensionless."""
    a, b = read_number(ca, "ca", low=0), read_number(cb, "cb", low=0)
    wave_number = read_number(nu, "nu")
    count = read_count(digits, "digits", 1, MAX_DIGITS)
    if not (a and b):
        values = {"y": Value(Fraction(0), Fraction(0), count, Status.CERTIFIED)}
    elif not wave_number:
        raise InputError("the kernel diverges at nu = 0; give a nonzero nu.")
    else:
        exact = (a, b, wave_number)
        values = certify(lambda _: {"y": kernel_stable.y_tilde(*map(as_ball, exact))}, count)
    inputs = {"ca": a, "cb": b, "nu": wave_number}
    return Result("Exchange kernel", {**inputs, "digits": count}, values)


def y_tilde(ca: Number, cb: Number, nu: Number, digits: Number = DEFAULT_DIGITS) -> mpmath.mpf:
    """Ỹ(c_a, c_b, ν) as an mpmath number, right to at least ``digits`` significant digits."""
    return kernel(ca, cb, nu, digits).y
