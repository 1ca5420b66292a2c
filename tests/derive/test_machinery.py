"""The checks can fail, and the emitters refuse what would lose digits."""

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb
from sympy import Integral, Rational, Sum, log, oo, sqrt

from derive.emit import package, printers
from derive.emit.formula import Branch, Formula, Target
from derive.proof.claim import Verdict, claim
from derive.proof.printed import Counterexample, Printed
from derive.proof.zero import vanishes

x, y = sympy.symbols("x y", positive=True)
k = sympy.Symbol("k", integer=True)


def judge(body, *printed):
    return claim("example", "Example", domain="", printed=printed)(body).check()


def square(d):
    d.prove("Expand.", (x + 1) ** 2 - (x**2 + 2 * x + 1))
    d.result("square", y, (x + 1) ** 2)


@pytest.mark.parametrize(
    "nonzero",
    [
        x / 10**60,
        sqrt((x - 1) ** 2) - (1 - x),
        log(-x) + log(-1 / x),
        sympy.Float(1.0) * x - x + y,
        Sum(x**k, (k, 0, oo)) - Sum(x**k, (k, 1, oo)),
        Integral(x, (x, 0, 1)) ** 2 - Integral(x**2, (x, 0, 1)),
        sympy.nan,
        sympy.Derivative(Integral(x * y, (y, 0, 1)), x),
        Integral(y, (y, 0, x)) * sympy.Derivative(Integral(y, (y, 0, x)), x),
        sympy.Piecewise((1, Integral(x * y, (y, 0, 1)) > 0), (0, True)),
        log(sympy.Symbol("z", real=True) ** 2) - 2 * log(sympy.Symbol("z", real=True)),
    ],
)
def test_near_misses_do_not_vanish(nonzero):
    assert not vanishes(nonzero)


def test_logarithms_of_conjugate_roots_cancel():
    assert vanishes(y * log(sqrt(x**2 + 1) + x) + y * log(sqrt(x**2 + 1) - x))


@pytest.mark.parametrize(
    "body",
    [
        lambda d: d.say("No evidence."),
        lambda d: d.prove("Nothing to prove."),
        lambda d: d.require("Undecided.", (x - y).is_positive),
        lambda d: d.confirm("Tiny but wrong.", Rational(2, 10**80), Rational(1, 10**80), 5),
        lambda d: (square(d), d.result("undefined", y, sympy.nan)),
    ],
)
def test_undecided_is_a_failure(body):
    outcome = judge(body)
    assert outcome.verdict is None
    assert not outcome.passed


def test_numerical_evidence_caps_the_verdict_of_all_that_builds_on_it():
    @claim("measured", "Measured", domain="", verdict=Verdict.CHECKED)
    def measured(d):
        d.confirm("At one point.", sympy.pi, Rational(355, 113), 6, essential=True)

    assert measured.check().passed
    assert judge(lambda d: d.confirm("Alone.", 1, 1, 5)).verdict is Verdict.CHECKED
    assert judge(lambda d: (d.use(measured), square(d))).verdict is Verdict.CHECKED


def test_a_correction_needs_a_form_that_demonstrably_fails():
    at_two = Counterexample("Sign.", "$x = 2$", lambda form: form.subs(x, 2))
    misprint = Printed("square", (x - 1) ** 2, at_two, lambda form: form.subs(x, -x))
    assert judge(square, misprint).verdict is Verdict.CORRECTED
    assert judge(square, Printed("square", (x + 1) ** 2, at_two, lambda form: form)).verdict is None
    assert judge(square, Printed("square", (x - 1) ** 2)).verdict is None


EXAMPLE = claim("example", "Example", domain="")(square)


def emitted(target, body, cases=()):
    formula = Formula("f", (x,), body, "Example.", EXAMPLE, (target,), cases)
    namespace = {}
    exec(package._fill(f"{target}.py", target, [formula], "Example."), namespace)
    return namespace["f"]


def test_integer_arguments_and_rational_constants_keep_all_digits():
    body = 1 / x + Rational(2, 3) + x ** Rational(1, 3) + 2**-x
    exact = str(body.subs(x, 3).evalf(70))
    with mpmath.workdps(60):
        assert abs(emitted(Target.MPMATH, body)(3) - mpmath.mpf(exact)) < mpmath.mpf("1e-58")
    assert emitted(Target.ARB, body)(3).overlaps(arb(exact))
    assert emitted(Target.RATIONAL, 1 / x + Rational(2, 3))(3) == (9, 9)


@pytest.mark.parametrize("target", [Target.MPMATH, Target.NUMPY])
def test_intermediate_values_stay_behind_their_guard(target):
    body = Branch(y + y**2, ((y, 1 / x),))
    function = emitted(target, body, ((sympy.Le(x, 0, evaluate=False), Branch(sympy.Integer(7))),))
    with np.errstate(all="raise"):
        assert (function(0), function(1)) == (7, 2)


@pytest.mark.parametrize(
    "body",
    [
        0.1 * x,
        x + y,
        sympy.Piecewise((1 / x, x > 1), (0, True)),
        Branch(x, ((x, 2 * x),)),
        Branch(x, ((sympy.Symbol("X"), 2 * x),)),
    ],
)
def test_unsafe_formulas_are_refused(body):
    with pytest.raises(ValueError, match="f: "):
        Formula("f", (x,), body, "", EXAMPLE, ())


def test_compiled_targets_have_no_integer_division_or_inexact_literals():
    assert printers.CPrinter().doprint(x ** Rational(2, 3) / 7) == "pow(x, 2.0/3.0)/7.0"
    assert printers.FortranPrinter().doprint(Rational(1, 3)) == "1.0_dp/3.0_dp"
    with pytest.raises(ValueError, match="too large"):
        printers.CPrinter().doprint(x * 3**40)
    with pytest.raises(ValueError, match="cannot emit"):
        printers.NumpyPrinter().doprint(sympy.besselj(0, x))
