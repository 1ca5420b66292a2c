"""What the writers need to know of a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from q2deg_runtime.numerics.inputs import spell
from q2deg_runtime.numerics.values import Value

Cell: TypeAlias = Value | str | None
"""An entry of a column: a number, a word, or nothing where a calculation failed."""

Input: TypeAlias = int | str | Fraction | tuple[Fraction, ...]

VALUE_HEADINGS = ("name", "value", "error", "status")


@dataclass(frozen=True)
class Sheet:
    """The fields of a ``Result``, and its ``remarks``."""

    title: str
    inputs: Mapping[str, Input]
    values: Mapping[str, Value]
    columns: Mapping[str, tuple[Cell, ...]]
    notes: tuple[str, ...]
    remarks: Mapping[str, Mapping[str, str]]

    @property
    def spelled_inputs(self) -> dict[str, int | str | list[str]]:
        """The inputs as exact text."""
        return {name: _spelled(given) for name, given in self.inputs.items()}

    @property
    def heading(self) -> str:
        """The title, with the inputs."""
        listed = [
            f"{name} = {' '.join(x) if isinstance(x, list) else x}"
            for name, x in self.spelled_inputs.items()
            if x != []
        ]
        return f"{self.title} ({', '.join(listed)})" if listed else self.title


def _spelled(given: Input) -> int | str | list[str]:
    if isinstance(given, tuple):
        return [spell(each) for each in given]
    return spell(given) if isinstance(given, Fraction) else given
