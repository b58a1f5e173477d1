"""What the fact types around a value add to its name.

They pick the sense of a word: the position of a player is not that of an employee. They also tell
the occasion of a date, such as a birth or an end, which moves it earlier or later.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise

from ormcore.schema.model import Schema
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.invented.words import Words, singulars, theme_of, words_of

_NEUTRAL = frozenset(["sale", "purchase", "asking", "list", "total", "current", "seating"])


def reading_words(schema: Schema, role: str) -> tuple[Words, Words, Words]:
    """The adjectives bound to a role's player, the words after it, and the words before it."""
    for reading in schema.fact_of[role].readings:
        if role in reading.roles:
            left, _, right = reading.text.partition(f"{{{reading.roles.index(role)}}}")
            left, right = left.rpartition("}")[2], right.partition("{")[0]
            bound = re.search(r"\S+-(\s.*)?$", left)
            if left.strip():
                after = tuple(right.lower().split())
                return words_of(bound[0]) if bound else (), after, tuple(left.lower().split())
    return (), (), ()


def sense_of(schema: Schema, nouns: Words, roles: Iterable[str]) -> Theme | None:
    """The theme that the last of some nouns has after the others, or else in some roles.

    Only the fact types of those roles count, so that a distant edit changes no value.
    """
    options = [sense for word in singulars(nouns[-1]) for sense in _senses().get(word, ())]
    if not options:
        return None
    qualifiers = [noun for noun in nouns[:-1] if noun not in _NEUTRAL]
    company = qualifiers or _neighbouring_words(schema, roles)  # unlike in Repair Cost
    near = {form for word in company for form in singulars(word)}
    return next((theme for theme, beside in options if beside & near), None)


def _neighbouring_words(schema: Schema, roles: Iterable[str]) -> Iterator[str]:
    """The head word of each type in the fact types of some roles, and of its supertypes."""
    for played in roles:
        for role in schema.fact_of[played].roles:
            for type_id in schema.lineage(role.player) if role.player else ():
                yield from words_of(schema.types[type_id].name)[-1:]


@cache
def _senses() -> dict[str, list[tuple[Theme, frozenset[str]]]]:
    senses: dict[str, list[tuple[Theme, frozenset[str]]]] = {}
    for theme in themes().values():
        for word in theme.lists.get("senses", "").split():
            senses.setdefault(word, []).append((theme, frozenset(theme.lists["beside"].split())))
    return senses


def occasion_of(theme: Theme | None, said: Words, verbs: Words) -> Theme | None:
    """The first occasion that a theme or some words mention. `verbs` lead up to the date."""
    mentioned = (theme, *map(theme_of, (*said, *map("_".join, pairwise(said)))))
    ending = themes()["end"] if verbs[-1:] == ("to",) else None  # as in "from Date to Date"
    return next((found for found in mentioned if is_occasion(found)), ending)


def shared_occasion(schema: Schema, entity: str | None, naming: str | None) -> Theme | None:
    """The occasion of an entity such as Date(.ymd), where all its fact types speak of that one."""
    played = schema.roles_of(entity) if entity else []
    others = (r.id for r in played if schema.fact_of[r.id] is not schema.fact_of[naming or ""])
    readings = (reading_words(schema, other) for other in others)
    occasions = (
        occasion_of(None, bound + verbs + after, verbs) for bound, after, verbs in readings
    )
    first = next(occasions, None)
    return first if first and all(other is first for other in occasions) else None


def is_occasion(theme: Theme | None) -> bool:
    """Whether a theme moves a date, as a birth or an end does."""
    return theme is not None and "dates" in theme and theme.name != "date"
