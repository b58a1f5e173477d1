"""Believable texts where a name gives a clue, and plainly neutral ones where it gives none."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from string import ascii_uppercase

from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import max_length
from ormcore.values.invented.clues import PER_TURN, Clues
from ormcore.values.invented.enumeration import letters
from ormcore.values.invented.numbers import serial_starts
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.invented.words import form_of
from ormcore.values.meaning import LABEL_FORMS, listed_form

_SHORT = 4  # a text of at most this length is a code, whatever it is called
_LONGEST_STEM = 22
_RUN = 500


def texts(clues: Clues, data_type: DataType) -> Iterator[str]:
    """Some hundreds of texts, best first. The caller drops those that are too long."""
    length = max_length(data_type)
    exact = length if data_type.fixed_length and length and length <= 12 else None
    theme, form = clues.theme, listed_form(clues)
    short = length is not None and length <= _SHORT
    if clues.form == "code" or (short and clues.form not in LABEL_FORMS):
        yield from _codes(clues, length, exact)
    elif theme and form:
        words = theme.values(form, clues.turn * PER_TURN + _start(clues, theme, form))
        yield from _exact_first(words, exact) if form == "values" else words
    if not (clues.form in LABEL_FORMS or short or (exact and not form)):
        yield from _neutral(clues, length)
    yield from _references(clues, length, exact)


def _neutral(clues: Clues, length: int | None) -> Iterator[str]:
    """Texts that only say what they stand for: Cover type A, Cover type B."""
    what = "type" if clues.sort else "" if clues.form == "name" else clues.form
    said = not what or any(map(form_of, clues.nouns))
    words = clues.nouns if said else (*clues.nouns, what)
    stems = (" ".join(words[start:]).capitalize() for start in range(len(words)))
    room = min(length - 2 if length else _LONGEST_STEM, _LONGEST_STEM)
    if stem := next((stem for stem in stems if len(stem) <= room), None):
        first = clues.turn * PER_TURN
        yield from (f"{stem} {letter}" for letter in islice(letters(), first, first + _RUN))


def _start(clues: Clues, theme: Theme, form: str) -> int:
    """Customers and employees get different names, so that neither is taken for the other."""
    naming = themes()["naming"]
    usual = {theme.name, "customer", *naming.words("given"), *naming.words("other")}
    plain = not clues.nouns or clues.nouns[-1] in usual
    return clues.seed if form == "names" and "varied" in theme and not plain else 0


def _codes(clues: Clues, length: int | None, exact: int | None) -> Iterator[str]:
    theme, form = clues.theme, listed_form(clues)
    words: Iterable[str] = ()
    if theme and not clues.sort:
        ready = "codes" if "codes" in theme else form
        if ready and (ready != "values" or clues.form != "code" or not _is_wordy(theme)):
            yield from _exact_first(theme.values(ready), exact or (length if length == 3 else None))
        if theme.name != "person":
            words = chain(theme.values("names"), theme.values("values"))
    elif theme:
        yield from theme.values("kind_codes")
        words = theme.values("kinds")
    if not exact or exact <= _SHORT:
        width = exact or min(length or 3, 3)
        yield from (code for word in words if len(code := _abbreviated(word, width)) == width)


def _abbreviated(word: str, width: int) -> str:
    """The first letter and the consonants after it, as in CSH for Cash."""
    capitals = re.sub("[^A-Z]", "", word.upper())
    consonants = capitals[:1] + re.sub(r"[AEIOU]|(.)(?=\1)", "", capitals[1:])
    return (consonants if len(consonants) >= width else capitals)[:width]


def _is_wordy(theme: Theme) -> bool:
    return bool(re.match("[A-Z][a-z]{2}", next(theme.values("values"))))


def _exact_first(values: Iterable[str], length: int | None) -> Iterable[str]:
    return values if length is None else sorted(values, key=lambda value: len(value) != length)


def _references(clues: Clues, length: int | None, exact: int | None) -> Iterator[str]:
    """Codes such as PO4101, from the initials of what they stand for."""
    if length == 1:
        yield from clues.turned(list(ascii_uppercase))
        return
    initials = "".join(word[0] for word in clues.nouns[-3:] if word.isascii()).upper()
    initials = re.sub("[^A-Z]", "", initials) or ascii_uppercase[clues.seed % 26]
    first = next(iter(serial_starts(clues)), 1) if clues.form in ("id", "number") else 1
    digits = 4 if first > 1 else 2
    size = exact or min(length or 99, len(initials) + digits)
    initials = initials[: max(1, size - 2)]
    digits = size - len(initials)
    first %= 10**digits
    yield from (f"{initials}{number:0{digits}}" for number in range(first, first + _RUN))
