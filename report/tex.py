"""Running LaTeX."""

import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from q2deg_runtime import ConvergenceError, InputError

SOURCE, PDF, LOG = "report.tex", "report.pdf", "report.log"
_PACKAGES = "latexmk texlive-latex-recommended texlive-latex-extra lmodern"
_OPTIONS = ("-norc", "-pdf", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error")


def check_installed() -> None:
    """Refuse at once if there is no TeX to make the PDF with."""
    for program in ("latexmk", "pdflatex"):
        if not shutil.which(program):
            raise InputError(
                f"--pdf needs {program}; install it (Debian: apt-get install {_PACKAGES}), "
                "or leave --pdf out."
            )


def compile_pdf(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The PDF and its log. TeX works in a folder of its own, and never sees the user's."""
    with tempfile.TemporaryDirectory(prefix="q2deg-tex-") as name:
        folder = Path(name)
        for relative, content in files.items():
            (folder / relative).parent.mkdir(exist_ok=True)
            (folder / relative).write_bytes(content)
        done = subprocess.run(
            ["latexmk", *_OPTIONS, SOURCE],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
        if done.returncode:
            lines = done.stdout.decode(errors="replace").splitlines()
            cause = next((line[2:] for line in lines if line.startswith("! ")), "no message")
            raise ConvergenceError(
                f"LaTeX failed ({cause})\nIt needs {_PACKAGES}; without --pdf you get the source."
            )
        return {made: (folder / made).read_bytes() for made in (PDF, LOG)}
