"""Numbers with a decimal point or comma, separators between thousands, and a currency sign."""

import re
import unicodedata
from fractions import Fraction

Point = int | Fraction
"""An exact number. Dates and times are numbers of seconds."""

DECIMAL_POINT, DECIMAL_COMMA = ".", ","
MAX_DIGITS = 400  # beyond the range of a double, and still cheap to compute with

_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def plain_number(text: str) -> Point | None:
    """The number that a text such as -12.5 or 1e3 spells, or None."""
    if len(text) > MAX_DIGITS or not _PLAIN.fullmatch(text):
        return None
    return int(text) if text.isdecimal() else Fraction(text)


def number_readings(text: str) -> dict[str, Point]:
    """The number that a text means under each decimal mark with which it can be read.

    >>> {mark: float(number) for mark, number in number_readings("1,250").items()}
    {'.': 1250.0, ',': 1.25}
    >>> {mark: float(number) for mark, number in number_readings("(1.250,5 €)").items()}
    {',': -1250.5}
    """
    if len(text) > MAX_DIGITS:
        return {}
    digits = _signed_digits(text)
    readings = {}
    for mark, separator in ((DECIMAL_POINT, DECIMAL_COMMA), (DECIMAL_COMMA, DECIMAL_POINT)):
        whole, point, fraction = digits.partition(mark)
        group = f"[{separator} '’]"
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}}", whole):
            whole = re.sub(group, "", whole)
        plain = f"{whole}{'.' * len(point)}{fraction}"
        if separator not in whole and (number := plain_number(plain)) is not None:
            readings[mark] = number
    return readings


def ascii_digits(text: str) -> str:
    """A text with the digits of any script, and full-width signs, in their ASCII forms."""
    digits = "".join(str(unicodedata.decimal(letter, letter)) for letter in text)
    return " ".join(digits.translate(_FULL_WIDTH).split())


def _signed_digits(text: str) -> str:
    """A number without its currency sign. Brackets and a trailing minus become a leading one."""
    bare = "".join(sign for sign in ascii_digits(text) if unicodedata.category(sign) != "Sc")
    bare = bare.replace("−", "-").strip()
    if negative := re.fullmatch(r"\((.+)\)|([^-+]+)-|-(.+)", bare):
        return "-" + next(filter(None, negative.groups())).strip()
    return bare
