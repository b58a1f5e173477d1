"""Concepts as object types and subtype arrows, and relationships as fact types."""

import re
from collections.abc import Iterator

from ormcore.formats.ossie.outline import Concept, Ontology, Relationship, Text
from ormcore.schema.elements import (
    DataKind,
    DataType,
    Derivation,
    FactType,
    ObjectType,
    Reading,
    Role,
    Subtyping,
)
from ormcore.schema.integrity import reading_fits
from ormcore.schema.model import Schema, reachable

ANY = "Any"
BUILT_IN: dict[str, DataKind] = {
    "Boolean": "boolean",
    "Date": "date",
    "DateTime": "datetime",
    "Decimal": "decimal",
    "Float": "float",
    "Integer": "integer",
    "String": "text",
}
_PLACE = re.compile(r"\{([^{}:]*)(?::([^{}]*))?\}")


def read_elements(ontology: Ontology) -> Schema:
    """The object types, fact types and subtype arrows of an ontology."""
    concepts = ontology.concepts.values()
    arrows = tuple(arrow for concept in concepts for arrow in _subtypings(ontology, concept))
    facts = tuple(
        _fact_type(ontology, relationship)
        for concept in concepts
        for relationship in concept.relationships
        if all(
            _is_known(ontology, player, relationship.id, "the relationship is left out")
            for player, _ in relationship.roles
        )
    )
    types = [_object_type(ontology, concept) for concept in concepts]
    players = dict.fromkeys(role.player for fact in facts for role in fact.roles)
    types += [_built_in(ontology, name) for name in players if name not in ontology.concepts]
    return Schema(
        name=ontology.name, object_types=tuple(types), fact_types=facts, subtypings=arrows
    )


def _is_known(ontology: Ontology, name: Text, user: str, loss: str) -> bool:
    """Whether a concept is declared or built in. If it is neither, that is logged as a fault."""
    known = name.text in ontology.concepts or name.text in BUILT_IN or name.text == ANY
    if not known:
        cause = f"{user} refers to the concept {name.text}, which is not declared"
        ontology.fault(user, name.line, cause, loss)
    return known


def _subtypings(ontology: Ontology, concept: Concept) -> Iterator[Subtyping]:
    """The arrows from a concept. A built-in concept gives a data type: not all texts are related.

    Boston declares a value type such as DateTime, and has it extend the built-in of that name.
    """
    name, declared = concept.name.text, dict[str, None]()
    for parent in concept.extends:
        gives_data_type = concept.is_value and parent.text in BUILT_IN
        if gives_data_type or not _is_known(ontology, parent, name, "that is ignored"):
            continue
        if parent.text in ontology.concepts:
            declared[parent.text] = None
        elif concept.is_value or parent.text != ANY:
            cause = f"{name} extends {parent.text}, but only one of the two is a value type"
            ontology.fault(name, parent.line, cause, "that is ignored")
    for at, above in enumerate(declared):
        first = not at and not concept.identify_by
        yield Subtyping(id=f"{name}#is#{above}", subtype=name, supertype=above, identifies=first)


def _object_type(ontology: Ontology, concept: Concept) -> ObjectType:
    name = concept.name.text
    return ObjectType(
        id=name,
        name=name,
        kind="value" if concept.is_value else "entity",
        data_type=_data_type(ontology, name) if concept.is_value else DataType(),
        derivation=_derivation(name, concept.derived_by),
        note=concept.description,
    )


def _data_type(ontology: Ontology, name: str) -> DataType:
    def extended(type_name: str) -> list[str]:
        concept = ontology.concepts.get(type_name) if type_name not in BUILT_IN else None
        return [above.text for above in concept.extends] if concept else []

    parents = [parent.text for parent in ontology.concepts[name].extends] or [name]
    bases = [base for base in reachable(parents, extended) if base in BUILT_IN]
    if len(bases) > 1:
        ontology.note(name, f"It extends {' and '.join(bases)}, and is read as {bases[0]}.")
    return DataType(kind=BUILT_IN[bases[0]]) if bases else DataType()


def _built_in(ontology: Ontology, name: str) -> ObjectType:
    if name == ANY:
        ontology.note(ANY, "It plays a role, and is read as an entity type without subtypes.")
        return ObjectType(id=ANY, name=ANY)
    return ObjectType(id=name, name=name, kind="value", data_type=DataType(kind=BUILT_IN[name]))


def _derivation(owner: str, rules: list[Text]) -> Derivation | None:
    text = "\n".join(rule.text for rule in rules)
    return Derivation(id=f"{owner}#rule", text=text) if rules else None


def _fact_type(ontology: Ontology, relationship: Relationship) -> FactType:
    roles = []
    for at, (player, name) in enumerate(relationship.roles):
        if not name and player.text in BUILT_IN and len(relationship.roles) == 2 and at:
            name = relationship.name.text  # "String" says nothing, but "surname" does
        roles.append(Role(id=f"{relationship.id}#{at}", player=player.text, name=name))
    readings = []
    for pattern in relationship.verbalizes:
        reading = _reading(relationship, roles, pattern.text)
        if reading and reading_fits((role.id for role in roles), reading):
            readings.append(reading)
        else:
            message = f"“{pattern.text}” does not name each role once, and is left out."
            ontology.note(relationship.id, message)
    return FactType(
        id=relationship.id,
        name=relationship.id,
        roles=tuple(roles),
        readings=tuple(readings),
        derivation=_derivation(relationship.id, relationship.derived_by),
        note=relationship.description,
    )


def _reading(relationship: Relationship, roles: list[Role], pattern: str) -> Reading | None:
    """A pattern such as "{Store} ships to {Store:destination}" with its places numbered."""
    stated = {role.id: name for role, (_, name) in zip(roles, relationship.roles, strict=True)}
    order: list[str] = []
    for place in _PLACE.finditer(pattern):
        concept, name = place[1].strip(), (place[2] or "").strip()
        free = [role for role in roles if role.id not in order]
        exact = [r for r in free if r.player == concept and stated[r.id] == name]
        loose = [r for r in free if (name or concept) in (r.name, r.player)]
        unnamed = [r for r in free if r.player == concept and not stated[r.id]]
        if not (fitting := exact or loose or unnamed):
            return None
        order.append(fitting[0].id)
    numbers = iter(range(len(order)))
    text = _PLACE.sub(lambda _: f"{{{next(numbers)}}}", pattern)
    text = re.sub(r"(?<=\w)-(?=\{)", "- ", text)  # Boston binds "login-{Name}" without a space
    return Reading(roles=tuple(order), text=" ".join(text.split()))
