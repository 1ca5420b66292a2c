import copy
import csv
import io
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import FrozenInstanceError, dataclass
from decimal import Context, Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest

from q2deg_runtime import ConvergenceError, InputError, Result, Value, table_one, y_tilde
from q2deg_runtime.numerics.precision import certify, converge
from q2deg_runtime.numerics.values import with_digits


def test_rounding_agrees_with_the_decimal_module():
    rng = random.Random(3)
    for _ in range(3000):
        digits = "".join(rng.choices("0599912", k=rng.randint(1, 9)))
        exact = Decimal(f"{rng.choice('+-')}{digits}e{rng.randint(-30, 30)}")
        value = Value(Fraction(exact), Fraction(0), rng.randint(1, 8))
        assert Decimal(value.text) == Context(value.digits).create_decimal(exact)
        assert abs(Fraction(value.text) - Fraction(exact)) <= Fraction(value.error)


def test_digits_past_pythons_integer_limit():
    value = Value(Fraction(1, 3), Fraction(0), 6000)
    assert value.text == "0." + "3" * 6000
    assert pickle.loads(pickle.dumps(value)) == value


@pytest.mark.parametrize(
    ("number", "error", "text", "bound"),
    [(0.123456789, 2e-7, "0.123457", "5e-7"), (0.12345, 1e-4, "0.12", "5e-3"),
     (1e-20, 1e-12, "0", "2e-12"), (0.99999999, 1e-6, "1.0000", "5e-5"), (0.0, 0.0, "0", "0")],
)  # fmt: skip
def test_only_supported_digits_are_printed(number, error, text, bound):
    value = Value.measured(number, error)
    assert (value.text, value.error) == (text, bound)


def test_too_many_digits_are_refused_with_what_is_possible():
    values = {"x": Value.measured(0.123456789, 2e-7)}
    assert with_digits(values, 3)["x"].text == "0.123"
    with pytest.raises(InputError, match="supports 6 digits"):
        with_digits(values, 12)


def test_precision_rises_until_a_near_tie_is_settled():
    assert (
        certify(lambda _: {"x": flint.arb(15) / 100 - flint.arb(2) ** -300}, 1)["x"].text == "0.1"
    )
    assert converge(lambda ctx: {"x": ctx.mpf("0.15") + ctx.mpf(2) ** -90}, 1)["x"].text == "0.2"
    with pytest.raises(ConvergenceError):
        certify(lambda _: {"x": flint.arb(15) / 100}, 1)
    with pytest.raises(ConvergenceError):
        converge(lambda ctx: {"x": ctx.mpf(ctx.prec)}, 5)


def test_threads_get_their_digits_and_leave_the_callers_precision_alone(monkeypatch):
    def work(digits):
        return table_one(digits).values["f0"].text, y_tilde(1, "1/3", 2, digits)

    counts = [5, 200, 30, 120] * 6
    expected = [work(digits) for digits in counts]
    monkeypatch.setattr(flint.ctx, "prec", 11)
    monkeypatch.setattr(flint.ctx, "cap", 2)
    with mpmath.workprec(7), ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, counts)) == expected
        assert (mpmath.mp.prec, flint.ctx.prec) == (7, 11)


def test_results_are_frozen_and_can_be_pickled():
    result = table_one(40)
    again = pickle.loads(pickle.dumps(result))
    assert (again, again.f0, repr(again)) == (result, result.f0, result.render().rstrip())
    assert result.values["f0"].text in result._repr_html_()
    assert "f0" in dir(result)
    with pytest.raises(FrozenInstanceError):
        result.f0 = 1
    with pytest.raises(TypeError):
        result.values["f0"] = 1


@dataclass(frozen=True)
class Annotated(Result):
    author: str = ""


def test_a_number_that_was_read_is_pickled_with_all_its_digits():
    table = table_one(40)
    own = Annotated("Own", {}, table.values, author="me")
    for result in (table, own):
        before = result.f0
        for copied in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
            assert "number" not in vars(copied.values["f0"])
            assert (copied, copied.f0) == (result, before)


@pytest.mark.parametrize(
    "form", [".10f", ".3e", "+.0f", "14.4E", "*<18,.2f", "^ 15.1%", "012.3f", "f", "e"]
)
def test_values_format_as_floats_do(form):
    rng = random.Random(form)
    for number in (
        0.0,
        0.125,
        2.5,
        *(rng.uniform(-9, 9) * 10.0 ** rng.randint(0, 12) for _ in range(99)),
    ):
        if "%" not in form or abs(number) < 1e6:  # a float is rounded as it is multiplied by 100
            value = Value(Fraction(number), Fraction(0), 3)
            assert (format(value, form), float(value)) == (format(number, form), number)


def test_a_format_shows_only_digits_that_are_known():
    f0 = table_one(30).values["f0"]
    assert f"{f0:.25f}" == "15.5610024546998463591292666"
    assert (f"{f0:.4}", f"{f0:>33}", f"{f0}") == ("15.56", f"  {f0.text}", repr(f0))
    rough = Value.measured(0.123456789, 2e-7)
    assert f"{rough:.6f} {Value.measured(1e-20, 1e-12):.3f}" == "0.123457 0.000"
    for form in (".7f", ".10e", "d", ".99999999f"):
        with pytest.raises(InputError, match="format"):
            format(rough, form)


def test_words_stay_text_in_every_format():
    word = "=cmd|[bold]<b>\\input{x}_%"
    columns = {"x": (Value.measured(0.5, 1e-4), None), "note": ("fine", word)}
    result = Result("Example", {}, columns=columns)
    np.testing.assert_array_equal(result.x, [0.5, np.nan])
    assert word in result.render("text")
    assert json.loads(result.render("json"))["rows"][1] == {"x": None, "note": word}
    assert list(csv.reader(io.StringIO(result.render("csv")))) == [
        ["x", "x_error", "note"],
        ["0.500", "5e-4", "fine"],
        ["", "", f"'{word}"],
    ]
    assert r"\textbackslash{}input\{x\}\_\%" in "".join(result.render("latex").split()).replace(
        r"\\&", ""
    )
    assert "&lt;b&gt;" in result._repr_html_()
