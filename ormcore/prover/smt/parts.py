"""Cuts a schema into parts small enough to solve. What a part rules out, the whole does too."""

from collections.abc import Container, Iterable, Iterator
from typing import assert_never

from ormcore.prover.smt.logic import compares_values
from ormcore.schema.constraints import (
    Constraint,
    Frequency,
    Uniqueness,
)
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import definition_of
from ormcore.schema.view import restrict
from ormcore.sizing.quantities import roles_beside, span_of


def needs_logic(schema: Schema, constraint: Constraint) -> bool:
    """Whether a constraint says more than sizes and the memberships of instances can."""
    match constraint.kind:
        case "ring" | "value_comparison" | "frequency" | "conditional":
            return True
        case "subset" | "equality" | "exclusion":
            return any(len(side.roles) > 1 or side.path for side in constraint.sequences)
        case "uniqueness":
            near = {role.player for r in constraint.roles for role in roles_beside(schema, r)}
            identifies = any(schema.types[player].identifier == constraint.id for player in near)
            return not identifies and not schema.is_internal(constraint.roles)
        case "value":
            return constraint.subject in schema.roles or bool(schema.supertypes(constraint.subject))
        case "mandatory" | "cardinality" | "opaque":
            return False
        case _:
            assert_never(constraint)


def types_needing_logic(schema: Schema) -> list[str]:
    """The types under a constraint that needs logic. Mere counts are left to the rules."""
    counts = (Uniqueness, Frequency)
    tying = (c for c in schema.constraints if needs_logic(schema, c) and not isinstance(c, counts))
    defined = (c.defines for c in schema.constraints if c.kind == "conditional" and c.defines)
    inheriting = [subtype for above in defined for subtype in schema.descendants(above)]
    return [owner for constraint in tying for owner in span_of(schema, constraint.id)] + inheriting


def around(
    schema: Schema, owners: Iterable[str], most: int, tight: bool, avoiding: Container[str] = ()
) -> list[str]:
    """Some types and those nearest to them. If `tight`, only those tied by what `needs_logic`."""
    found = dict.fromkeys(owners)
    to_do, followed = list(found), set[str]()
    for here in to_do:
        for there in _neighbours(schema, here, tight, followed):
            if len(found) >= most:
                return to_do
            if there not in found and there not in avoiding:
                found[there] = None
                to_do.append(there)
    return to_do


def partition(schema: Schema, owners: Iterable[str], most: int) -> Iterator[list[str]]:
    """Some types and their neighbours in parts of about `most`, each as connected as it can be."""
    taken: set[str] = set()
    part: list[str] = []
    for start in (owner for owner in owners if owner not in taken):
        piece = around(schema, [start], most, tight=False, avoiding=taken)
        taken.update(piece)
        if part and len(part) + len(piece) > most:
            yield part
            part = []
        part += piece
    yield from [part] if part else []


def _neighbours(schema: Schema, here: str, tight: bool, followed: set[str]) -> Iterator[str]:
    """The types next to one. `followed` has the constraints that need not be followed again."""
    fact = schema.facts.get(here)
    subjects = fact.role_ids if fact else [here, *(a.id for a in schema.arrows_from(here))]
    for constraint in schema.constraints_on(*subjects):
        if constraint.id not in followed:
            followed.add(constraint.id)
            if needs_logic(schema, constraint) or not (tight or constraint.kind == "uniqueness"):
                yield from span_of(schema, constraint.id)
    above = () if fact else schema.lineage(here)[1:]
    yield from (supertype for supertype in above if definition_of(schema, supertype))
    if tight:
        return
    if fact:
        yield from (role.player for role in fact.roles)
        yield from [schema.objectifier[here].id] if here in schema.objectifier else []
    else:
        yield from schema.supertypes(here) + schema.subtypes(here)
        nested = schema.facts.get(schema.types[here].objectifies or "")
        yield from [nested.id] if nested and nested.complete else []
        yield from (schema.fact_of[role.id].id for role in schema.roles_of(here))


def logical_part(schema: Schema, owners: list[str]) -> Schema:
    """Some types with their constraints. Identification is left out unless values matter."""
    part = restrict(schema, owners)
    players = [
        role.player
        for owner in owners
        if owner in schema.facts
        for role in schema.facts[owner].roles
    ]
    types = {
        above
        for owner in [*owners, *players]
        if owner in schema.types
        for above in schema.lineage(owner)
    }
    kept = {*owners, *types}
    if compares_values(part):
        named = [fact for fact in part.fact_types if is_reference_fact(schema, fact.id)]
        kept |= {owner for fact in named for owner in (fact.id, *(r.player for r in fact.roles))}
    return part.but(
        object_types=tuple(
            object_type for object_type in part.object_types if object_type.id in kept
        ),
        fact_types=tuple(fact for fact in part.fact_types if fact.id in kept),
        subtypings=tuple(arrow for arrow in part.subtypings if arrow.subtype in kept),
        constraints=tuple(c for c in part.constraints if kept.issuperset(span_of(schema, c.id))),
    )
