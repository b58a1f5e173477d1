"""Subtype definitions: finding one, and the conditions that it can be made of."""

from collections.abc import Iterable
from itertools import islice

from ormcore.schema.constraints import Condition, Conditional, Has
from ormcore.schema.constraints.conditions import MOST_ALTERNATIVES, all_of, alternatives, any_of
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema


def definition_of(schema: Schema, subtype: str) -> Conditional | None:
    """The definition of a subtype, if it has one."""
    placed = schema.constraints_on(subtype)
    return next((c for c in placed if c.kind == "conditional" and c.defines == subtype), None)


def one_of(alternatives: Iterable[Iterable[Has]]) -> Condition:
    """The condition that all the tests of some alternative hold."""
    return any_of(map(all_of, alternatives))


def plain_alternatives(condition: Condition) -> list[tuple[Has, ...]] | None:
    """The inverse of `one_of`; None for a condition that denies or compares something."""
    ways = list(islice(alternatives(condition), MOST_ALTERNATIVES + 1))
    plain = [tuple(t for t, wanted in way if wanted and t.kind == "has") for way in ways]
    whole = all(len(tests) == len(way) for tests, way in zip(plain, ways, strict=True))
    return plain if whole and len(ways) <= MOST_ALTERNATIVES else None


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


def takes_values(schema: Schema, condition: Has) -> bool:
    """Whether one of `possible_conditions` can be narrowed to some values."""
    own = schema.types.get(condition.subject)
    return condition.value_role is not None or (own is not None and own.kind == "value")
