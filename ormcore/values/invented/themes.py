"""Themes: the word lists under resources/values, each for one kind of thing.

A cue is a word in a name that calls for a theme, as "town" calls for the list of cities.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import count, islice

from ormcore.resource_files import resource_path

_FILES = ("general", "people", "places", "things", "measures")
_SLOT = re.compile(r"\{([a-z-]+)(\.lower)?\}")
_PER_TEMPLATE = 120


class Theme:
    """Believable values for one kind of thing, in lists by form: names, codes, numbers..."""

    def __init__(self, name: str, lists: Mapping[str, str]) -> None:
        self.name, self.lists = name, lists

    def __contains__(self, form: str) -> bool:
        return form in self.lists

    def words(self, key: str) -> frozenset[str]:
        """A list that has spaces between its entries, as the cues have."""
        return _words(self, key)

    def values(self, form: str, start: int = 0) -> Iterator[str]:
        """One list from a start: its plain entries, turned round, and then its templates."""
        plain, templates = _entries(self, form)
        turn = start % len(plain) if plain else 0
        yield from plain[turn:] + plain[:turn]
        for template in templates:
            yield from islice(
                _filled(template), 0 if plain else start % _PER_TEMPLATE, _PER_TEMPLATE
            )


@cache
def themes() -> dict[str, Theme]:
    """All the themes, by name."""
    texts = (resource_path("values", f"{name}.toml").read_text("utf-8") for name in _FILES)
    return {
        name: Theme(name, lists) for text in texts for name, lists in tomllib.loads(text).items()
    }


@cache
def cues() -> dict[str, Theme]:
    """The theme of each cue. A cue of two words has an underscore between them."""
    return {
        cue: theme for theme in themes().values() for cue in theme.lists.get("cues", "").split()
    }


@cache
def _words(theme: Theme, key: str) -> frozenset[str]:
    return frozenset(theme.lists.get(key, "").split())


@cache
def _entries(theme: Theme, form: str) -> tuple[list[str], list[str]]:
    entries = [entry.strip() for entry in theme.lists.get(form, "").split(",") if entry.strip()]
    return [e for e in entries if "{" not in e], [e for e in entries if "{" in e]


def _filled(template: str) -> Iterator[str]:
    """A template such as "{person} {surname}", with all its slots moving on at each step."""
    slots = [(_slot_words(found[1]), bool(found[2])) for found in _SLOT.finditer(template)]
    form = _SLOT.sub("{}", template)
    for step in count():
        words = []
        for at, (options, lower) in enumerate(slots):
            # Later slots gain one place per round, so that the combinations do not repeat.
            word = options[(step + at * (5 + step // len(slots[0][0]))) % len(options)]
            words.append(word.lower() if lower else word)
        yield form.format(*words)


@cache
def _slot_words(name: str) -> list[str]:
    theme = themes()[name]
    form = "names" if "names" in theme else "values"
    return _entries(theme, form)[0] or list(theme.values(form))
