"""The double-precision kernel beside ``lambdify`` of Eq. (A2) as printed: time and worst error."""

import time
import timeit

import numpy as np
import sympy

from derive import find_claim
from derive.symbols import c_a, c_b, nu
from q2deg import y_tilde, y_tilde_float64

POINTS = 1_000_000


def main():
    forms = {each.result: each.form for each in find_claim("kernel-closed-form").printed}
    (root,) = forms["in_X"].free_symbols - {c_a, c_b, nu}
    printed = sympy.lambdify((c_a, c_b, nu), forms["in_X"].subs(root, forms["X"]), "numpy")
    random = np.random.default_rng(0)
    for decades in (3, 100):
        point = (
            *10 ** random.uniform(-12, 0, (2, POINTS)),
            10 ** random.uniform(-decades, decades, POINTS),
        )
        with np.errstate(all="ignore"):
            theirs, ours = (
                min(timeit.Timer(lambda f=f, x=point: f(*x), timer=time.process_time).repeat(7, 1))
                for f in (printed, y_tilde_float64)
            )
        print(
            f"nu within 1e±{decades}: {ours * 1e3:.0f} ms, "
            f"printed form {theirs * 1e3:.0f} ms, ratio {ours / theirs:.2f} (target 2)"
        )
    # The errors are largest where nu is comparable with the larger Fermi radius.
    ca, cb = 10 ** random.uniform(-12, 0, (2, 100_000))
    point = (ca, cb, np.sqrt(np.maximum(ca, cb)) * 10 ** random.uniform(-3, 3, ca.size))
    worst = max(
        abs(y_tilde(*(sympy.Rational(x) for x in arguments)) - found) / np.spacing(found)
        for found, *arguments in zip(y_tilde_float64(*point), *point, strict=True)
    )
    print(f"worst error of {ca.size:,} points: {float(worst):.1f} ulp (target 8)")


if __name__ == "__main__":
    main()
