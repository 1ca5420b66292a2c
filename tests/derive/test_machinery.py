"""The checks can fail, and the emitters refuse what would lose digits."""

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb
from sympy import Integral, Le, Order, Rational, Sum, cos, exp, log, oo, sin

from derive.emit import package, printers, trial
from derive.emit.formula import Branch, Formula, Target
from derive.proof import Counterexample, Domain, Printed, Verdict, above, between, claim, equation
from derive.witnesses.witness import Call, mp, witness

x, y, t, z = sympy.symbols("x y t z", positive=True)
k = sympy.Symbol("k", integer=True)
f, F = sympy.Function("f"), sympy.Function("F")


@witness("by multiplication")
def squares(p):
    return {"y": (p.x + 1) * (p.x + 1), "f()": mp.exp}


@squares.emits
def calls(p):
    yield Call("f", (p.x,), (p.x + 1) * (p.x + 1))


def example(body, *printed, verdict=Verdict.PROVED):
    domain = Domain(between(x, 0, 2, "high"))
    return claim("example", "", domain=domain, witness=squares, printed=printed, verdict=verdict)(
        body
    )


def judge(body, *printed):
    return example(body, *printed).check()


def square(d):
    d.prove("Expand.", equation((x + 1) ** 2, x**2 + 2 * x + 1))
    d.result("square", y, (x + 1) ** 2)


