"""Deleting types and fact types, with all that cannot stay without them."""

from collections.abc import Collection

from ormcore.schema.edits.consequences import restructured
from ormcore.schema.edits.ids import new_id
from ormcore.schema.edits.object_types import own_reference
from ormcore.schema.elements import Subtyping
from ormcore.schema.model import Schema


def delete_fact_type(schema: Schema, fact_id: str) -> Schema:
    """The schema without a fact type. Its players stay, and so does its objectifying type."""
    return _without(schema, (), [fact_id])


def delete_type(schema: Schema, type_id: str) -> Schema:
    """The schema without a type, its fact types, and a value type that only named it.

    Its subtypes become subtypes of its supertypes.
    """
    reference = own_reference(schema, type_id)
    types = [type_id, reference.type] if reference else [type_id]
    facts = [f.id for f in schema.fact_types if any(role.player == type_id for role in f.roles)]
    return _without(schema, types, facts)


def _without(schema: Schema, types: Collection[str], facts: Collection[str]) -> Schema:
    after = schema.but(
        object_types=tuple(
            object_type.but(objectifies=None) if object_type.objectifies in facts else object_type
            for object_type in schema.object_types
            if object_type.id not in types
        ),
        fact_types=tuple(fact for fact in schema.fact_types if fact.id not in facts),
        subtypings=tuple(
            arrow
            for arrow in schema.subtypings
            if arrow.subtype not in types and arrow.supertype not in types
        ),
    )
    for lower in (arrow for arrow in schema.subtypings if arrow.supertype in types):
        for upper in schema.arrows_from(lower.supertype):
            after = _bridged(after, lower, upper)
    return restructured(schema, after)


def _bridged(schema: Schema, lower: Subtyping, upper: Subtyping) -> Schema:
    if upper.supertype in schema.lineage(lower.subtype):
        return schema
    bridge = lower.but(
        id=new_id(schema, "subtyping", lower.subtype, upper.supertype),
        supertype=upper.supertype,
        identifies=lower.identifies and upper.identifies,
    )
    return schema.but(subtypings=(*schema.subtypings, bridge))
