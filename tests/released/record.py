"""Writes ``recorded/``. Run it with a checkout of release 0.1.0 (649f69e) first on PYTHONPATH.

The manifest there is the ``.q2deg-report.json`` that ``q2deg-report`` of that release left.
"""

import contextlib
import io
import json
import pickle
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).parent
RECORDED = HERE / "recorded"
GAAS = "--density 1e12 --mass 0.067 --epsilon 12.9"
# Every digit of these is reproducible.
EXACT = [
    "table",
    "table --digits 40 --format json",
    "table --digits 12 --format csv --out -",
    "kernel --ca 1 --cb 1/3 --nu 1e-9 --digits 30 --format json",
    "kernel --ca 0,5 --cb 1 --nu 3 --nu 2 --format latex",
    "hartree --digits 8 --format json",
    "hartree --c 0 --digits 8 --format json",
    "hartree --c 0.3 --c 0.1 --digits 8 --format csv",
    "hartree --s 0.3 --digits 6 --method series --format json",
    "hartree --s 0.3 --digits 8 --method series --order 40",
    "energy --rs 3 --spin polarised --digits 18 --format json",
    "energy --rs 1e-3 --spin unpolarized --c 0.1 --digits 6 --format csv",
    "energy --rs 1 --spin unpolarized --method hf --modes 3 --digits 7",
    "box --format csv",
    "box --side 10 --x 2.5 --y -1 --z 0.3 --digits 30 --format json",
    "table --digits 0",
]
# These show all that double precision supports, which varies with the processor.
DOUBLES = [
    "energy --rs 0.8 --spin unpolarized --method hf-lda --format json",
    "energy --rs 1.5 --spin polarized --format json",
    "energy --rs 2 --spin polarized --c 0 --c 0.1 --method hf --format csv",
    f"energy {GAAS} --spin unpolarized --method hf --format json",
    f"energy {GAAS} --spin polarized --modes 1 --format csv",
    "profile --rs 1 --spin unpolarized --method hf --points 3 --format json --plot p.png",
    "profile --rs 1e4 --spin polarized --c 0.1 --digits 5 --points 3 --u-max 4 --format csv",
    f"profile {GAAS} --spin polarized --modes 2 --points 2 --u-max 1 --format json",
    "scan --rs 1:3:2 --method hf --jobs 2 --format csv --plot s.pdf",
    "scan --rs 1,2 --spin polarized --modes 2 --format json",
    "transitions --method hf --format json",
]


def commands():
    from q2deg_runtime.cli.main import main

    for line in EXACT + DOUBLES:
        with contextlib.redirect_stdout(io.StringIO()) as out:
            status = main(line.split())
        yield line, {"exact": line in EXACT, "status": status, "out": out.getvalue()}


def results():
    import q2deg_runtime as api

    gaas = {"density": "1e12", "mass": "0.067", "epsilon": "12.9"}
    return {
        "table": api.table_one(40),
        "kernel": api.kernel(1, "1/3", 2, 40),
        "box": api.box(2, 0.5, digits=25),
        "hartree": api.hartree("0.1", digits=6),
        "energy": api.energy(modes=2, method="hf", **gaas),
        "profile": api.profile(1, c=0.1, points=2),
        "scan": api.scan([1], "polarized", modes=2),
        "transitions": api.transitions(),
    }


def described(result):
    """All that a result holds, as plain data. This fills its caches, as its user's reading does."""
    found = {"type": type(result).__name__, "failures": getattr(result, "failures", None)}
    found |= {format: result.render(format) for format in ("text", "json", "csv")}
    found["numbers"] = {name: str(getattr(result, name).man_exp) for name in result.values}
    found["radii"] = {name: str(value.radius) for name, value in result.values.items()}
    if hasattr(result, "psi"):
        points = result.psi(1, 2), result.rho(0), result.v(30), result.rho_tilde(0, 0, 1)
        found["functions"] = [f"{float(x):.9e}" for x in points]
    return found


def compiled(compiler, sources, include):
    """The numbers that a caller of the emitted functions prints."""
    with TemporaryDirectory() as folder:
        words = [compiler, f"-I{include}", *sources, "-lm", "-o", "caller"]
        subprocess.run(words, cwd=folder, check=True)
        return list(map(float, subprocess.check_output([Path(folder) / "caller"]).split()))


def main():
    import q2deg_runtime

    emitted = Path(q2deg_runtime.__file__).parents[1] / "q2deg_generated"
    print("recording from", emitted.parent)
    with TemporaryDirectory() as folder, contextlib.chdir(folder):
        documents = {"commands": dict(commands())}
    made = results()
    documents["pickles"] = {name: described(result) for name, result in made.items()}
    for name, result in made.items():
        (RECORDED / f"{name}.pickle").write_bytes(pickle.dumps(result))
    documents["callers"] = {
        "c": compiled("gcc", [emitted / "c/q2deg.c", HERE / "caller.c"], emitted / "c"),
        "f90": compiled("gfortran", [emitted / "fortran/q2deg.f90", HERE / "caller.f90"], "."),
    }
    for name, document in documents.items():
        (RECORDED / f"{name}.json").write_text(json.dumps(document, indent=1) + "\n")
    printed = subprocess.check_output([sys.executable, HERE / "program.py"])
    (RECORDED / "program.txt").write_bytes(printed)


if __name__ == "__main__":
    main()
