"""A sheet density that is typed with its unit."""

import re
from fractions import Fraction

from q2deg_runtime.errors import InputError
from q2deg_runtime.numerics.inputs import (
    MAX_LENGTH,
    NotANumber,
    Number,
    folded,
    quoted,
    read_number,
)

_METRES = {"m": 0, "cm": -2, "mm": -3, "um": -6, "nm": -9, "å": -10}  # as powers of ten
_ALIASES = str.maketrans({"µ": "u", "μ": "u"})
_UNIT = re.compile(
    rf"(?P<per>/ ?|per )?(?P<length>{'|'.join(_METRES)}) ?\^?(?P<minus>-)?(?P<power>[0-9])\Z"
)
_FORM = "write it like 1e12 (per cm^2), 1e12cm-2 or 1e16m-2."


def per_square_centimetre(given: Number) -> Fraction:
    """The density in cm⁻², which is also the unit of a bare number."""
    if not isinstance(given, str) or len(given) > MAX_LENGTH:
        return read_number(given, "density")
    number, factor = given, Fraction(1)
    text = folded(given).strip().lower().translate(_ALIASES)
    if unit := _UNIT.search(text):
        if unit["power"] != "2" or bool(unit["per"]) == bool(unit["minus"]):
            raise InputError(f"density = {quoted(given)} must count electrons per area; {_FORM}")
        number = text[: unit.start()].rstrip()
        factor = Fraction(100) ** (_METRES["cm"] - _METRES[unit["length"]])
    try:
        return read_number(number, "density") * factor
    except NotANumber:
        raise InputError(f"density = {quoted(given)} is not a density; {_FORM}") from None
