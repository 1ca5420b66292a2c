import re
from fractions import Fraction

import pytest
import sympy

from q2deg_runtime import Value
from report.quoted import compare
from report.typeset import digit_run, display, inline

x, k = sympy.symbols("x k")
f = sympy.Function("f")


@pytest.mark.parametrize(
    ("expression", "latex"),
    [
        (x ** sympy.Rational(-2, 5), "x^{-2/5}"),
        (-sympy.Sum(x**k, (k, 0, sympy.oo)) / 2, r"- \frac{1}{2} \sum_{k=0}^{\infty} x^{k}"),
        (f(x).diff(x, 2), "f''(x)"),
        (sympy.Derivative(x * f(x), x), r"\frac{d}{d x} \left(x f{\left(x \right)}\right)"),
        (1 - x, "1 - x"),
        (sympy.Order(x**2) - x, r"- x + O\left(x^{2}\right)"),
        (sympy.Symbol("F_infty"), r"F_{\infty}"),
    ],
)
def test_notation(expression, latex):
    assert inline(expression) == latex


def test_long_brackets_are_opened_for_line_breaks_and_nothing_is_lost():
    expression = k * sum(x**n / sympy.Integer(n + 1) for n in range(2, 20))
    body = display(expression)
    terms = re.findall(r"^\\term\{(.*)\}%?$", body, re.MULTILINE)
    assert len(terms) == 18
    rejoined = "".join(term.removeprefix("{}") for term in terms)
    assert rejoined.replace("biggl", "left").replace("biggr", "right").replace(" ", "") == inline(
        expression
    ).replace(" ", "")


def test_differing_digits_are_marked():
    assert digit_run("-0.1234567", "-0.1234597") == "$-0.$12345\\dg\n\\off{6}\\off{7}"


@pytest.mark.parametrize(
    ("printed", "ours", "agrees"),
    [
        ("1.394(1)", "1.3930202", True),
        ("1.394(1)", "1.3929", False),
        ("2.50(2)", "2.4557", False),
        ("2.775", "2.77466", True),
        ("2.775", "2.7744", False),
        ("0", "0.003", False),
        ("0", "0", True),
    ],
)
def test_verdicts_are_computed(printed, ours, agrees):
    assert compare("", printed, Value(Fraction(ours), Fraction(1, 10**9), 8))[-1] is agrees
