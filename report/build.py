"""From calculations and derivations to the files of the report."""

import platform
from concurrent.futures import as_completed
from importlib.metadata import version

import flint
import jinja2

from derive.paper.one_mode.one_mode_table import PRINTED_NUMBERS
from q2deg_runtime import Value
from q2deg_runtime.output.latex import latex_text
from q2deg_runtime.process import progress
from q2deg_runtime.process.workers import Workers
from report import calculations, derivations, figures, quoted, tables, tex
from report.calculations import Found
from report.derivations import Derivations
from report.folder import LEDGER
from report.typeset import digit_run

_LIBRARIES = ("q2deg", "sympy", "mpmath", "python-flint", "numpy", "scipy", "matplotlib", "jinja2")
_MOST_WORKERS = 8


def gather(digits: int) -> tuple[Found, Derivations]:
    """Run the calculations on every core, and the derivations meanwhile."""
    with Workers(_MOST_WORKERS) as workers:
        running = {workers.submit(call): key for key, call in calculations.calls(digits)}
        with progress.stage("Calculations", len(running)) as advance:
            derived, found = derivations.work_out(), {}
            for future in as_completed(running):
                found[running[future]] = future.result()
                advance(1)
    return found, derived


def sources(found: Found, derived: Derivations) -> dict[str, bytes]:
    """The LaTeX source, the figures and the data, by their path in the report's folder."""
    table_one, quotes = found["table",], quoted.quotes(found)
    listed, drawn = list(tables.tables(found, derived)), list(figures.figures(found))
    printed = {number.result: number.text for number in PRINTED_NUMBERS}
    source = (
        _environment()
        .get_template(f"{tex.SOURCE}.jinja")
        .render(
            derivations=derived,
            quoted=quotes,
            tables=listed,
            figures=drawn,
            digits=table_one.inputs["digits"],
            table_one=[
                (derived.table_symbols[name], digit_run(value.text), _marked(printed[name], value))
                for name, value in table_one.values.items()
            ],
            versions={name: version(name) for name in _LIBRARIES}
            | {"FLINT": flint.__FLINT_VERSION__, "Python": platform.python_version()},
        )
    )
    data = {"table-one": table_one, "quoted": quoted.as_result(quotes)}
    data |= {table.name: table.data for table in listed}
    data |= {name: result for figure in drawn for name, result in figure.data.items()}
    return {
        tex.SOURCE: source.encode(),
        LEDGER: derived.ledger_json.encode(),
        **{f"data/{name}.csv": result.render("csv").encode() for name, result in data.items()},
        **{f"figures/{figure.name}.pdf": figure.pdf for figure in drawn},
    }


def _marked(printed: str, ours: Value) -> str:
    length = len(printed.lstrip("-0.").replace(".", ""))
    return digit_run(printed, Value(ours.center, ours.radius, length).text)


def _environment() -> jinja2.Environment:
    """All three pairs of delimiters are changed, since LaTeX is full of the usual ones."""
    environment = jinja2.Environment(
        "<%", "%>", "<<", ">>", "<#", "#>",
        loader=jinja2.PackageLoader("report"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )  # fmt: skip
    environment.filters["text"] = latex_text
    environment.filters["uncapitalised"] = lambda title: title[:1].lower() + title[1:]
    return environment
