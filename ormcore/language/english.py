"""The little grammar that the sentences need."""

import re
from collections.abc import Iterable

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_VOWEL_SOUND = re.compile(r"(?!uni[^nmd]|u[bcfklrst][aeiou]|eu|one\b|once)[aeiou]|hour|hono|heir")
_SPOKEN_AS_VOWEL = "AEFHILMNORSX8"
_AUXILIARY = re.compile(
    "(is|was|are|were|has|had|have|does|did|could|should|would|must)(n['’]?t)?|"
    "may|might|can|cannot|shall|will"
)
_IRREGULAR_PAST = re.compile(
    "ate|became|began|bought|brought|built|came|chose|drove|flew|found|gave|got|held|kept|led|left|"
    "lost|made|met|paid|ran|read|said|sang|sat|saw|sent|sold|spent|spoke|taught|took|went|won|"
    "beat|bore|broke|caught|dealt|drank|drew|fed|fell|fought|grew|heard|knew|laid|lent|rode|"
    "sought|stole|stood|struck|swam|threw|told|wore|wrote|"
    "oversaw|overtook|undertook|underwent|underwrote|withdrew"
)
_NOT_VERBS = frozenset({"as", "across", "towards", "versus", "plus", "minus", "unless", "its"})
_NEGATION = re.compile(r"\b(not|no|never|without|cannot|(is|was|has|does|did|ca|wo)n['’]?t)\b")
_IRREGULAR_PLURAL = {"child": "ren", "person": "s", "photo": "s", "video": "s", "human": "s"}
_NO_SAFE_PLURAL = re.compile(
    r"([^s]s|[^f]fe?|[^aeiou]o|um|man|ff|ed|data|info|fish|sheep|foot|tooth|mouse|"
    r"criterion|people|children|quiz|information|equipment|software|money|[^a-z])$"
)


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


def plural(noun: str) -> str | None:
    """The plural of a name, or None where a rule of thumb could get it wrong."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+|[^A-Za-z\s]+", noun)
    last = words[-1].lower() if words else ""
    if {"of", "in", "for", "to", "per", "at", "on", "by", "has", "is"} & {w.lower() for w in words}:
        return None
    if last in _IRREGULAR_PLURAL:
        return noun + _IRREGULAR_PLURAL[last]
    if not last or not noun.isascii() or _NO_SAFE_PLURAL.search(last):
        return None
    if re.search(r"[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith(("ss", "x", "z", "ch", "sh")) else "s")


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


def starts_with_verb(words: str) -> bool:
    """Whether words can surely follow "who" or "and": "places", but not "members are listed"."""
    first, second, *_ = [*words.split(), "", ""]
    if _AUXILIARY.fullmatch(first):
        return True
    inflected = bool(re.fullmatch("[a-z][a-z-]*(s|ed)", first))
    verb = (inflected and first not in _NOT_VERBS) or bool(_IRREGULAR_PAST.fullmatch(first))
    return verb and not _AUXILIARY.fullmatch(second)


def is_negative(words: str) -> bool:
    """Whether the words contain a negation, such as "not" or "never"."""
    return bool(_NEGATION.search(words))


def subscripted(noun: str, number: int) -> str:
    """The noun with a number as its subscript: "Person₂"."""
    return noun + str(number).translate(_SUBSCRIPTS)
