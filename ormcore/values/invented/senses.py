"""Words with several senses: the position of a player is not that of an employee."""

from collections.abc import Iterable, Iterator
from functools import cache

from ormcore.schema.model import Schema
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.invented.words import Words, singulars, words_of

_NEUTRAL = frozenset(["sale", "purchase", "asking", "list", "total", "current", "seating"])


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
