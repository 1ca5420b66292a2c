"""The whole document, built as a user would build it."""

import csv
import json
import re
import shutil
import subprocess
from decimal import Context, Decimal
from importlib.resources import files

import pytest

import derive
from q2deg_runtime import table_one
from report import build, cli, tex

slow = pytest.mark.slow


def test_templates_hold_no_formula_or_result():
    for template in (files("report") / "templates").iterdir():
        body = template.read_text().rpartition(r"\begin{document}")[2]
        body = re.sub(r"<<.*?>>|<%.*?%>|P\{0\.\d+\}|\\arraystretch\}\{.*?\}|1009\.3789", "", body)
        assert not re.search(r"\$|\d\.\d", body.replace("$$", "")), template.name


@pytest.fixture(scope="module")
def gathered():
    return build.gather(50)


@pytest.fixture(scope="module", params=[50, 1000])
def report(request, gathered, tmp_path_factory, latex):
    out = tmp_path_factory.mktemp("report") / "my report_#1"
    found, derived = gathered
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build, "gather", lambda n: ({**found, ("table",): table_one(n)}, derived))
        assert cli.main(["--out", str(out), "--pdf", "--digits", str(request.param)]) == 0
    return out, request.param


def rows(out, name):
    with (out / "data" / f"{name}.csv").open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@slow
def test_latex_has_no_complaint(report):
    log = (report[0] / "report.log").read_text(errors="replace")
    assert not re.findall(
        r"^!.*|.*(?:Overfull|undefined|multiply defined|Missing char|Float too).*",
        log,
        re.MULTILINE,
    )


@slow
def test_document_holds_every_claim_and_every_digit(report):
    out, digits = report
    done = subprocess.run(
        ["pdftotext", "-layout", out / "report.pdf", "-"], capture_output=True, check=True
    )
    pages = done.stdout.decode().split("\f")
    assert "Where we differ" in pages[0]
    assert pages[1].lstrip().startswith("Contents"), "the summary must fit on the first page"
    text = "".join("".join(page.split()[:-1]) for page in pages)  # without the page numbers
    assert all(claim.id in text for claim in derive.claims())
    for name, value in table_one(digits).values.items():
        assert value.text.lstrip("-") in text, name
    ledger = json.loads((out / "ledger.json").read_text())
    assert [each["id"] for each in ledger["claims"]] == [claim.id for claim in derive.claims()]
    assert len(list((out / "figures").glob("*.pdf"))) == 6


@slow
def test_each_named_data_file_is_there(report):
    out, _ = report
    named = set(re.findall(r"data/([a-z-]+)\.csv", (out / "report.tex").read_text()))
    assert named == {path.stem for path in (out / "data").iterdir()}
    assert all(rows(out, name) for name in named)
    verdicts = {(row["paper"], row["verdict"]) for row in rows(out, "quoted")}
    assert {("4.56", "checked"), ("2.775", "checked"), ("2.50(2)", "differs")} <= verdicts


@slow
def test_table_one_of_the_ledger_is_the_certified_one():
    certified = table_one(40).values
    for name, number in derive.find_claim("table-one").expressions.items():
        assert Decimal(str(number)) == Context(22).create_decimal(certified[name].text)


@slow
def test_source_needs_no_tex_and_compiles_elsewhere(gathered, tmp_path, monkeypatch, latex):
    with monkeypatch.context() as patch:
        patch.setattr(build, "gather", lambda digits: gathered)
        patch.setenv("PATH", "")
        assert cli.main(["--out", str(tmp_path / "here")]) == 0
    moved = shutil.move(tmp_path / "here", tmp_path / "elsewhere")
    assert not (moved / tex.PDF).exists()
    subprocess.run(
        ["latexmk", "-pdf", "-halt-on-error", tex.SOURCE],
        cwd=moved,
        check=True,
        capture_output=True,
    )
    assert (moved / tex.PDF).exists()
