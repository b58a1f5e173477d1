"""The part of a schema that is in view, and the part of that which can be enforced."""

from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.limits import MAX_DRAWN_LOWER_BOUND
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    CountRange,
    Frequency,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.wellformedness import why_not_evaluable
from ormcore.schema.elements import FactType, ObjectType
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


def enforceable(schema: Schema) -> tuple[Schema, tuple[Unenforced, ...]]:
    """The schema that examples obey, and what had to be left out of it, with the reasons."""
    kept: list[Constraint] = []
    left_out: list[Unenforced] = []
    for constraint in schema.constraints:
        if reason := why_unenforceable(schema, constraint):
            left_out.append(Unenforced(constraint.id, reason))
            continue
        drawn, low = _without_large_minimum(constraint)
        kept.append(drawn)
        if low:
            reason = f"Its lower bound, {low}, is too large to draw."
            left_out.append(Unenforced(constraint.id, reason))
    derivable: list[ObjectType | FactType] = [*schema.object_types, *schema.fact_types]
    left_out += [
        Unenforced(
            element.derivation.id, f"{element.name} has a derivation rule, which is not evaluated."
        )
        for element in derivable
        if element.derivation
    ]
    return schema.with_constraints(kept), tuple(left_out)


def why_unenforceable(schema: Schema, constraint: Constraint) -> str:
    """Why no population can be held to a constraint; empty if one can."""
    if constraint.deontic:
        return "It is deontic: it says what ought to be, so the examples may break it."
    return why_not_evaluable(schema, constraint)


def _without_large_minimum(constraint: Constraint) -> tuple[Constraint, int]:
    """The constraint with an undrawable lower bound dropped, and that bound or 0."""
    if isinstance(constraint, Frequency) and constraint.low > MAX_DRAWN_LOWER_BOUND:
        return constraint.but(low=1), constraint.low
    if isinstance(constraint, Cardinality) and constraint.least_if_any > MAX_DRAWN_LOWER_BOUND:
        return constraint.but(ranges=(CountRange(high=constraint.most),)), constraint.least_if_any
    return constraint, 0