@pytest.mark.parametrize(
    "step",
    [
        lambda d: d.state("", equation(Integral(exp(-x * t), (t, 0, oo)), 1 / x)),
        lambda d: d.state(
            "", equation(Integral(cos(x * t) / (1 + t**2), (t, 0, oo)), sympy.pi / 2 * exp(-x))
        ),
        lambda d: d.state("", equation(Sum(1 / k**2, (k, 1, oo)), sympy.pi**2 / 6)),
        lambda d: d.state("", equation(f(x).diff(x, 2), exp(x))),
        lambda d: d.state("", equation(sympy.Limit(sin(x * t) / t, t, 0), x)),
        lambda d: d.result("series", f(x), 1 + x, remainder=Order(x**2)),
        lambda d: d.bound("bound", z, 9, on=Le(y, z, evaluate=False)),
        lambda d: d.prove("", equation(F(x), x**2), using=d.define("", equation(F(t), t**2))),
        lambda d: d.prove("", Le(x**2, 2 * x, evaluate=False)),
    ],
)
def test_true_statements_pass(step):
    outcome = judge(lambda d: (square(d), step(d)))
    assert outcome.passed, outcome.failure


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (lambda d: d.prove("Nothing to prove."), "not established"),
        (lambda d: d.require("Undecided.", (x - y).is_positive), "not established"),
        (lambda d: d.confirm("Tiny.", Rational(2, 10**80), Rational(1, 10**80), 5), "fewer than"),
        (lambda d: d.result("undefined", y, sympy.nan), "undefined"),
        (lambda d: d.result("twice", y, 2 * (x + 1) ** 2), "refutes"),
        (lambda d: d.result("left", -y, (x + 1) ** 2), "refutes"),
        (lambda d: d.result("unknown", z, x), "refutes"),
        (lambda d: d.result("unknown", F(x), x), "no value for F"),
        (
            lambda d: d.result("close", y, (x + 1) ** 2 + x / 10**40, using=[d.results["square"]]),
            "not established",
        ),
        (lambda d: (d.define("", equation(z, x)), d.result("circle", z, x)), "no witness"),
        (lambda d: d.result("series", f(x), 1 + x, remainder=Order(x**3)), "remainder"),
        (lambda d: d.result("series", f(x), 1 + x + x**2, remainder=Order(x**3)), "remainder"),
        (lambda d: d.result("series", f(x), 1 + x), "refutes"),
        (
            lambda d: d.bound("edge", z, Rational(8999, 1000), on=Le(y, z, evaluate=False)),
            "refutes",
        ),
        (lambda d: d.define("", equation(y, x)), "refutes"),
        (lambda d: d.define("", equation(z, x)), "no statement uses"),
        (lambda d: d.assume("", equation(y, x)), "refutes"),
        (lambda d: d.state("", x + 1), "neither an equation"),
        (lambda d: d.state("", equation(Integral(1 / t, (t, 0, 1)), log(x))), "refutes"),
        (lambda d: d.prove("", y - x, using=[equation(y, x)]), "not been established"),
        (lambda d: d.prove("", Le(x**2, x, evaluate=False)), "not established"),
        (lambda d: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_what_is_false_or_undecided_fails(step, reason):
    outcome = judge(lambda d: (square(d), step(d)))
    assert (outcome.verdict, outcome.passed) == (None, False)
    assert reason in outcome.failure


def test_prose_alone_is_no_evidence():
    assert "no evidence" in judge(lambda d: d.assume("Trust us.")).failure


def test_a_case_confines_its_steps():
    def body(d, reach):
        with d.case(above(x, reach)):
            d.prove("", Le(x, x**2, evaluate=False))

    assert judge(lambda d: body(d, 1)).passed
    assert not judge(lambda d: body(d, Rational(99, 100))).passed


def test_a_claim_fails_with_the_one_that_it_builds_on():
    false = example(lambda d: (square(d), d.result("twice", y, 2 * (x + 1) ** 2)))
    assert "builds on example" in judge(lambda d: (d.use(false), square(d))).failure


def test_numerical_evidence_caps_the_verdict_of_all_that_builds_on_it():
    def measure(d):
        d.confirm("At one point.", sympy.pi, Rational(355, 113), 6, essential=True)

    measured = example(measure, verdict=Verdict.CHECKED)
    assert measured.check().passed
    assert judge(lambda d: d.confirm("Alone.", 1, 1, 5)).verdict is Verdict.CHECKED
    assert judge(lambda d: (d.use(measured), square(d))).verdict is Verdict.CHECKED


def test_a_correction_needs_a_form_that_demonstrably_fails():
    at_two = Counterexample("Sign.", "$x = 2$", lambda form: form.subs(x, 2))
    misprint = Printed("square", y, (x - 1) ** 2, at_two, lambda form: form.subs(x, -x))
    assert judge(square, misprint).verdict is Verdict.CORRECTED
    right = Printed("square", y, (x + 1) ** 2, at_two, lambda form: form)
    assert judge(square, right).verdict is None
    assert judge(square, Printed("square", y, (x - 1) ** 2)).verdict is None


def test_a_printed_form_is_compared_side_by_side():
    assert judge(square, Printed("square", (x + 1) ** 2, y)).passed
    for left, right in ((-y, (x + 1) ** 2), (y - 1, x**2 + 2 * x), (y, (x + 1) ** 2 + Order(x**3))):
        assert judge(square, Printed("square", left, right)).verdict is None


EXAMPLE = example(square)


def emitted(target, body, cases=()):
    formula = Formula("f", (x,), body, "Example.", EXAMPLE, (target,), cases)
    namespace = {}
    exec(package._fill(f"{target}.py", target, [formula], "Example."), namespace)
    return namespace["f"]


def faults(target, body, cases=(), name="f"):
    formula = Formula(name, (x,), body, "Example.", EXAMPLE, (target,), cases)
    files = {f"{target}/t.py": package._fill(f"{target}.py", target, [formula], "Example.")}
    return list(trial.faults("t", [formula], files))


@pytest.mark.parametrize("target", [Target.MPMATH, Target.ARB, Target.NUMPY, Target.RATIONAL])
def test_emitted_code_is_held_against_the_witness(target):
    assert not faults(target, x**2 + 2 * x + 1)
    assert "its witness has" in faults(target, x**2 + 2 * x + 1 + x / 10**8)[0]
    assert "no call" in faults(target, (x + 1) ** 2, name="other")[0]


def test_a_branch_that_no_witness_reaches_is_refused():
    assert "no call" in faults(Target.NUMPY, (x + 1) ** 2, ((x > 5, Branch(x)),))[0]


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
