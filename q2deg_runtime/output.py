"""The one writer of results: text, JSON, CSV, LaTeX, and HTML for notebooks."""

import csv
import io
import json
import re
from enum import StrEnum
from fractions import Fraction
from html import escape
from typing import TypeAlias

from q2deg_runtime.inputs import read_word, spell
from q2deg_runtime.results import Cell, Input, Result
from q2deg_runtime.values import Value

SCHEMA = 1
_LATEX_RUN = 50  # digits on one line of a LaTeX table
_LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " ", "\r": " "}
)

# A spreadsheet would run a word that starts like a formula, so it gets an apostrophe in front.
_FORMULA = re.compile(r"\A(?=[-=+@\t\r])(?!-[0-9.]+\Z)")

_Rows: TypeAlias = list[list[str]]


class Format(StrEnum):
    """The formats of ``--format``."""

    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    LATEX = "latex"


def render(result: Result, format: str) -> str:
    """The whole result in one format, ending in a newline."""
    writers = {Format.TEXT: _text, Format.JSON: _json, Format.CSV: _csv, Format.LATEX: _latex}
    return writers[read_word(format, "format", Format)](result)


def latex_text(text: str) -> str:
    """Text that LaTeX will print as it stands."""
    return text.translate(_LATEX_ESCAPES)


def latex_number(text: str) -> str:
    """A printed number in math mode, on several lines if it is long."""
    digits, _, exponent = text.partition("e")
    lines = [digits[start : start + _LATEX_RUN] for start in range(0, len(digits), _LATEX_RUN)]
    if len(lines) > 1 and len(lines[-1]) < 5:
        lines[-2:] = [lines[-2] + lines[-1]]
    if exponent:
        lines[-1] += rf"\times10^{{{exponent}}}"
    if len(lines) == 1:
        return f"${lines[0]}$"
    stacked = r"\\".join(f"${line}$" for line in lines)
    return rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{stacked}\end{{tabular}}"


def html(result: Result) -> str:
    """The text tables as HTML."""
    parts = [f"<p><b>{escape(_heading(result))}</b></p>"]
    for rows in _tables(result):
        cells = [
            "".join(f"<{tag} style='text-align:left'>{escape(cell)}</{tag}>" for cell in row)
            for tag, row in zip(["th"] + ["td"] * len(rows), rows, strict=False)
        ]
        parts.append("<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>")
    return "\n".join(parts + [f"<p>{escape(note)}</p>" for note in result.notes])


def _spelled(given: Input) -> int | str | list[str]:
    if isinstance(given, tuple):
        return [spell(each) for each in given]
    return spell(given) if isinstance(given, Fraction) else given


def _heading(result: Result) -> str:
    spelled = {name: _spelled(given) for name, given in result.inputs.items()}
    listed = [
        f"{name} = {' '.join(x) if isinstance(x, list) else x}"
        for name, x in spelled.items()
        if x != []
    ]
    return f"{result.title} ({', '.join(listed)})" if listed else result.title


def _shown(cell: Cell) -> str:
    return cell.text if isinstance(cell, Value) else cell or ""


def _value_rows(result: Result) -> _Rows:
    rows = [[name, x.text, x.error, x.status.value] for name, x in result.values.items()]
    return [["name", "value", "error", "status"], *rows]


def _column_rows(result: Result) -> _Rows:
    rows = zip(*result.columns.values(), strict=True)
    return [list(result.columns), *([_shown(cell) for cell in row] for row in rows)]


def _tables(result: Result) -> list[_Rows]:
    heading, *rows = _value_rows(result)
    remarks = result.remarks()
    values = [[*heading, *remarks]]
    values += [[*row, *(cells.get(row[0], "") for cells in remarks.values())] for row in rows]
    return ([values] if rows else []) + ([_column_rows(result)] if result.columns else [])


def _text(result: Result) -> str:
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    blocks = [_heading(result)]
    for heading, *rows in _tables(result):
        table = Table(*(Column(Text(name)) for name in heading), box=None, pad_edge=False)
        for row in rows:
            table.add_row(*map(Text, row))
        stream = io.StringIO()
        # Wide enough that no number is ever wrapped or cut.
        Console(file=stream, width=10**6, height=25, color_system=None, force_jupyter=False).print(
            table
        )
        blocks.append("\n".join(line.rstrip() for line in stream.getvalue().splitlines()))
    if result.notes:
        blocks.append("\n".join(result.notes))
    return "\n\n".join(blocks) + "\n"


def _json(result: Result) -> str:
    def encoded(cell: Cell) -> object:
        if isinstance(cell, Value):
            return {"value": cell.text, "error": cell.error, "status": cell.status}
        return cell

    document: dict[str, object] = {
        "schema": SCHEMA,
        "inputs": {name: _spelled(given) for name, given in result.inputs.items()},
        "values": {name: encoded(value) for name, value in result.values.items()},
    }
    if result.columns:
        rows = zip(*result.columns.values(), strict=True)
        document["rows"] = [
            dict(zip(result.columns, map(encoded, row), strict=True)) for row in rows
        ]
    if result.notes:
        document["notes"] = result.notes
    return json.dumps(document, indent=2) + "\n"


def _csv(result: Result) -> str:
    """One table: the columns, each followed by its errors, or else the values."""
    columns: _Rows = []
    for name, cells in result.columns.items():
        if any(isinstance(cell, str) for cell in cells):
            columns.append([name, *(_FORMULA.sub("'", _shown(cell)) for cell in cells)])
        else:
            columns.append([name, *map(_shown, cells)])
            errors = (cell.error if isinstance(cell, Value) else "" for cell in cells)
            columns.append([f"{name}_error", *errors])
    stream = io.StringIO()
    rows = zip(*columns, strict=True) if columns else _value_rows(result)
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def _latex(result: Result) -> str:
    def cell_of(cell: Cell) -> str:
        return latex_number(cell.text) if isinstance(cell, Value) else latex_text(cell or "")

    tables = []
    if result.values:
        rows = [
            [latex_text(name), latex_number(x.text), latex_number(x.error), x.status.value]
            for name, x in result.values.items()
        ]
        tables.append([_value_rows(result)[0], *rows])
    if result.columns:
        rows = [list(map(cell_of, row)) for row in zip(*result.columns.values(), strict=True)]
        tables.append([list(map(latex_text, result.columns)), *rows])
    lines = [f"% {latex_text(text)}" for text in (_heading(result), *result.notes)]
    for table in tables:
        heading, *body = (" & ".join(row) + r" \\" for row in table)
        lines += [rf"\begin{{tabular}}{{{'l' * len(table[0])}}}", r"\hline", heading, r"\hline"]
        lines += [*body, r"\hline", r"\end{tabular}"]
    return "\n".join(lines) + "\n"
