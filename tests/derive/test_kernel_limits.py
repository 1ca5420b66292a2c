import pytest
import sympy
from references import kernel_printed
from sympy import Rational

from derive import kernel_series
from derive.symbols import nu


@pytest.mark.parametrize("shares", [("1", "1"), ("0.75", "0.25"), ("0.5", "0.5"), ("0.9", "0.01")])
@pytest.mark.parametrize(("regime", "inside", "outside"), [("small", 0.5, 1.5), ("large", 2, 0.7)])
def test_series_converges_exactly_on_its_domain(shares, regime, inside, outside):
    def error(order, factor):
        series, domain = kernel_series(*map(Rational, shares), regime, order)
        (edge,) = set(domain.args) - {nu}
        at = Rational(f"{float(edge) * factor:.3f}")
        assert domain.subs(nu, at) == (factor == inside)
        exact = kernel_printed(*shares, str(float(at)), 40)
        return abs(series.subs(nu, at).evalf(40) - sympy.Float(str(exact), 40))

    assert error(40, inside) < 1e-12 < error(10, inside)
    assert error(60, outside) > 100 * error(20, outside)


@pytest.mark.parametrize(
    "arguments", [(1, 2, "small", 2), (1, 0, "small", 2), (1, 1, "tiny", 2), (1, 1, "large", -1)]
)
def test_bad_requests_are_refused(arguments):
    with pytest.raises(ValueError, match=r"give two|regime must"):
        kernel_series(*arguments)
