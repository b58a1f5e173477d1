"""Adding object types, and changing what they are called and what they are."""

from typing import Literal

from ormcore.errors import EditError
from ormcore.schema.edits.consequences import (
    reconstrained,
    restructured,
    with_type,
    without_own_identifier,
)
from ormcore.schema.edits.ids import new_id
from ormcore.schema.edits.implied import stated_mandatories
from ormcore.schema.edits.names import free_name, type_named, with_names_following
from ormcore.schema.elements import DataType, ObjectType
from ormcore.schema.identification import Part, is_reference_fact, reference_part
from ormcore.schema.model import Schema

Kind = Literal["entity", "value"]


def add_type(schema: Schema, name: str, kind: Kind = "entity") -> Schema:
    """The schema with a new object type, which comes last."""
    name = free_name(schema, name)
    added = ObjectType(id=new_id(schema, "type", name), name=name, kind=kind)
    return schema.but(object_types=(*schema.object_types, added))


def rename_type(schema: Schema, type_id: str, name: str) -> Schema:
    """The schema with a type renamed, and the value type that is named after it too."""
    subject, name = schema.types[type_id], free_name(schema, name, type_id)
    after = with_type(schema, subject.but(name=name))
    if (part := own_reference(schema, type_id)) and subject.reference_mode:
        value_type = schema.types[part.type]
        value_name = name + value_type.name.removeprefix(subject.name)
        if value_type.name.startswith(subject.name) and not type_named(after, value_name):
            after = with_type(after, value_type.but(name=value_name))
    return with_names_following(schema, after)


def own_reference(schema: Schema, type_id: str) -> Part | None:
    """The `reference_part`, if its value type serves nothing else."""
    part = reference_part(schema, type_id)
    if part is None or len(schema.relatives(part.type)) > 1:
        return None
    return part if sum(role.player == part.type for role in schema.roles.values()) == 1 else None


def set_kind(schema: Schema, type_id: str, kind: Kind) -> Schema:
    """Turns an entity type that has no identifier into a value type, or a value type back."""
    subject = schema.types[type_id]
    if subject.kind == kind:
        return schema
    if len(schema.relatives(type_id)) > 1:
        raise EditError(f"{subject.name} has to stay the same kind as its subtypes and supertypes.")
    if subject.identifier or subject.objectifies:
        has = "objectifies a fact type" if subject.objectifies else "has an identifier"
        raise EditError(f"{subject.name} {has}, so it cannot be a value type.")
    changed = subject.but(
        kind=kind, data_type=DataType(), domain_size=None, examples=(), replacements=()
    )
    after = with_type(schema, changed)
    for other in schema.object_types:
        if (part := reference_part(schema, other.id)) and part.type == type_id:
            after = with_type(after, other.but(reference_mode=""))
    return restructured(schema, after)


def set_independent(schema: Schema, type_id: str, independent: bool) -> Schema:
    """The schema in which instances of a type may, or may not, exist without playing a role."""
    subject = schema.types[type_id]
    if independent and schema.arrows_from(type_id):
        raise EditError(f"{subject.name} is a subtype, so it cannot be independent.")
    if independent and stated_mandatories(schema, type_id):
        raise EditError(f"{subject.name} has a mandatory role, so it cannot be independent.")
    return reconstrained(schema, with_type(schema, subject.but(independent=independent)))


def set_personal(schema: Schema, type_id: str, personal: bool) -> Schema:
    """The schema in which sentences do, or do not, say "who" of the instances of a type."""
    return with_type(schema, schema.types[type_id].but(personal=personal))


def set_objectified(schema: Schema, type_id: str, fact_id: str | None) -> Schema:
    """Makes the instances of an entity type the facts of a fact type, or of none."""
    subject = schema.types[type_id]
    if fact_id is not None and fact_id != subject.objectifies:
        if subject.kind == "value":
            raise EditError(f"{subject.name} is a value type, so it cannot objectify a fact type.")
        if other := schema.objectifier.get(fact_id):
            raise EditError(f"{other.name} already objectifies that fact type.")
        if not schema.facts[fact_id].complete:
            raise EditError("Give each role a player before objectifying the fact type.")
        if is_reference_fact(schema, fact_id):
            raise EditError("The fact type of a reference mode cannot be objectified.")
    changed = subject.but(objectifies=fact_id)
    if not changed.identifier:
        changed = without_own_identifier(schema, changed)
    return restructured(schema, with_type(schema, changed))


def objectify(schema: Schema, fact_id: str, name: str) -> Schema:
    """The schema in which the type of that name, new unless it exists, objectifies a fact type."""
    if subject := type_named(schema, name):
        if subject.objectifies not in (None, fact_id):
            raise EditError(f"{subject.name} already objectifies another fact type.")
        return set_objectified(schema, subject.id, fact_id)
    schema = add_type(schema, name)
    return set_objectified(schema, schema.object_types[-1].id, fact_id)
