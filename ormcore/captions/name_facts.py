"""The fact types that give an instance its own name, as "Person has given- Name" does."""

from typing import Literal, NamedTuple

from ormcore.schema.elements import Role
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.invented.reading_words import reading_words
from ormcore.values.invented.themes import themes
from ormcore.values.invented.words import form_of, singulars, theme_of, words_of

NamePart = Literal["whole", "given", "family", "other"]
_PARTS: tuple[NamePart, ...] = ("whole", "given", "family", "other")


class NameFact(NamedTuple):
    """A binary fact type in which the player of `far` is a name of the player of `near`."""

    fact: str
    near: str
    far: str
    part: NamePart


@cached_per_structure
def name_facts(schema: Schema, types: tuple[str, ...]) -> list[NameFact]:
    """The name facts of some entity types, the fullest names first."""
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
