"""Preferred identifiers and reference modes."""

from ormcore.formats.norma.source import ModelFile
from ormcore.formats.xml import child
from ormcore.schema.constraints import Uniqueness
from ormcore.schema.elements import ObjectType
from ormcore.schema.model import Schema


def with_identifiers(source: ModelFile, schema: Schema) -> Schema:
    """NORMA states an identifier at both its ends, and either will do."""
    claimed = {
        source.target_at(element, "PreferredIdentifierFor", source.objects, "object type"): key
        for key, element in source.constraints.items()
        if child(element, "PreferredIdentifierFor") is not None
    }
    types = []
    for each in schema.object_types:
        element = source.objects[each.id]
        key = source.target_at(element, "PreferredIdentifier", source.constraints, "constraint")
        key = key or claimed.get(each.id, "")
        types.append(_identified(source, schema, each, key) if key else each)
    return schema.but(object_types=tuple(types))


def _identified(source: ModelFile, schema: Schema, subject: ObjectType, key: str) -> ObjectType:
    identifier = schema.constraint.get(key)
    if identifier is None and subject.objectifies:
        # An objectified unary is identified in its link, which repeats the unary's own key.
        identifier = next(iter(schema.uniqueness_of(subject.objectifies)), None)
        if identifier is None:
            return subject
    if not isinstance(identifier, Uniqueness) or subject.kind == "value":
        source.note(subject.name, "Its preferred identifier cannot be read, and is left unset.")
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
