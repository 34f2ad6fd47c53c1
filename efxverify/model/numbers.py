"""Exact numbers, to and from text. Decimal does the conversions because int() stops at 4,300 digits."""

import math
import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from efxverify.errors import InputError, quoted

Number = int | Fraction

MAX_EXPONENT = 10_000  # Twelve characters such as 1e999999999 would otherwise fill the memory.
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?(\d+))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+) */ *(\d+)", re.ASCII)


def exact(raw: object, place: str) -> Number:
    """The value that `raw` spells, which must be 0 or more. A float counts as it prints: 0.1 is 1/10."""
    value = _signed(raw, place)
    if value < 0:
        raise InputError(f"{place}: -{spell(-value)} is negative. Values must be 0 or more; chores are not supported.")
    return simplest(value)


def _signed(raw: object, place: str) -> Number:
    if type(raw) is int:
        return raw
    if isinstance(raw, numbers.Rational) and not isinstance(raw, bool):
        return Fraction(int(raw.numerator), int(raw.denominator))  # int() sheds NumPy's wrapping integers.
    text = str(raw).strip() if isinstance(raw, str | Decimal | numbers.Real) else ""
    if text.isascii() and text.isdigit() and len(text) < 1000:
        return int(text)
    if match := _DECIMAL.fullmatch(text):
        if Decimal(match[1] or 0) > MAX_EXPONENT:
            raise InputError(f"{place}: the exponent of {quoted(text)} is past {MAX_EXPONENT:,}. Rescale it.")
        return Fraction(Decimal(text))
    if (match := _FRACTION.fullmatch(text)) and Decimal(match[2]):
        return Fraction(int(Decimal(match[1])), int(Decimal(match[2])))
    raise InputError(f"{place}: {quoted(raw)} is not a number. Write a finite value such as 12, 0.25 or 1/3.")


def simplest(value: Number) -> Number:
    """Whole values are held as int, which is many times faster than Fraction."""
    return value.numerator if value.denominator == 1 else value


def spell(value: Number) -> str:
    """The one spelling of a value of 0 or more: "12", "0.25" where the decimal ends, else "1/3"."""
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return _digits(numerator)
    places = denominator.bit_length()
    shifted, remainder = divmod(numerator * 10**places, denominator)
    if remainder:
        return f"{_digits(numerator)}/{_digits(denominator)}"
    digits = _digits(shifted).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}".rstrip("0")


def unspell(text: str) -> Fraction:
    """The inverse of `spell`."""
    numerator, _, denominator = text.partition("/")
    return Fraction(Decimal(numerator)) / int(Decimal(denominator or 1))


def _digits(whole: int) -> str:
    return str(whole) if whole.bit_length() < 2000 else str(Decimal(whole))


def coprime(values: Sequence[Number]) -> tuple[tuple[int, ...], Number]:
    """Integers with no common factor, and the unit that turns them back into `values`."""
    denominator = math.lcm(*{value.denominator for value in values})
    whole = [value.numerator * (denominator // value.denominator) for value in values]
    factor = math.gcd(*whole) or 1
    return tuple(value // factor for value in whole), simplest(Fraction(factor, denominator))
