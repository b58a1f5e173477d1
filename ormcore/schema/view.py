"""The part of a schema that is in view."""

from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.schema.constraints import (
    Constraint,
    sequences_of,
    subjects_of,
)
from ormcore.schema.identification import ref_sch
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_structure, reachable


@dataclass(frozen=True, slots=True)
class Unenforced:
    """A rule that the examples may break, with the reason."""

    constraint: str  # the id of a constraint or of a derivation rule
    reason: str


def restrict(schema: Schema, shown: Iterable[str]) -> Schema:
    """The schema in view around some object types and fact types, which keep their order.

    It adds their players, supertypes and identification, and each constraint that lies within.
    """
    within = needed_by(schema, shown)
    types = tuple(schema.types[element] for element in within if element in schema.types)
    facts = tuple(schema.facts[element] for element in within if element in schema.facts)
    arrows = tuple(arrow for object_type in types for arrow in schema.arrows_from(object_type.id))
    subjects = [*within, *(r.id for fact in facts for r in fact.roles), *(a.id for a in arrows)]
    present = set(subjects)
    constraints = tuple(
        constraint
        for constraint in schema.constraints_on(*subjects)
        if present >= _reach(schema, constraint)
    )
    return Schema(
        name=schema.name,
        object_types=types,
        fact_types=facts,
        subtypings=arrows,
        constraints=constraints,
    )


def needed_by(schema: Schema, shown: Iterable[str]) -> list[str]:
    """Some object types and fact types, then their players, supertypes and identification."""
    return reachable(shown, lambda element: _needs(schema, element))


@cached_per_structure
def _needs(schema: Schema, type_id: str) -> list[str]:
    if type_id in schema.facts:
        return [role.player for role in schema.facts[type_id].roles]
    scheme = ref_sch(schema, type_id)
    needed = [part.fact for part in scheme.parts if part.fact] if scheme else []
    nested = schema.facts.get(schema.types[type_id].objectifies or "")
    return schema.supertypes(type_id) + needed + ([nested.id] if nested and nested.complete else [])


def _reach(schema: Schema, constraint: Constraint) -> set[str]:
    """All that must be in view for a constraint to be."""
    reach = set(subjects_of(constraint))
    for sequence in sequences_of(constraint):
        if sequence.path or len(sequence.roles) > 1:
            for step in join_of(schema, sequence).steps:
                reach.add(step.predicate)
                if step.object is not None:
                    reach.add(schema.objectifier[step.predicate].id)
    return reach
