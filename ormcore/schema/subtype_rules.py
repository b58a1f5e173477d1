"""Subtype definitions: finding one, and the conditions that it can be made of."""

from ormcore.schema.constraints import Condition, Conditional, Has
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema


def definition_of(schema: Schema, subtype: str) -> Conditional | None:
    """The definition of a subtype, if it has one."""
    placed = schema.constraints_on(subtype)
    return next((c for c in placed if c.kind == "conditional" and c.defines == subtype), None)


def possible_conditions(schema: Schema, subtype: str) -> list[Has]:
    """The conditions, still without values, that a definition of a subtype can be made of.

    The roles of its supertypes come first, once for each other role whose values can be limited.
    """
    found: list[Has] = []
    for role in (r for above in schema.lineage(subtype)[1:] for r in schema.roles_of(above)):
        others = (other for other in schema.fact_of[role.id].roles if other is not role)
        valued = [other.id for other in others if value_type_of(schema, other.player)]
        narrowable = [Has(subject=role.id, value_role=other) for other in valued]
        found += narrowable or [Has(subject=role.id)]
    own_values = schema.supertypes(subtype) if schema.types[subtype].kind == "value" else []
    apart = {*schema.descendants(subtype), *schema.lineage(subtype)}
    siblings = [relative for relative in schema.relatives(subtype) if relative not in apart]
    return found + [Has(subject=type_id) for type_id in own_values + siblings]


def takes_values(schema: Schema, test: Condition) -> bool:
    """Whether a test reads a value, so that it can be narrowed to some or compared."""
    if test.kind != "has":
        return False
    if test.value_role:
        return value_type_of(schema, schema.player[test.value_role]) is not None
    return test.subject in schema.types and schema.types[test.subject].kind == "value"
