"""The writers of results: text, JSON, CSV, LaTeX, and HTML for notebooks."""

import csv
import io
import json
import re
from enum import StrEnum
from html import escape
from typing import TypeAlias

from q2deg_runtime.numerics.inputs import read_word
from q2deg_runtime.numerics.values import Value
from q2deg_runtime.output.latex import latex
from q2deg_runtime.output.sheet import VALUE_HEADINGS, Cell, Sheet

SCHEMA = 1

# A spreadsheet would run a word that starts like a formula, so it gets an apostrophe in front.
_FORMULA = re.compile(r"\A(?=[-=+@\t\r])(?!-[0-9.]+\Z)")

_Rows: TypeAlias = list[list[str]]


class Format(StrEnum):
    """The formats of ``--format``."""

    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    LATEX = "latex"


def render(sheet: Sheet, format: str) -> str:
    """The whole result in one format, ending in a newline."""
    writers = {Format.TEXT: _text, Format.JSON: _json, Format.CSV: _csv, Format.LATEX: latex}
    return writers[read_word(format, "format", Format)](sheet)


def html(sheet: Sheet) -> str:
    """The text tables as HTML."""
    parts = [f"<p><b>{escape(sheet.heading)}</b></p>"]
    for rows in _tables(sheet):
        cells = [
            "".join(f"<{tag} style='text-align:left'>{escape(cell)}</{tag}>" for cell in row)
            for tag, row in zip(["th"] + ["td"] * len(rows), rows, strict=False)
        ]
        parts.append("<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>")
    return "\n".join(parts + [f"<p>{escape(note)}</p>" for note in sheet.notes])


def _shown(cell: Cell) -> str:
    return cell.text if isinstance(cell, Value) else cell or ""


def _value_rows(sheet: Sheet) -> _Rows:
    rows = [[name, x.text, x.error, x.status.value] for name, x in sheet.values.items()]
    return [list(VALUE_HEADINGS), *rows]


def _column_rows(sheet: Sheet) -> _Rows:
    rows = zip(*sheet.columns.values(), strict=True)
    return [list(sheet.columns), *([_shown(cell) for cell in row] for row in rows)]


def _tables(sheet: Sheet) -> list[_Rows]:
    heading, *rows = _value_rows(sheet)
    remarks = sheet.remarks
    values = [[*heading, *remarks]]
    values += [[*row, *(cells.get(row[0], "") for cells in remarks.values())] for row in rows]
    return ([values] if rows else []) + ([_column_rows(sheet)] if sheet.columns else [])


def _text(sheet: Sheet) -> str:
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    blocks = [sheet.heading]
    for heading, *rows in _tables(sheet):
        table = Table(*(Column(Text(name)) for name in heading), box=None, pad_edge=False)
        for row in rows:
            table.add_row(*map(Text, row))
        stream = io.StringIO()
        # Wide enough that no number is ever wrapped or cut.
        Console(file=stream, width=10**6, height=25, color_system=None, force_jupyter=False).print(
            table
        )
        blocks.append("\n".join(line.rstrip() for line in stream.getvalue().splitlines()))
    if sheet.notes:
        blocks.append("\n".join(sheet.notes))
    return "\n\n".join(blocks) + "\n"


def _json(sheet: Sheet) -> str:
    def encoded(cell: Cell) -> object:
        if isinstance(cell, Value):
            return {"value": cell.text, "error": cell.error, "status": cell.status}
        return cell

    document: dict[str, object] = {
        "schema": SCHEMA,
        "inputs": sheet.spelled_inputs,
        "values": {name: encoded(value) for name, value in sheet.values.items()},
    }
    if sheet.columns:
        rows = zip(*sheet.columns.values(), strict=True)
        document["rows"] = [
            dict(zip(sheet.columns, map(encoded, row), strict=True)) for row in rows
        ]
    if sheet.notes:
        document["notes"] = sheet.notes
    return json.dumps(document, indent=2) + "\n"


def _csv(sheet: Sheet) -> str:
    """One table: the columns, each followed by its errors, or else the values."""
    columns: _Rows = []
    for name, cells in sheet.columns.items():
        if any(isinstance(cell, str) for cell in cells):
            columns.append([name, *(_FORMULA.sub("'", _shown(cell)) for cell in cells)])
        else:
            columns.append([name, *map(_shown, cells)])
            errors = (cell.error if isinstance(cell, Value) else "" for cell in cells)
            columns.append([f"{name}_error", *errors])
    stream = io.StringIO()
    rows = zip(*columns, strict=True) if columns else _value_rows(sheet)
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()
