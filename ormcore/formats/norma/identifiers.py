"""Preferred identifiers and reference modes."""

from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ModelFile
from ormcore.formats.xml import child, children
from ormcore.schema.constraints import Uniqueness
from ormcore.schema.elements import ObjectType
from ormcore.schema.model import Schema

_UNREADABLE = "Its preferred identifier has no form here, and is left unset."


def with_identifiers(source: ModelFile, roles: RoleTable, schema: Schema) -> Schema:
    """The schema with its preferred identifiers, which NORMA states at either end."""
    claimed = {
        source.target_at(element, "PreferredIdentifierFor", source.objects, "object type"): key
        for key, element in source.constraints.items()
        if child(element, "PreferredIdentifierFor") is not None
    }
    types = []
    for object_type in schema.object_types:
        element = source.objects[object_type.id]
        key = source.target_at(element, "PreferredIdentifier", source.constraints, "constraint")
        key = key or claimed.get(object_type.id, "")
        if key and _names_an_objectification(source, roles, key):
            source.note(object_type.name, _UNREADABLE)
            key = ""
        types.append(_identified(source, schema, object_type, key) if key else object_type)
    return schema.but(object_types=tuple(types))


def _names_an_objectification(source: ModelFile, roles: RoleTable, key: str) -> bool:
    """A reference scheme is made of real roles, and an objectifying type has none in its links."""
    sequences = children(source.constraints[key], "RoleSequence")
    return any(role in roles.link for sequence in sequences for role in source.listed(sequence))


def _identified(source: ModelFile, schema: Schema, subject: ObjectType, key: str) -> ObjectType:
    identifier = schema.constraint.get(key)
    if identifier is None and subject.objectifies:
        # An objectified unary is identified in its link, which repeats the unary's own key.
        # The 2006-01 format does so for every objectification.
        identifier = next(iter(schema.uniqueness_of(subject.objectifies)), None)
        if identifier is None:
            return subject
    if not isinstance(identifier, Uniqueness) or subject.kind == "value":
        source.note(subject.name, _UNREADABLE)
        return subject
    mode = _reference_mode(source, schema, subject, identifier)
    return subject.but(identifier=identifier.id, reference_mode=mode)


def _reference_mode(source: ModelFile, schema: Schema, subject: ObjectType, key: Uniqueness) -> str:
    value = schema.types.get(schema.player[key.roles[0]])
    if len(key.roles) > 1 or value is None or value.kind != "value":
        return ""
    if subject.objectifies and key.roles[0] in schema.facts[subject.objectifies].role_ids:
        return ""
    stated = source.objects[subject.id].get("_ReferenceMode", "").strip()
    return stated or value.name.removeprefix(subject.name).lstrip(" _") or value.name
