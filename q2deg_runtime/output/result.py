"""The one result type."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from q2deg_runtime.numerics.values import Value
from q2deg_runtime.output import formats
from q2deg_runtime.output.sheet import Cell, Input, Sheet
from q2deg_runtime.stored import Stored, restore

_Item = TypeVar("_Item")


class Frozen(Mapping[str, _Item]):
    """A read-only mapping that, unlike ``MappingProxyType``, can be pickled."""

    def __init__(self, items: Mapping[str, _Item]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> _Item:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("Frozen", {"items": self._items})


@dataclass(frozen=True, repr=False)
class Result(Stored):
    """What a calculation found.

    Each key of ``values`` is also an attribute that gives an mpmath number, and each key of
    ``columns`` one that gives a NumPy array, with NaN for a missing entry. ``values[key]`` has the
    printed digits, the error and the status.
    """

    title: str
    inputs: Mapping[str, Input]
    values: Mapping[str, Value] = field(default_factory=dict)
    columns: Mapping[str, tuple[Cell, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("inputs", "values", "columns"):
            object.__setattr__(self, name, Frozen(getattr(self, name)))

    def __getattr__(self, name: str) -> Any:
        if name in self.__dict__.get("values", ()):
            return self.values[name].number
        if name in self.__dict__.get("columns", ()):
            import numpy as np  # slow to load, and most results have no columns

            cells = self.columns[name]
            if any(isinstance(cell, str) for cell in cells):
                return np.array([cell or "" for cell in cells])
            return np.array([float(x) if isinstance(x, Value) else np.nan for x in cells])
        raise AttributeError(f"this result has no {name!r}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.values, *self.columns]

    def render(self, format: str = "text") -> str:
        """The result as ``text``, ``json``, ``csv`` or ``latex``, as the command prints it."""
        return formats.render(self._sheet(), format)

    def __repr__(self) -> str:
        return self.render().rstrip("\n")

    def _repr_html_(self) -> str:
        return formats.html(self._sheet())

    def _sheet(self) -> Sheet:
        return Sheet(self.title, self.inputs, self.values, self.columns, self.notes, self.remarks())

    def remarks(self) -> Mapping[str, Mapping[str, str]]:
        """Further columns of the text table of values: cells by heading, then by key."""
        return {}
