"""``--format latex`` fits the page, and loses no digit in doing so."""

import random
import re
from fractions import Fraction
from functools import cache

import pytest

from q2deg import Result, Value, box, energy, hartree, kernel, profile, scan, table_one
from report import tex

GAAS = {"density": "1e12", "mass": "0.067", "epsilon": "12.9"}


@cache
def results():
    rng = random.Random(5)

    def number(most):
        center = Fraction(rng.randint(-(10**99), 10**99), 7) * Fraction(10) ** rng.randint(-999, 99)
        return Value(center, Fraction(0), rng.randint(1, most))

    words = ("ok", "[1] *_\\{ failed: " + "MW" * 40 + " and more" * 40, None, "*", "[x]") * 30
    columns = {"word": words, **{f"c{n}": tuple(number(n**2) for _ in words) for n in range(1, 10)}}
    return [
        *map(table_one, (20, 50, 1500)),
        kernel(1, 1, "1e900", 3000),
        box(1, 0, 0, 100_000, 40),
        hartree("0.1", digits=12),
        energy(method="hf", **GAAS),
        profile(method="hf", **GAAS),
        scan("1:5:3", method="hf"),
        Result("Names", {}, {"three_mode_unpolarized_jump": number(80), "x": number(9)}),
        Result("Long", {"rs": (Fraction(1, 3),) * 60_000}, columns=columns | {"status": words}),
    ]


@pytest.mark.parametrize("size", ["10pt", "11pt", "12pt"])
def test_tables_fit_an_article_that_loads_no_package(latex, size):
    tables = [result.render("latex") for result in results()]
    assert all("\n% Packages needed: none.\n" in table for table in tables)
    body = "\n".join(tables)
    source = f"\\documentclass[{size}]{{article}}\\begin{{document}}{body}\\end{{document}}"
    log = tex.compile_pdf({tex.SOURCE: source.encode()})[tex.LOG].decode(errors="replace")
    assert re.findall("Overfull.*", log) == []


def test_every_digit_is_there_in_order():
    for result in results():
        printed = {}
        for block in re.findall(
            r"\\hline\n(.*?)\\hline\n(.*?)\\hline", result.render("latex"), re.S
        ):
            (heading, *_), rows = (
                [x[:-3].split(" & ") for x in part.splitlines()] for part in block
            )
            for name, cells in zip(heading, zip(*rows, strict=True), strict=True):
                printed[name] = printed.get(name, "") + "".join(cells)
        columns = {"value": result.values.values(), **result.columns}
        for name, cells in columns.items():
            if cells and all(isinstance(cell, Value) for cell in cells):
                found = re.sub("[${}]", "", printed[name.replace("_", r"\_")])
                assert "".join(x.text for x in cells) in found.replace(r"\times10^", "e"), name
