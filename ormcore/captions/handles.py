"""Short stand-ins that show an instance's type: the handle C1 and the surrogate "Policy A"."""

import re
from collections.abc import Container, Iterator
from itertools import count

from ormcore.values.invented.enumeration import letters
from ormcore.values.invented.words import split_name

_LONGEST_TYPE_NAME = 22


def handle_prefix(type_name: str, taken: Container[str]) -> str:
    """The shortest start of a handle that shows a type and is not taken: C, then Cl, then Ca."""
    return next(prefix for prefix in _prefixes(type_name) if prefix not in taken)


def _prefixes(type_name: str) -> Iterator[str]:
    first, *rest = list("".join(split_name(type_name)).replace("#", "") or "X")
    yield _initials(type_name)
    yield from (first.upper() + letter.lower() for letter in rest)
    yield from (first.upper() + suffix.lower() for suffix in letters())


def _initials(type_name: str) -> str:
    return "".join(word[0] for word in split_name(type_name)[:3] if word != "#").upper() or "X"


def handles(prefix: str) -> Iterator[str]:
    """C1, C2 and so on."""
    return (f"{prefix}{number}" for number in count(1))


def prefix_of(text: str) -> str:
    """The prefix of a text that looks like a handle; empty for any other text."""
    found = re.fullmatch(r"([^\W\d]{1,3})[1-9]\d{0,2}", text)
    return found[1] if found else ""


def surrogates(type_name: str, taken: Container[str]) -> Iterator[str]:
    """Policy A, Policy B and so on, without the letters that are taken."""
    stem = type_name if len(type_name) <= _LONGEST_TYPE_NAME else _initials(type_name)
    return (f"{stem} {letter}" for letter in letters() if letter not in taken)
