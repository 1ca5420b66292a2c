"""A user's program, written against release 0.1.0. It touches every public name and argument."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import mpmath
import numpy as np
from q2deg_runtime.fft_scheme import descent, extrapolation
from q2deg_runtime.fft_scheme.onset import mode_gain
from q2deg_runtime.inputs import Spin

from q2deg_runtime import (
    ConvergenceError,
    HartreeSolution,
    InputError,
    Result,
    Value,
    box,
    energy,
    hartree,
    kernel,
    profile,
    scan,
    table_one,
    transitions,
    y_tilde,
    y_tilde_float64,
)


def show(result, digits=6):
    print(result.title, dict(result.inputs), isinstance(result, Result), type(result).__name__)
    for name in result.values:
        print(" ", name, mpmath.nstr(getattr(result, name), digits))
    for name in result.columns:
        cells = getattr(result, name)
        print(" ", name, *(x if cells.dtype.kind == "U" else f"{x:.{digits}g}" for x in cells))


table = table_one(digits=30)
show(table, 30)
print(table, table.render(format="csv"), table._repr_html_(), dict(table.remarks()), table.notes)
print([field.name for field in dataclasses.fields(table)], "f0" in dir(table))
value = table.values["f0"]
print(value, f"{value}", value.text, value.error, value.digits, value.status, value.settled)
print(value.status == "certified", value.radius < 1e-30, float(value.center), float(value.number))
own = Value(center=Fraction(1, 3), radius=Fraction(1, 10**9), digits=5, status=value.status)
measured = Value.measured(number=0.123456789, error=2e-7, most=4)
print(Result(title="Own", inputs={"n": 1}, values={"x": own}, columns={"y": (measured, None)}))

show(kernel(ca=Decimal("0.9"), cb=Fraction(1, 10), nu=np.float32(0.1), digits=25), 25)
print(mpmath.nstr(y_tilde(ca=1, cb=mpmath.mpf(0.25), nu="1,5", digits=40), 40))
print(*(f"{y:.13g}" for y in y_tilde_float64(ca=0.75, cb=[0.25, 0, 1], nu=np.array([1, 2, 0]))))
show(box(side=10, x="2.5", y=-1, z=0.3, digits=25), 25)
show(box(2, 1, 0, 0, 8), 8)

solution = hartree(c=["0.3", "0.1"], digits=12)
show(solution, 12)
print(isinstance(solution, HartreeSolution))
points = solution.psi(a=1, u=-2), solution.rho(u=0), solution.v(u="7/2")
print(*(mpmath.nstr(x, 12) for x in (*points, solution.rho_tilde(a=0, b=1, nu=0.5))))
show(hartree(s="0.3", digits=8, method="series", order=30))

show(energy(2, "polarized", modes=1, digits=22), 22)
show(energy(rs="1.2", spin="unpolarized", c=[0.03], method="hf", digits=7))
show(energy(density=1e12, mass=0.067, epsilon=12.9, method="hf-lda"))
show(transitions(method="hartree"))
with TemporaryDirectory() as folder, ThreadPoolExecutor(1) as pool:
    figure = Path(folder) / "figure.svg"
    show(profile(1, "polarized", c=0.2, method="hf", digits=6, points=3, u_max=2, plot=figure), 5)
    print(figure.read_text().count("<svg"))
    show(profile(density="3e11", mass="0.067", epsilon="12.9", modes=2, points=2, u_max=1), 5)
    rows = scan(rs="1:3:2", spin="polarized", method="hf", modes=2, jobs=2, plot=str(figure))
    show(rows)
    print(rows.failures)
    show(scan([4], executor=pool))

for call in (lambda: kernel(1, 1, 0), lambda: hartree(s="0.3", method="series", digits=90)):
    try:
        call()
    except (InputError, ConvergenceError) as error:
        print(type(error).__name__, [base.__name__ for base in type(error).__bases__])

print(mpmath.nstr(mode_gain("1.1", "unpolarized", "0.05", method="hf").gain, 4))
print(f"{descent.solve(1.0, Spin.POLARIZED, [1.0], exchange=False, power=8, u_max=48).total:.6f}")
print(f"{extrapolation.extrapolate(2.0, Spin.UNPOLARIZED, [1.0], exchange=True).value:.8f}")
