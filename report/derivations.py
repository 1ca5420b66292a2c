"""The ledger, checked and typeset."""

import json
from dataclasses import dataclass

from derive import describe, ledger
from derive.paper.one_mode.one_mode_series import coefficients
from derive.proof import Definition, Outcome, Verdict
from derive.symbols import a_, k, rho_, v_, w_
from q2deg_runtime import ConvergenceError, Result
from q2deg_runtime.process import progress
from report.typeset import display, displays, inline

_COEFFICIENTS = 6


@dataclass(frozen=True)
class Passage:
    """Prose, what it rests on, the case that it is confined to, and its equations."""

    text: str
    evidence: str
    condition: str
    formulas: tuple[str, ...]


@dataclass(frozen=True)
class Erratum:
    """A printed form that fails, the right one, and the evidence."""

    verdict: Verdict
    printed: str
    right: str
    explanation: str
    evidence: str


@dataclass(frozen=True)
class Page:
    """One claim, ready for the template."""

    id: str
    title: str
    equations: tuple[str, ...]
    domain: str
    verdict: Verdict
    uses: tuple[str, ...]
    witnesses: tuple[str, ...]
    passages: tuple[Passage, ...]
    confirmed: int
    errata: tuple[Erratum, ...]
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class Derivations:
    """Everything in the report that comes from ``derive``."""

    chapters: dict[str, tuple[Page, ...]]
    definitions: tuple[Definition, ...]
    ledger_json: str
    table_symbols: dict[str, str]
    coefficients: Result
    coefficient_rows: tuple[tuple[str, ...], ...]

    @property
    def pages(self) -> list[Page]:
        """All claims in reading order."""
        return [page for pages in self.chapters.values() for page in pages]

    def with_verdict(self, *verdicts: str) -> list[Page]:
        """The claims that earned one of these verdicts."""
        return [page for page in self.pages if page.verdict in verdicts]

    def steps(self, evidence: str) -> int:
        """How many passages rest on this kind of evidence."""
        return sum(x.evidence == evidence for page in self.pages for x in page.passages)

    def index(self) -> list[tuple[str, list[Page], list[str]]]:
        """For each numbered equation of the paper, its claims and its definitions."""
        numbers = {number for page in self.pages for number in page.equations}
        numbers |= {number for each in self.definitions for number in each.equations}
        return [
            (
                number,
                [page for page in self.pages if number in page.equations],
                [each.text for each in self.definitions if number in each.equations],
            )
            for number in sorted(numbers, key=lambda n: (n.rstrip("0123456789"), len(n), n))
        ]


def work_out() -> Derivations:
    """Check every claim. The report is refused if one does not earn its verdict."""
    outcomes = {}
    with progress.stage("Derivations", len(ledger.claims())) as advance:
        for claim in ledger.claims():
            outcomes[claim.id] = claim.check()
            advance(1)
    for id, outcome in outcomes.items():
        if not outcome.passed:
            raise ConvergenceError(f"the claim {id} fails; run `q2deg-derive show {id}`.")
    chapters: dict[str, tuple[Page, ...]] = {}
    for topic in ledger.topics():
        pages = (_page(outcomes[claim.id]) for claim in topic.claims)
        chapters[topic.chapter] = (*chapters.get(topic.chapter, ()), *pages)
    document = describe.document(list(map(describe.record, outcomes.values()))) | {
        "definitions": [
            {"equations": each.equations, "text": describe.plain(each.text)}
            for each in ledger.definitions()
        ]
    }
    series = dict(zip((a_, rho_, v_, w_), coefficients(_COEFFICIENTS), strict=True))
    columns = {"k": range(_COEFFICIENTS), **{f"{base}_k": x for base, x in series.items()}}
    table = ledger.find_claim("table-one").results
    return Derivations(
        chapters,
        ledger.definitions(),
        json.dumps(document, indent=2) + "\n",
        {name: inline(result.lhs) for name, result in table.items()},
        Result(
            "Series coefficients", {}, columns={n: tuple(map(str, x)) for n, x in columns.items()}
        ),
        (
            (inline(k), *(inline(base[k]) for base in series)),
            *(tuple(map(str, row)) for row in zip(*columns.values(), strict=True)),
        ),
    )


def _page(outcome: Outcome) -> Page:
    claim = outcome.claim
    errata = tuple(
        Erratum(
            each.verdict,
            display(each.printed),
            display(each.right),
            each.explanation,
            each.evidence,
        )
        for each in outcome.comparisons
        if each.right is not None
    )
    return Page(
        claim.id,
        claim.title,
        claim.equations,
        claim.domain,
        claim.verdict,
        tuple(claim.derivation.uses),
        tuple(describe.witnesses(claim)),
        tuple(
            Passage(x.text, x.evidence, x.condition, displays(x.equations))
            for x in describe.passages(claim)
        ),
        len(outcome.comparisons) - len(errata),
        errata,
        claim.remarks,
    )
