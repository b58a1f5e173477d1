"""Believable texts: names, titles, codes and short notes."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from string import ascii_uppercase

from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import max_length
from ormcore.values.invented.clues import Clues
from ormcore.values.invented.numbers import serial_starts
from ormcore.values.invented.themes import Theme, themes

_LISTS = {
    "": ("values", "names"),
    "name": ("names", "values"),
    "title": ("titles", "names"),
    "text": ("values",),
    "code": ("codes", "values"),
}
_SHORT = 4  # a text of at most this length is a code, whatever it is called
_RUN = 500


def listed_form(clues: Clues) -> str | None:
    """The list of the theme that has values of the form wanted."""
    theme = clues.theme
    if theme is None:
        return None
    if clues.form in ("id", "number") and not clues.sort:
        # The number of a phone is a phone's value, but that of a question is no question.
        coded = re.fullmatch(r"[A-Z\d -]*\d[A-Z\d -]*", next(theme.values("values"), ""))
        return "values" if coded and not (clues.form == "id" and "numbered" in theme) else None
    lists = ("kinds",) if clues.sort else _LISTS[clues.form]
    return next((each for each in lists if each in theme), None)


def texts(clues: Clues, data_type: DataType) -> Iterator[str]:
    """Some hundreds of texts, best first. The caller drops those that are too long."""
    length = max_length(data_type)
    exact = length if data_type.fixed_length and length and length <= 12 else None
    theme, form = clues.theme, listed_form(clues)
    short = length is not None and length <= _SHORT
    if clues.form == "code" or (short and clues.form not in ("id", "number")):
        yield from _codes(clues, length, exact)
    elif theme and form:
        words = theme.values(form, _start(clues, theme) if form == "names" else 0)
        yield from _exact_first(words, exact) if form == "values" else words
    if clues.form in ("code", "id", "number") or short or (exact and not form):
        yield from _references(clues, length, exact)
        return
    unknown = themes()["unknown"]
    if clues.sort:
        yield from unknown.values("kinds")
    elif clues.form == "title":
        yield from unknown.values("titles")
    elif clues.form == "text":
        yield from themes()["prose"].values("values")
    names = list(unknown.values("names", clues.seed))
    yield from names
    yield from (f"{first} {second}" for first in names[:8] for second in names[8:])


def _start(clues: Clues, theme: Theme) -> int:
    """Customers and employees get different names, so that neither is taken for the other."""
    plain = not clues.nouns or clues.nouns[-1] in (theme.name, "customer", "given", "first")
    return clues.seed if "varied" in theme and not plain else 0


def _codes(clues: Clues, length: int | None, exact: int | None) -> Iterator[str]:
    theme, form = clues.theme, listed_form(clues)
    words: Iterable[str] = ()
    if theme and not clues.sort:
        ready = "codes" if "codes" in theme else form
        if ready and (ready != "values" or clues.form != "code" or not _is_wordy(theme)):
            yield from _exact_first(theme.values(ready), exact or (length if length == 3 else None))
        if theme.name != "person":
            words = chain(theme.values("names"), theme.values("values"))
    elif clues.sort:
        words = (theme if theme and form else themes()["unknown"]).values("kinds")
        if theme and "kind_codes" in theme:
            yield from theme.values("kind_codes")
    if not exact or exact <= _SHORT:
        width = exact or min(length or 3, 3)
        yield from (code for word in words if len(code := _abbreviated(word, width)) == width)


def _abbreviated(word: str, width: int) -> str:
    """The first letter and the consonants after it, as in CSH for Cash."""
    letters = re.sub("[^A-Z]", "", word.upper())
    consonants = letters[:1] + re.sub(r"[AEIOU]|(.)(?=\1)", "", letters[1:])
    return (consonants if len(consonants) >= width else letters)[:width]


def _is_wordy(theme: Theme) -> bool:
    return bool(re.match("[A-Z][a-z]{2}", next(theme.values("values"))))


def _exact_first(values: Iterable[str], length: int | None) -> Iterable[str]:
    return values if length is None else sorted(values, key=lambda each: len(each) != length)


def _references(clues: Clues, length: int | None, exact: int | None) -> Iterator[str]:
    """Codes such as PO4101, from the initials of what they stand for."""
    if length == 1:
        yield from ascii_uppercase
        return
    initials = "".join(word[0] for word in clues.nouns[-3:] if word.isascii()).upper()
    initials = re.sub("[^A-Z]", "", initials) or ascii_uppercase[clues.seed % 26]
    first = next(iter(serial_starts(clues)), 1) if clues.form != "code" else 1
    digits = 4 if first > 1 else 2
    size = exact or min(length or 99, len(initials) + digits)
    initials = initials[: max(1, size - 2)]
    digits = size - len(initials)
    first %= 10**digits
    yield from (f"{initials}{n:0{digits}}" for n in range(first, first + _RUN))
