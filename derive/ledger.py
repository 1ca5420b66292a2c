"""Every claim and definition, collected from the topics in ``derive.paper``."""

import difflib
import importlib
import pkgutil
from dataclasses import dataclass
from functools import cache
from types import FunctionType, ModuleType

from derive import paper
from derive.emit.formula import Formula
from derive.proof import Claim, Definition


@dataclass(frozen=True)
class Topic:
    """One module of a chapter of ``derive.paper``."""

    module: ModuleType

    @property
    def name(self) -> str:
        """The basename that the topic's emitted files share."""
        return self.module.__name__.rpartition(".")[2]

    @property
    def summary(self) -> str:
        """The first line of the module's docstring."""
        return (self.module.__doc__ or "").partition("\n")[0]

    @property
    def chapter(self) -> str:
        """The title under which the topic stands in the report."""
        return str(importlib.import_module(self.module.__name__.rpartition(".")[0]).TITLE)

    @property
    def claims(self) -> list[Claim]:
        """The claims defined in this module, in their order there."""
        return [
            value
            for value in vars(self.module).values()
            if isinstance(value, Claim) and value.body.__module__ == self.module.__name__
        ]

    @property
    def definitions(self) -> list[Definition]:
        """The module's ``DEFINITIONS``."""
        return list(getattr(self.module, "DEFINITIONS", ()))

    def formulas(self) -> list[Formula]:
        """What the topic emits."""
        return list(getattr(self.module, "formulas", list)())


@cache
def topics() -> tuple[Topic, ...]:
    """By chapter; within one, each topic comes after those that it imports."""
    found: list[Topic] = []
    for chapter in paper.CHAPTERS:
        folder = importlib.import_module(f"{paper.__name__}.{chapter}")
        names = [each.name for each in pkgutil.iter_modules(folder.__path__, f"{folder.__name__}.")]
        found += (Topic(importlib.import_module(x)) for x in sorted(sorted(names), key=_depth))
    return tuple(found)


@cache
def _depth(name: str) -> int:
    """The length of the longest chain of topics that this one builds on."""
    sources = set()
    for value in vars(importlib.import_module(name)).values():
        origin = value.body if isinstance(value, Claim) else value
        if isinstance(origin, ModuleType | FunctionType):
            sources.add(origin.__name__ if isinstance(origin, ModuleType) else origin.__module__)
    below = (x for x in sources - {name} if x.startswith(f"{paper.__name__}."))
    return 1 + max(map(_depth, below), default=0)


def claims() -> tuple[Claim, ...]:
    """Every claim, in reading order."""
    return tuple(claim for topic in topics() for claim in topic.claims)


def definitions() -> tuple[Definition, ...]:
    """The numbered equations that assert nothing."""
    return tuple(definition for topic in topics() for definition in topic.definitions)


def find_claim(id: str) -> Claim:
    """The claim with this id. Raises ``LookupError``, naming near misses, if there is none."""
    by_id = {claim.id: claim for claim in claims()}
    wanted = id.strip().lower()
    if wanted in by_id:
        return by_id[wanted]
    near = [
        claim.id for claim in claims() if wanted.strip("()").upper() in claim.equations
    ] or difflib.get_close_matches(wanted, by_id)
    remedy = f"did you mean {' or '.join(near)}?" if near else "`q2deg-derive check` lists them."
    raise LookupError(f"no claim has the id {id[:60]!r}; {remedy}")
