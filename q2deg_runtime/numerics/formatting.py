"""Python's format specifications, for a number that is known only to lie in an interval."""

import re
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    localcontext,
)
from fractions import Fraction

from q2deg_runtime.errors import InputError

_MOST_PLACES = 25_000
_SPECIFICATION = re.compile(
    r"(?P<align>.?[<>^])?(?P<sign>[-+ ]?)(?P<z>z?)(?P<zeros>0?)(?P<width>[0-9]*)(?P<grouping>,?)"
    r"(?:\.(?P<places>[0-9]{1,9}))?(?P<kind>[eEfFgG%]?)"
)


def formatted(low: Fraction, high: Fraction, text: str, specification: str) -> str:
    """What all from ``low`` to ``high`` rounds to. Without digits it lays out ``text``."""
    parts = _SPECIFICATION.fullmatch(specification)
    if not parts or (places := int(parts["places"] or 6)) > _MOST_PLACES:
        raise InputError(f"a value cannot be formatted as {specification!r}; try .10f or .5e.")
    if parts["places"] or parts["kind"]:
        unsigned_zero = "z" if low <= 0 <= high else parts["z"]
        form = f"{parts['sign']}{unsigned_zero}{parts['grouping']}.{places}{parts['kind'] or 'g'}"
        text = _rounded(low, ROUND_FLOOR, places, form)
        if text != _rounded(high, ROUND_CEILING, places, form):
            raise InputError(
                f"the error of this value leaves digits of the format {specification!r} open; "
                "ask for fewer, or calculate it with more digits."
            )
    elif parts["sign"] in {"+", " "} and not text.startswith("-"):
        text = parts["sign"] + text
    if parts["zeros"] and not parts["align"]:
        return text.zfill(int(parts["width"] or 0))
    return format(text, f"{parts['align'] or '>'}{parts['zeros']}{parts['width']}")


def _rounded(number: Fraction, direction: str, places: int, form: str) -> str:
    if not number:
        return format(0.0, form)
    digits = places + 40 + int(number).bit_length()
    outward = Context(digits, direction, MIN_EMIN, MAX_EMAX, traps=[])
    with localcontext(outward, rounding=ROUND_HALF_EVEN):
        text = format(outward.divide(number.numerator, number.denominator), form)
    return re.sub(r"(?<=[eE][-+])(?=[0-9]\Z)", "0", text)  # a float's exponent has two digits
