"""The readings under which docs/differences.md finds a statement of the paper true."""

import pytest

import q2deg


@pytest.mark.parametrize(
    ("rs", "spin", "share"), [("0.75", "unpolarized", 0.009), ("1.6", "polarized", 0.018)]
)
def test_the_third_mode_is_well_filled_where_the_paper_calls_it_stable(rs, spin, share):
    assert float(q2deg.energy(rs, spin=spin).c2) == pytest.approx(share, abs=5e-4)


@pytest.mark.parametrize("rs", ["1", "1.29"])
def test_only_the_changes_of_the_correlation_are_below_one_percent(rs):
    one, two = (q2deg.energy(rs, spin="unpolarized", method="hf", modes=m) for m in (1, 2))
    relaxed = q2deg.energy(rs, spin="unpolarized", method="hf-lda", c=two.values["c1"].text)
    percent = two.total / 100
    assert -two.correlation > 7 * percent
    assert 0 < two.correlation - one.correlation < percent
    assert 0 < two.total + two.correlation - relaxed.total < percent
