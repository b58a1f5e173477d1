"""What follows from any edit: broken identifiers go, and implied constraints move."""

from ormcore.schema.constraints import Uniqueness
from ormcore.schema.edits.implied import refreshed
from ormcore.schema.elements import ObjectType
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema


def with_type(schema: Schema, changed: ObjectType) -> Schema:
    types = tuple(changed if each.id == changed.id else each for each in schema.object_types)
    return schema.but(object_types=types)


def finished(before: Schema, after: Schema) -> Schema:
    """An edited schema with the consequences of the edit drawn."""
    for subject in after.object_types:
        if subject.identifier and not identifies(after, subject):
            old = before.types.get(subject.id)
            if subject.identifier not in after.constraint or not old or identifies(before, old):
                after = with_type(after, _without_identifier(after, subject))
    return refreshed(before, after)


def identifies(schema: Schema, subject: ObjectType) -> bool:
    """Whether the preferred identifier of a type gives each instance one name of its own."""
    identifier = schema.constraint.get(subject.identifier or "")
    scheme = ref_sch(schema, subject.id)
    if not isinstance(identifier, Uniqueness) or identifier.deontic or scheme is None:
        return False
    if scheme.kind != "pairs":
        nested = schema.facts.get(subject.objectifies or "")
        return nested is not None and set(identifier.roles) <= set(nested.role_ids)
    near = [(part.fact, part.near) for part in scheme.parts if part.fact and part.near]
    functional = all(frozenset([role]) in schema.keys(fact) for fact, role in near)
    return functional and (len(scheme.parts) > 1 or schema.is_mandatory(near[0][1]))


def _without_identifier(schema: Schema, subject: ObjectType) -> ObjectType:
    """An objectified type falls back on a key of its fact type."""
    keys = schema.uniqueness_of(subject.objectifies) if subject.objectifies else []
    inherits = any(arrow.identifies for arrow in schema.arrows_from(subject.id))
    fallback = next((each.id for each in keys if not each.deontic and not inherits), None)
    return subject.but(identifier=fallback, reference_mode="")
