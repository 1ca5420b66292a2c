"""The one reader of numbers and option words, for the command line and for Python alike."""

import difflib
import numbers
import re
import unicodedata
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias, TypeVar

from flint import fmpz

from q2deg_runtime.errors import InputError

Number: TypeAlias = str | SupportsFloat
"""int, str, float, Fraction, Decimal, or an mpmath or NumPy scalar."""

MAX_LENGTH = 25_000
MAX_EXPONENT = 1_000
_LARGEST = 10**MAX_EXPONENT
_MAX_BITS = 4 * (MAX_LENGTH + MAX_EXPONENT)

_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "⁄": "/", "∕": "/", "’": "'"})
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_PLAIN = re.compile(rf"{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS}")
_PARTS = re.compile(r"([+-]?)([0-9_.,' ]+?)(?:[ed]([+-]?[0-9]+))?", re.IGNORECASE)
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([,.' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")

_Word = TypeVar("_Word", bound=StrEnum)


class Spin(StrEnum):
    """The two spin states that the model considers."""

    UNPOLARIZED = "unpolarized"
    POLARIZED = "polarized"

    @property
    def p(self) -> int:
        """The paper's polarization index."""
        return int(self is Spin.POLARIZED)


class Method(StrEnum):
    """The levels of theory."""

    HARTREE = "hartree"
    HF = "hf"
    HF_LDA = "hf-lda"


def read_number(
    given: Number, name: str, low: Number | None = None, high: Number | None = None
) -> Fraction:
    """The exact value meant by ``given``, within the closed range; messages call it ``name``.

    A float is read as its shortest decimal, and an mpmath number as its binary value.
    """
    number = _exact(given, name)
    size = max(number.numerator.bit_length(), number.denominator.bit_length())
    if size > _MAX_BITS:
        raise _too_long(name)
    if number and not Fraction(1, _LARGEST) <= abs(number) <= _LARGEST:
        raise _too_extreme(name)
    below = low is not None and number < _exact(low, name)
    above = high is not None and number > _exact(high, name)
    if below or above:
        bounds = [f"at {end} {x}" for end, x in (("least", low), ("most", high)) if x is not None]
        allowed = low if low == high else " and ".join(bounds)
        raise InputError(f"{name} must be {allowed}, not {quoted(spell(number))}.")
    return number


def read_count(given: Number, name: str, low: int, high: int) -> int:
    """A whole number from ``low`` to ``high``."""
    number = read_number(given, name, low, high)
    if number.denominator != 1:
        raise InputError(f"{name} must be a whole number, not {quoted(spell(number))}.")
    return int(number)


def one_or_many(given: Number | Iterable[Number]) -> Iterable[Any]:
    """The numbers of a sequence, or a lone number as a sequence of one."""
    if isinstance(given, Mapping | Set):
        raise InputError(f"give the numbers in order, as a list, not a {type(given).__name__}.")
    single = isinstance(given, str | bytes) or getattr(given, "ndim", None) == 0
    return given if isinstance(given, Iterable) and not single else [given]


def read_concentrations(given: Number | Iterable[Number], max_modes: int) -> tuple[Fraction, ...]:
    """The concentrations of all modes, from those of the excited ones. Mode 0 takes the rest."""
    excited: list[Fraction] = []
    for mode, each in enumerate(one_or_many(given), start=1):
        if mode >= max_modes:
            raise InputError(f"at most {max_modes} modes are supported; give fewer concentrations.")
        excited.append(read_number(each, f"c{mode}"))
        if excited[-1] < 0:
            raise InputError(f"c{mode} is negative; a concentration is a share from 0 to 1.")
    if sum(excited) > 1:
        raise InputError("the concentrations sum past 1; lower them, since mode 0 takes the rest.")
    return (1 - sum(excited, Fraction(0)), *excited)


def read_word(given: str, name: str, words: type[_Word]) -> _Word:
    """The option word meant by ``given``, whatever its letter case or British spelling."""
    word = str(given)[:100].strip().lower().replace("ised", "ized").replace("_", "-")
    if word in set(words):
        return words(word)
    near = difflib.get_close_matches(word, [each.value for each in words], 1)
    hint = f" Did you mean {near[0]}?" if near else ""
    raise InputError(f"{name} must be one of {', '.join(words)}, not {quoted(word)}.{hint}")


def spell(number: Fraction) -> str:
    """Exact text that ``read_number`` reads back: a decimal if there is one, else a fraction."""
    top, bottom = fmpz(number.numerator), fmpz(number.denominator)
    places = bottom.bit_length()
    scaled, remainder = divmod(abs(top) * fmpz(10) ** places, bottom)
    if remainder:
        return f"{top}/{bottom}"
    if not top:
        return "0"
    padded = str(scaled)
    digits = padded.rstrip("0")
    decimal = Decimal(f"{'-' if top < 0 else ''}{digits}e{len(padded) - len(digits) - places}")
    return format(decimal, "f" if -7 < decimal.adjusted() < 7 else "e").replace("e+", "e")


def _exact(given: Any, name: str) -> Fraction:
    if getattr(given, "ndim", None) == 0 and hasattr(given, "flat"):
        given = given[()]
    if isinstance(given, str):
        return _parse(given, name)
    if isinstance(given, numbers.Rational) and not isinstance(given, bool):
        return Fraction(int(given.numerator), int(given.denominator))
    if hasattr(given, "man_exp"):
        if not given.context.isfinite(given):
            raise InputError(f"{name} must be a finite number.")
        mantissa, exponent = given.man_exp
        if abs(exponent) > _MAX_BITS:
            raise _too_extreme(name)
        return (-1 if given < 0 else 1) * abs(int(mantissa)) * Fraction(2) ** int(exponent)
    if isinstance(given, Decimal | numbers.Real) and not isinstance(given, bool):
        return _parse(str(given), name)
    raise InputError(f"{name} must be a real number or its text, not {type(given).__name__}.")


def _parse(given: str, name: str) -> Fraction:
    if len(given) > MAX_LENGTH:
        raise _too_long(name)
    # Full-width digits and thin spaces are folded. Superscripts are not: 10² is not 102.
    text = "".join(
        unicodedata.normalize("NFKC", x) if x.isspace() or "！" <= x <= "～" else x for x in given
    )
    top, slash, bottom = text.translate(_SIGNS).partition("/")
    number = _decimal(top.strip(), given, name)
    if not slash:
        return number
    divisor = _decimal(bottom.strip(), given, name)
    if not divisor:
        raise InputError(f"{name} = {quoted(given)} divides by zero; change the denominator.")
    return number / divisor


def _decimal(text: str, given: str, name: str) -> Fraction:
    if text.lower().lstrip("+-") in {"nan", "snan", "inf", "infinity", "∞"}:
        raise InputError(f"{name} must be a finite number, not {quoted(given)}.")
    parts = _PARTS.fullmatch(text)
    sign, digits, exponent = parts.groups("0") if parts else ("", "", "0")
    grouped = None if _PLAIN.fullmatch(digits) else _GROUPED.fullmatch(digits)
    if grouped:
        whole, separator, decimals = grouped.groups()
        if separator == "," and whole.count(",") == 1 and decimals is None:
            raise InputError(
                f"{name} = {quoted(given)} is ambiguous; "
                f"write {whole.replace(',', '')} or {whole.replace(',', '.')}."
            )
        digits = f"{whole.replace(separator, '')}.{decimals or ''}"
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits):
        raise InputError(
            f"{name} = {quoted(given)} is not a number; write it like 0.25, 1/3 or 1e-3."
        )
    if abs(Decimal(exponent)) > MAX_LENGTH + MAX_EXPONENT:
        raise _too_extreme(name)
    return Fraction(Decimal(f"{sign}{digits.replace('_', '')}e{exponent}"))


def quoted(text: str) -> str:
    """A user's text, short and escaped enough for a message."""
    return repr(text if len(text) <= 40 else f"{text[:20]}...{text[-10:]}")


def _too_long(name: str) -> InputError:
    return InputError(f"{name} is too long; a number may have {MAX_LENGTH:,} characters.")


def _too_extreme(name: str) -> InputError:
    return InputError(
        f"{name} must be 0 or between 1e-{MAX_EXPONENT} and 1e{MAX_EXPONENT} in magnitude."
    )
