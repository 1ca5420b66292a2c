"""Results as LaTeX tables that fit the page of an ``article``, at 10, 11 or 12 points.

They use no package, so that any document can take them in. A table that is too wide is cut into
bands of columns, and one that is too long into blocks of lines; a long cell takes several lines.
"""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from q2deg_runtime.numerics.values import Value
from q2deg_runtime.output.sheet import VALUE_HEADINGS, Cell, Sheet

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " ", "\r": " "}
    | {"[": "{[}", "*": "{*}"}  # at the start of a row, the line break before would take them
)
_RUN = 50  # digits on one line, where the page is not known

# Lengths are in em, and those of characters are upper bounds.
_PAGE, _GAP, _KEY, _PROSE = 32.5, 1.2, 11.0, 12.0
_LINES = 32  # in a block
_WIDTHS = {
    **dict.fromkeys("0123456789", 0.5),
    **dict.fromkeys(".,:;' fijlrst", 0.4),
    **dict.fromkeys("abcdeghknopquvxyz", 0.56),
    **dict.fromkeys("_-mw", 0.84),
}
_WIDEST = 1.05
_TIMES_TEN = 2.3


class _Line(NamedTuple):
    source: str
    width: float


_Column: TypeAlias = list[list[_Line]]
"""The lines of each cell, the heading first."""


def latex_text(text: str) -> str:
    """Text that LaTeX will print as it stands."""
    return text.translate(_ESCAPES)


def latex_number(text: str) -> str:
    """A printed number in math mode, on several lines if it is long."""
    digits, _, exponent = text.partition("e")
    runs = _runs(digits, _RUN)
    if len(runs) > 1 and len(runs[-1]) < 5:
        runs[-2:] = [runs[-2] + runs[-1]]
    lines = [line.source for line in _math(runs, exponent)]
    stacked = r"\\".join(lines)
    return rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{stacked}\end{{tabular}}" if lines[1:] else stacked


def latex(sheet: Sheet) -> str:
    """The values and the columns, after comments that hold the heading and the notes."""
    remarks = (sheet.heading, *sheet.notes, "Packages needed: none.")
    comments = [f"% {line}\n" for text in remarks for line in textwrap.wrap(latex_text(text), 200)]
    blocks = [block for band in _bands(sheet) for block in _blocks(band)]
    if len(blocks) > 1:
        blocks = [f"\\par{block}\\par\\medskip\n" for block in blocks]
    return "".join(comments + blocks)


def _bands(sheet: Sheet) -> Iterator[list[_Column]]:
    """Groups of columns that fit side by side. Each repeats those that tell the rows apart."""
    if values := sheet.values.values():
        name, value, error, status = VALUE_HEADINGS
        others = [
            _column(name, list(sheet.values), _PAGE / 2),
            [_words(error, _KEY), *(_number(x.error, _KEY) for x in values)],
            _column(status, [x.status.value for x in values], _KEY),
        ]
        yield [others[0], _column(value, list(values), _room(others)), *others[1:]]
    if names := list(sheet.columns):
        leading = 2 if names[1:] and _is_prose(sheet.columns[names[1]]) else 1
        band = keys = [_column(name, sheet.columns[name], _KEY) for name in names[:leading]]
        for name in names[leading:]:
            cells = sheet.columns[name]
            column = _column(name, cells, min(_room(keys), _PROSE if _is_prose(cells) else _PAGE))
            if _room([*band, column]) < -_GAP and band is not keys:
                yield band
                band = keys
            band = [*band, column]
        yield band


def _blocks(band: list[_Column]) -> Iterator[str]:
    heading, *rows = (
        [
            " & ".join(x.source if x else "" for x in line) + " \\\\\n"
            for line in zip_longest(*cells)
        ]
        for cells in zip(*band, strict=True)
    )
    blocks: list[list[str]] = [[]]
    for lines in rows:
        if blocks[-1] and len(blocks[-1]) + len(lines) > _LINES >= len(lines):
            blocks.append([])
        for line in lines:
            if len(blocks[-1]) == _LINES:
                blocks.append([])
            blocks[-1].append(line)
    for lines in blocks:
        yield (
            f"\\noindent\\begin{{tabular}}{{{'l' * len(band)}}}\n"
            f"\\hline\n{''.join(heading)}\\hline\n{''.join(lines)}\\hline\n\\end{{tabular}}\n"
        )


def _is_prose(cells: Sequence[Cell]) -> bool:
    return any(isinstance(cell, str) for cell in cells)


def _room(columns: list[_Column]) -> float:
    """The width that these columns leave for one more."""
    widths = (max(line.width for cell in column for line in cell) for column in columns)
    return _PAGE - _GAP - sum(width + _GAP for width in widths)


def _column(heading: str, cells: Sequence[Cell], room: float) -> _Column:
    return [
        _number(cell.text, room) if isinstance(cell, Value) else _words(cell or "", room)
        for cell in (heading, *cells)
    ]


def _words(text: str, room: float) -> list[_Line]:
    lines, count = [text], len(text)
    while count > 1 and max(map(_width, lines)) > room:
        count = min(count - 1, int(room / min(_WIDTHS.values())))
        lines = textwrap.wrap(text, max(1, count)) or [""]
    return [_Line(latex_text(line), _width(line)) for line in lines]


def _number(text: str, room: float) -> list[_Line]:
    digits, _, exponent = text.partition("e")
    lines = _math([digits], exponent)
    if lines[0].width > room:
        runs = _runs(digits, max(1, int((room - _width("-")) / _width("0")) + 1))
        lines = _math(runs, exponent)
        if lines[-1].width > room:
            lines = _math([*runs, "{}"], exponent)
    return lines


def _runs(digits: str, length: int) -> list[str]:
    return [digits[start : start + length] for start in range(0, len(digits), length)]


def _math(runs: list[str], exponent: str) -> list[_Line]:
    lines = [_Line(f"${run}$", _width(run)) for run in runs]
    if exponent:
        width = _width(runs[-1].strip("{}")) + _TIMES_TEN + 0.8 * _width(exponent)
        lines[-1] = _Line(rf"${runs[-1]}\times10^{{{exponent}}}$", width)
    return lines


def _width(text: str) -> float:
    return sum(_WIDTHS.get(character, _WIDEST) for character in text)
