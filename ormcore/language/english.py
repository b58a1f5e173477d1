"""The phrases that sentences are made of: articles, lists and counts."""

import re
from collections.abc import Iterable

from ormcore.words import plural

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_VOWEL_SOUND = re.compile(r"(?!uni[^nmd]|u[bcfklrst][aeiou]|eu|one\b|once)[aeiou]|hour|hono|heir")
_SPOKEN_AS_VOWEL = "AEFHILMNORSX8"
_NEGATION = re.compile(r"\b(not|no|never|without|cannot|(is|was|has|does|did|ca|wo)n['’]?t)\b")


def sentence(clause: str) -> str:
    """A clause with its capital and its full stop. A name such as "iPhone" keeps its case."""
    if clause.split(" ", 1)[0].islower():
        clause = clause[0].upper() + clause[1:]
    return clause if clause.endswith((".", "?", "!")) else f"{clause}."


def listing(items: Iterable[str], conjunction: str = "and", most: int | None = None) -> str:
    """The items as an English list. Past `most`, the rest are only counted.

    >>> listing(["a", "b", "c"], "or"), listing("abcdef", most=3)
    ('a, b or c', 'a, b, c and 3 more')
    """
    *others, last = list(items) or [""]
    if most is not None and len(others) > most:
        others, last = others[:most], f"{len(others) + 1 - most:,} more"
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def with_article(noun: str) -> str:
    """The noun after "a" or "an".

    >>> [with_article(noun) for noun in ("Order", "User", "Hour", "SSN", "URL")]
    ['an Order', 'a User', 'an Hour', 'an SSN', 'a URL']
    """
    word = re.split(r"[\s_-]", noun, maxsplit=1)[0]
    initials = word.isupper() and (len(word) <= 3 or not set(word[1:3]) & set("AEIOU"))
    if initials or word[:1].isdigit() or word[:3].isupper() != word.isupper():
        return f"{'an' if word[:1] in _SPOKEN_AS_VOWEL else 'a'} {noun}"
    return f"{'an' if _VOWEL_SOUND.match(word.lower()) else 'a'} {noun}"


def several(noun: str) -> str:
    """What follows a number above one: "Orders", or "instances of Series"."""
    return plural(noun) or f"instances of {noun}"


def how_many(low: int, high: int | None) -> str:
    """A range of counts in words.

    >>> how_many(2, 5), how_many(0, 1), how_many(3, 3)
    ('at least 2 and at most 5', 'at most one', 'exactly 3')
    """
    least, most = ("one" if bound == 1 else f"{bound:,}" for bound in (low, high or 0))
    if high is None:
        return f"at least {least}"
    if low == high:
        return f"exactly {most}"
    return f"at least {least} and at most {most}" if low else f"at most {most}"


def is_negative(words: str) -> bool:
    """Whether the words contain a negation, such as "not" or "never"."""
    return bool(_NEGATION.search(words))


def subscripted(noun: str, number: int) -> str:
    """The noun with a number as its subscript: "Person₂"."""
    return noun + str(number).translate(_SUBSCRIPTS)
