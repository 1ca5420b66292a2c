from fractions import Fraction
from functools import cache

import pytest
from hartree_references import correlation_integral, exchange_unsubtracted, grid_solution, one_mode
from references import context

from q2deg_runtime import InputError, hartree
from q2deg_runtime.model.state import Spin, State
from q2deg_runtime.model.theory import Method
from q2deg_runtime.solvers.choice import solve
from q2deg_runtime.solvers.interface import Problem
from q2deg_runtime.solvers.taylor.limits import digit_limit

slow = pytest.mark.slow


@cache
def energies(rs, spin, *c, digits):
    shares = tuple(map(Fraction, c))
    state = State.of(Spin(spin), (1 - sum(shares, Fraction(0)), *shares))
    return solve(Problem(Fraction(rs), Method.HARTREE.theory, state, digits)).values


def assert_digits(value, true):
    assert abs(true.context.mpf(value.text) - true) <= true.context.mpf(value.error)


@pytest.mark.parametrize(
    ("rs", "spin"),
    [
        ("0.001", "unpolarized"),
        pytest.param("1000", "polarized", marks=slow),
        pytest.param("0.001", "polarized", marks=slow),
        pytest.param("1000", "unpolarized", marks=slow),
        pytest.param("0.5", "polarized", marks=slow),
        pytest.param("2", "unpolarized", marks=slow),
    ],
)
def test_one_mode_to_fifty_digits_against_plain_quadrature(rs, spin):
    found, series, ctx = energies(rs, spin, digits=50), one_mode(75), context(55)
    exchange = exchange_unsubtracted(
        lambda a, b, nu: series.rho_tilde(series.ctx.mpf(nu)), [1], rs, spin, ctx
    )
    assert_digits(found["exchange"], exchange)
    correlation, _ = correlation_integral(series.rho, rs, spin, ctx, [0, 4, 40, 160])
    assert_digits(found["correlation"], correlation)


@pytest.mark.parametrize("digits", [20, pytest.param(100, marks=slow)])
def test_the_polarization_relation(digits):
    """Eq. (42)."""
    ctx = context(digits + 20)
    denser = Fraction(str(ctx.sqrt(8)))
    polarized = energies(denser, "polarized", digits=digits)["exchange"].number
    assert_digits(energies(1, "unpolarized", digits=digits)["exchange"], polarized / ctx.sqrt(2))


def test_a_dilute_layer_has_the_exchange_of_the_strictly_2d_gas():
    ctx = context(30)
    assert_digits(energies("1e60", "polarized", digits=12)["exchange"], -8 / (3 * ctx.pi))


@pytest.mark.parametrize(
    ("rs", "spin", "c", "digits"),
    [
        ("1.3", "unpolarized", "0.1", 10),
        pytest.param("1.3", "unpolarized", "0.1", 30, marks=slow),
        pytest.param("2", "polarized", "0.5", 30, marks=slow),
    ],
)
def test_two_modes_against_unsubtracted_quadrature(rs, spin, c, digits):
    solution, ctx = hartree(c, digits=digits), context(digits + 4)
    shares = [1 - ctx.mpf(c), ctx.mpf(c)]
    true = exchange_unsubtracted(solution.rho_tilde, shares, rs, spin, ctx)
    assert_digits(energies(rs, spin, c, digits=digits)["exchange"], true)


@pytest.mark.parametrize("c", [("0.3", "0.1"), pytest.param(("0.2",) * 4, marks=slow)], ids=str)
def test_more_modes_against_finite_differences(c):
    found = energies("0.5", "polarized", *c, digits=10)
    shares = [float(found[f"c{a}"].center) for a in range(len(c) + 1)]
    *_, hartree_energy, exchange = grid_solution(shares, rs=0.5)
    assert float(found["exchange"].center) == pytest.approx(exchange, rel=2e-8)
    total = sum(x**2 for x in shares) / 0.25 + hartree_energy / 0.5 ** (4 / 3) + exchange / 0.5
    assert float(found["total"].center) == pytest.approx(total, rel=2e-8)


def test_correlation_is_split_on_both_sides_of_a_hump():
    solution, ctx = hartree("0.9", digits=15), context(18)
    edges = [0, 1, 2, 4, 8, 16, 60]
    true, crossings = correlation_integral(solution.rho, "0.55", "polarized", ctx, edges)
    assert crossings == 2
    assert_digits(energies("0.55", "polarized", "0.9", digits=15)["correlation"], true)


@pytest.mark.parametrize(
    ("rs", "spin", "c", "digits"),
    [
        ("0.7", "unpolarized", ("1",), 5),
        *(
            pytest.param(*case, marks=slow)
            for case in [
                ("0.001", "polarized", ("0.6",), 15),
                ("1000", "unpolarized", ("1e-6",), 15),
                ("1", "polarized", ("0.500000001",), 15),
                ("1e-30", "unpolarized", ("1e-12",), 6),
                ("0.3", "unpolarized", ("1e-40", "0", "0.2"), 10),
                ("0.1", "unpolarized", ("1/6",) * 5, 5),
            ]
        ),
    ],
    ids=str,
)
def test_the_error_covers_a_run_at_twice_the_digits(rs, spin, c, digits):
    coarse, fine = (energies(rs, spin, *c, digits=count) for count in (digits, 2 * digits))
    for name, value in coarse.items():
        assert value.digits == digits
        assert abs(value.center - fine[name].center) <= value.radius, name


@slow
def test_twelve_modes_against_finite_differences():
    found = energies("0.1", "polarized", *["1/12"] * 11, digits=10)
    *_, hartree_energy, exchange = grid_solution([1 / 12] * 12, rs=0.1, reach=130)
    assert float(found["hartree_energy"].center) == pytest.approx(hartree_energy, rel=1e-7)
    assert float(found["exchange"].center) == pytest.approx(exchange, rel=1e-7)


def test_empty_modes_are_listed_and_change_nothing():
    plain, padded = (energies(1, "polarized", *c, digits=5) for c in ((), ("0", "0")))
    assert list(plain) == ["total", "in_plane", "hartree_energy", "exchange", "correlation", "c0"]
    assert {name: padded[name] for name in plain} == plain
    assert (padded["c2"].text, padded["in_plane"].error) == ("0", "0")


def test_digits_past_the_limit_are_refused():
    with pytest.raises(InputError, match="at most 200"):
        energies(1, "polarized", "0.1", digits=digit_limit(2) + 1)
