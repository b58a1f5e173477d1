"""Reading a name such as "BirthOrder_Nr" or "Kundennummer" as words that have a theme."""

import re
import unicodedata
from functools import lru_cache

from ormcore.values.invented.themes import Theme, cues
from ormcore.words import split_words

Words = tuple[str, ...]
_ACCENTS = re.compile("(?<=[A-Za-z])[\u0300-\u036f]+")
_OF = frozenset(["of", "de", "du", "des", "del", "della", "di", "van", "der", "von", "for"])
_UNITS = frozenset(["in", "per", "on"])
_ENDINGS = (("s", ""), ("es", ""), ("ies", "y"))
_JOINTS = ("s", "n", "en", "es")  # between the halves of a German or Dutch compound


def split_name(name: str) -> list[str]:
    """The words of a name as they are written, without accents and numbers."""
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", name.replace("ß", "ss")))
    return [word for word in split_words(bare) if not word.isdigit()]


@lru_cache(maxsize=4096)
def words_of(name: str) -> Words:
    """The words of a name in lower case, with compounds split and the head word last."""
    words = [part for word in split_name(name) for part in _split(word.lower())]
    for at, word in enumerate(words[1:-1], 1):
        if word in _UNITS and theme_of(words[at - 1]):
            return tuple(words[:at])
        if word in _OF and theme_of(words[at - 1]) is not cues()["number"]:
            return (*words[at + 1 :], *words[:at])
    return tuple(words)


@lru_cache(maxsize=8192)
def theme_of(word: str) -> Theme | None:
    """The theme of a word, in the singular or the plural."""
    known = cues()
    if found := next((known[form] for form in singulars(word) if form in known), None):
        return found
    return known["person"] if len(word) > 6 and word.endswith(("logist", "ician", "tist")) else None


def singulars(word: str) -> list[str]:
    """A word, and what it would be the plural of."""
    endings = _ENDINGS if len(word) > 3 else ()
    return [word, *(word.removesuffix(end) + one for end, one in endings if word.endswith(end))]


@lru_cache(maxsize=8192)
def form_of(word: str) -> str:
    """The form that a word such as "nr" or "naam" asks for; empty for any other word."""
    theme = cues().get(word)
    return theme.name.removeprefix("form-") if theme and theme.name.startswith("form-") else ""


def _split(word: str) -> list[str]:
    """A compound as its two halves, where the second is a cue and the match is no accident."""
    if theme_of(word) or len(word) > 40:
        return [word]
    spaced = word.isascii() or word[0] < "\u2e80"  # Chinese and Japanese words are short
    for at in range(3 if spaced else 1, len(word)):
        head, tail = word[:at], word[at:]
        if tail in cues() and tail != "ship":  # a Directorship is no boat
            stems = [head, *(head.removesuffix(joint) for joint in _JOINTS)]
            stem = next((stem for stem in stems if stem in cues() and not form_of(stem)), None)
            formal = bool(form_of(tail))
            if stem:
                certain = len(tail) >= 2 if formal else min(len(stem), len(tail)) >= 4
            elif tail == "table":  # an Accountable is no furniture
                certain = False
            else:
                certain = len(tail) >= 4 if formal else min(len(head), len(tail)) >= 5
            if certain or not spaced:
                return [stem or head, tail]
    return [word]
