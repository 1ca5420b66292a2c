"""Scans: their rows, their workers, and what they keep when something goes wrong."""

import json
import pickle
import signal
import subprocess
import sys
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from q2deg_runtime import ConvergenceError, InputError, energy, scan
from q2deg_runtime.process.progress import DISPLAY
from q2deg_runtime.solvers.elements import solver as elements

SMALL = {"spin": "polarized", "method": "hf", "modes": 1}


@pytest.fixture
def trouble_at_two(monkeypatch):
    def install(error):
        solve = elements.solve

        def troubled(problem):
            if problem.rs == 2:
                raise error
            return solve(problem)

        monkeypatch.setattr(elements, "solve", troubled)

    return install


def test_rows_are_the_ground_states_of_both_spins():
    found = pickle.loads(pickle.dumps(scan("1:3:2", method="hf")))
    assert list(found.rs) == [1, 3, 1, 3]
    assert list(found.modes) == [2, 1, 3, 1]
    assert found.c0 + found.c1 + found.c2 == pytest.approx(1, abs=1e-14)
    for row in (0, 3):
        for name, value in energy(found.rs[row], found.spin[row], method="hf").values.items():
            assert found.columns[name][row] == value


def test_a_range_is_exact_and_modes_fixes_the_columns():
    found = scan("5:4:4", "unpolarized", modes=2)
    assert [x.center for x in found.columns["rs"]] == [5, Fraction(14, 3), Fraction(13, 3), 4]
    assert list(found.c1) == [0] * 4


def test_values_and_ranges_may_be_repeated(q2deg):
    words = ("--rs", 3, "--rs", "4:5:2", "--rs", 2, "--spin", "polarized", "--modes", 1)
    status, out, err = q2deg("scan", *words, "--format", "json")
    found = json.loads(out)
    assert (status, err, found["inputs"]["rs"]) == (0, "", ["3", "4", "5", "2"])
    assert [row["rs"]["value"] for row in found["rows"]] == ["3", "4", "5", "2"]


def test_every_way_of_running_gives_the_same_rows():
    expected = scan([1, 2, 3], **SMALL).render("csv")
    assert scan(np.array([1.0, 2, 3]), **SMALL, jobs=2).render("csv") == expected
    with ThreadPoolExecutor(2) as pool:
        assert scan("1:3:3", **SMALL, executor=pool).render("csv") == expected
        assert pool.submit(int).result() == 0


def test_jobs_work_from_a_script_without_a_main_guard(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text("import q2deg as q\nprint(*q.scan([4], modes=1, jobs=2).status)\n")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("ok ok\n", "")


@pytest.mark.parametrize("error", [ConvergenceError("no luck"), MemoryError("no luck")])
def test_a_failed_point_is_marked_and_the_rest_are_kept(q2deg, trouble_at_two, tmp_path, error):
    trouble_at_two(error)
    found = scan("1:3:3", **SMALL)
    assert (found.failures, list(np.isnan(found.total))) == (1, [False, True, False])
    arguments = ("--rs", "1:3:3", "--modes", 1, "--format", "json", "--plot", tmp_path / "s.svg")
    status, out, message = q2deg("scan", *arguments)
    rows = json.loads(out)["rows"]
    assert (status, rows[1]["total"], rows[2]["status"]) == (1, None, "ok")
    assert rows[1]["status"].startswith("failed") and "no luck" in rows[1]["status"]
    assert "2 of 6 points failed" in message
    assert b"<svg" in (tmp_path / "s.svg").read_bytes()


def test_an_executor_that_loses_points():
    class Unreliable(Executor):
        def submit(self, function, point):
            future = Future()
            if point.rs == 2:
                raise BrokenExecutor("gone")
            future.cancel() if point.rs == 3 else future.set_result(function(point))
            return future

    found = scan("1:4:4", **SMALL, executor=Unreliable())
    assert [status == "ok" for status in found.status] == [True, False, False, True]


def test_ctrl_c_keeps_the_finished_points(q2deg, trouble_at_two, tmp_path):
    trouble_at_two(KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt) as stop:
        scan("1:3:3", **SMALL)
    assert list(stop.value.result.rs) == [1]
    status, _, message = q2deg("scan", "--rs", "3:1:3", "--modes", 1, "--out", tmp_path / "s.txt")
    assert (status, "interrupted" in message) == (130, True)
    assert "Interrupted after 1 of 6 points" in (tmp_path / "s.txt").read_text()


def test_a_real_interrupt_during_a_parallel_scan():
    class Impatient:
        def update(self, stage, label, fraction):
            assert label == "scan"
            if fraction:
                signal.raise_signal(signal.SIGINT)

        def finish(self, stage):
            pass

    token = DISPLAY.set(Impatient())
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as stop:
            scan("1:3:500", **SMALL, jobs=2)
    finally:
        signal.signal(signal.SIGINT, handler)
        DISPLAY.reset(token)
    assert 1 <= len(stop.value.result.rs) < 500
    assert set(stop.value.result.status) == {"ok"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"rs": "1:2"}, "START:STOP:COUNT"),
        *(({"rs": rs}, "START:STOP:COUNT") for rs in ("1 2 3", "1-5", "1..5", "1.5,2.5", "1;2")),
        ({"rs": ["1:2:9000"] * 2}, "from 1 to"),
        ({"rs": "1:2:0"}, "count"),
        ({"rs": "1:2:1"}, "count"),
        ({"rs": "1:2:2.5"}, "whole"),
        ({"rs": "1:2:1e9"}, "at most"),
        ({"rs": "0:2:3"}, "positive"),
        ({"rs": "2:0.001:3"}, "r_s must be from"),
        ({"rs": []}, "from 1 to"),
        ({"rs": iter(lambda: 1, 0)}, "from 1 to"),
        ({"rs": 1, "jobs": 0}, "jobs"),
        ({"rs": 1, "executor": 4}, "Executor"),
        ({"rs": 1, "executor": Executor(), "jobs": 2}, "either"),
        ({"rs": 1, "plot": "scan"}, "ends in"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        scan(**arguments)
