"""Subtype definitions: finding one, and the conditions that it can be made of."""

from ormcore.schema.constraints import Condition, SubtypeDefinition
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema


def definition_of(schema: Schema, subtype: str) -> SubtypeDefinition | None:
    """The definition of a subtype, if it has one."""
    placed = schema.constraints_on(subtype)
    return next((c for c in placed if c.kind == "definition" and c.subtype == subtype), None)


def possible_conditions(schema: Schema, subtype: str) -> list[Condition]:
    """The conditions, still without values, that a definition of a subtype can be made of.

    The roles of its supertypes come first, once for each other role whose values can be limited.
    """
    found: list[Condition] = []
    for role in (r for above in schema.lineage(subtype)[1:] for r in schema.roles_of(above)):
        others = (other for other in schema.fact_of[role.id].roles if other is not role)
        valued = [other.id for other in others if value_type_of(schema, other.player)]
        narrowable = [Condition(subject=role.id, value_role=other) for other in valued]
        found += narrowable or [Condition(subject=role.id)]
    own_values = schema.supertypes(subtype) if schema.types[subtype].kind == "value" else []
    apart = {*schema.descendants(subtype), *schema.lineage(subtype)}
    siblings = [relative for relative in schema.relatives(subtype) if relative not in apart]
    return found + [Condition(subject=type_id) for type_id in own_values + siblings]


def takes_values(schema: Schema, condition: Condition) -> bool:
    """Whether one of `possible_conditions` can be narrowed to some values."""
    own = schema.types.get(condition.subject)
    return condition.value_role is not None or (own is not None and own.kind == "value")
