"""Figures depend on no setting of the caller's, and never cost the numbers."""

import warnings
from functools import partial
from unittest.mock import Mock

import matplotlib
import pytest
from matplotlib.figure import Figure

from q2deg import profile, scan

STATE = {"rs": 3, "spin": "polarized", "method": "hf", "modes": 1}
each_function = pytest.mark.parametrize("function", [profile, scan])


def words(function):
    return [function.__name__, *(x for name, value in STATE.items() for x in (f"--{name}", value))]


@each_function
def test_the_callers_matplotlibrc_changes_nothing(function, tmp_path):
    function(**STATE, plot=tmp_path / "plain.png")
    own = {"text.usetex": True, "text.latex.preamble": r"\nonsense", "savefig.bbox": "tight"}
    with matplotlib.rc_context(own):
        function(**STATE, plot=tmp_path / "own.png")
        assert matplotlib.rcParams["text.usetex"]
    assert (tmp_path / "own.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


@each_function
def test_a_failed_plot_leaves_the_result(function, tmp_path, monkeypatch):
    monkeypatch.setattr(Figure, "savefig", Mock(side_effect=RuntimeError("no\nfonts")))
    call = partial(function, **STATE, plot=tmp_path / "p.png")
    with pytest.warns(UserWarning, match="plot failed.* no fonts"):
        assert call() == function(**STATE)
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning) as raised:
        call()
    assert raised.value.result == function(**STATE)


@each_function
@pytest.mark.parametrize(("trouble", "status"), [(RuntimeError, 1), (KeyboardInterrupt, 130)])
def test_the_command_writes_the_numbers_first(
    q2deg, function, trouble, status, tmp_path, monkeypatch
):
    monkeypatch.setattr(Figure, "savefig", Mock(side_effect=trouble))
    found, out, err = q2deg(*words(function), "--plot", tmp_path / "p.png")
    assert (found, out, err.count("\n")) == (status, function(**STATE).render(), 1)
    assert not list(tmp_path.iterdir())


def test_ctrl_c_while_a_scan_is_drawn_keeps_its_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(Figure, "savefig", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt) as stop:
        scan(**STATE, plot=tmp_path / "p.png")
    assert stop.value.result == scan(**STATE)
