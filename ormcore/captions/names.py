"""The name of an instance: from a fact type such as "Person has given- Name", or else made up."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from ormcore.schema.elements import Role
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import restrictions
from ormcore.values.invented.clues import clues_for
from ormcore.values.invented.context import reading_words
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.invented.words import form_of, singulars, theme_of, words_of
from ormcore.values.meaning import style_of
from ormcore.values.own import own_values, permutation, stated_replacements
from ormcore.values.supply import gen_inst

NamePart = Literal["whole", "given", "family", "other"]
_PARTS: tuple[NamePart, ...] = ("whole", "given", "family", "other")
_IS_A = r"\{0\} is (?:an? )?(\w+)"
_MOST = 200  # names on offer; further instances get handles


class NameFact(NamedTuple):
    """A binary fact type in which the player of `far` is a name of the player of `near`."""

    fact: str
    near: str
    far: str
    part: NamePart


@cached_per_structure
def name_facts(schema: Schema, types: tuple[str, ...]) -> list[NameFact]:
    """The fact types that give some entity types a name, the fullest names first."""
    found = [fact for type_id in types for fact in _own_name_facts(schema, type_id)]
    return sorted(found, key=lambda fact: _PARTS.index(fact.part))


@cached_per_structure
def _own_name_facts(schema: Schema, type_id: str) -> list[NameFact]:
    found = []
    for near in schema.roles_of(type_id):
        fact = schema.fact_of[near.id]
        if len(fact.roles) == 2 and not is_reference_fact(schema, fact.id):
            far = fact.roles[1 - schema.position[near.id]]
            if part := _name_part(schema, type_id, far):
                found.append(NameFact(fact.id, near.id, far.id, part))
    return found


def _name_part(schema: Schema, owner: str, role: Role) -> NamePart | None:
    """Which part of the owner's name a role holds. An officer's name is none of an Incident's."""
    value_type = value_type_of(schema, role.player)
    if value_type is None or data_type_of(schema, value_type).kind not in ("text", "unspecified"):
        return None
    vocabulary = themes()["naming"]
    adjectives, _, verbs = reading_words(schema, role.id)
    words = (*adjectives, *words_of(schema.name_of(role.player)))
    if not any(form_of(word) in ("name", "title") for word in words):
        words = (*words_of(role.name), *words)
    said = {word.strip("-") for word in verbs} - {*words}
    if not said <= vocabulary.words("verbs"):
        return None
    owners = [words_of(schema.name_of(type_id)) for type_id in schema.lineage(owner)]
    known = {form for name in owners for word in name for form in singulars(word)}
    forms = {form_of(word) for word in words}
    qualifiers = {word for word in words if not form_of(word) and word not in known}
    of_person = any(name and theme_of(name[-1]) is themes()["person"] for name in owners)
    named = "name" in forms or ("title" in forms and not of_person)
    if forms & {"kind", "code", "id", "number"}:
        return None
    if not qualifiers:
        return "whole" if named else None
    if named or qualifiers <= vocabulary.words("nouns"):
        return next((part for part in _PARTS if qualifiers <= vocabulary.words(part)), None)
    return None


def fitting_names(
    schema: Schema, types: tuple[str, ...], unaries: tuple[str, ...]
) -> Iterator[str]:
    """Names for an instance of these types, best first; none if the model gives no clue.

    They are those that its name fact would show, or else those of a person, firm, place or product.
    One of its `unaries` may say which, as "Party is a company" does.
    """
    if fact := name_fact_drawn_on(schema, types):
        value_type = value_type_of(schema, schema.player[fact.far]) or ""
        return islice(gen_inst(schema, value_type, restrictions(schema, fact.far), fact.far), _MOST)
    theme = proper_name_theme(schema, types)
    if theme is themes()["person"]:
        readings = (reading.text for unary in unaries for reading in schema.facts[unary].readings)
        said = (found[1] for text in readings if (found := re.fullmatch(_IS_A, text.lower())))
        theme = next((sort for sort in map(theme_of, said) if sort and "proper" in sort), theme)
    typed = permutation(stated_replacements(schema, types[0])) if theme else {}
    return (typed.get(name, name) for name in islice(theme.values("names") if theme else (), _MOST))


@cached_per_structure
def name_fact_drawn_on(schema: Schema, types: tuple[str, ...]) -> NameFact | None:
    """The name fact whose values serve as names while it is out of view."""
    usable = (
        fact
        for fact in name_facts(schema, _most_specific_first(schema, types))
        if fact.part != "other"
    )
    return next((fact for fact in usable if _has_real_names(schema, fact.far)), None)


def _most_specific_first(schema: Schema, types: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted(types, key=lambda type_id: -len(schema.lineage(type_id))))


def _has_real_names(schema: Schema, role: str) -> bool:
    value_type = value_type_of(schema, schema.player[role]) or ""
    style = style_of(clues_for(schema, value_type, role), data_type_of(schema, value_type))
    return style in ("name", "words") or any(own_values(schema, value_type, role))


def is_person(schema: Schema, type_id: str) -> bool:
    """Whether the instances of a type are people, going by its name and those of its supertypes."""
    theme = proper_name_theme(schema, tuple(schema.lineage(type_id)))
    return theme is not None and theme.name in ("person", "woman", "man")


@cached_per_structure
def proper_name_theme(schema: Schema, types: tuple[str, ...]) -> Theme | None:
    """The theme of people, firms, places or products that an instance of some types is one of.

    The most specific type decides, but a Contractor that is a Company is no person.
    """
    person = themes()["person"]
    all_names = map(schema.name_of, _most_specific_first(schema, types))
    names = (name for name in all_names if not _is_link_name(schema, name))
    heads = [word for name in names for word in words_of(name)[-1:]]
    found = [theme for head in heads if (theme := theme_of(head)) and "proper" in theme]
    if any(schema.types[type_id].personal for type_id in types):
        found.append(person)
    return min(found, key=lambda theme: theme is person, default=None)


def _is_link_name(schema: Schema, name: str) -> bool:
    """Whether a name starts with another type's in the plural, as that of projects_users does."""
    *first, _ = words_of(name) or ("",)
    ones = singulars(first[-1])[1:] if first else []
    return any(_is_entity_name(schema, (*first[:-1], one)) for one in ones)


@cached_per_structure
def _is_entity_name(schema: Schema, words: tuple[str, ...]) -> bool:
    return any(words_of(t.name) == words for t in schema.object_types if t.kind == "entity")
