"""Which object types and fact types a constraint reads, and what defines each of them."""

from typing import assert_never

from ormcore.schema.constraints import (
    Constraint,
    sequences_of,
    subjects_of,
    valued_subjects,
)
from ormcore.schema.identification import ref_sch, simple_chain
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.population import Population, Row

Contents = tuple[tuple[Row, ...] | Row | None, Row | None]
"""The instances of an object type, or the rows of a fact type; and the objects of those rows."""


@cached_per_schema
def read_by(view: Schema, constraint_id: str) -> tuple[str, ...]:
    """The object types and fact types on whose population it depends whether a constraint holds."""
    rule = view.constraint[constraint_id]
    read = [holder_of(view, subject) for subject in subjects_of(rule)]
    if _may_join(view, rule):
        read += [step.predicate for s in sequences_of(rule) for step in join_of(view, s).steps]
    judged = (view.player.get(subject, subject) for subject in valued_subjects(rule))
    read += [part.fact for t in judged for part in simple_chain(view, t) if part.fact]
    match rule.kind:
        case "mandatory":
            read.append(obliged_type(view, rule.id))
        case "conditional":
            read += view.types_under(rule)
        case "uniqueness":
            read += [] if view.is_internal(rule.roles) else identified_by(view, rule.id)
        case "frequency" | "ring" | "subset" | "equality" | "exclusion":
            pass
        case "value" | "value_comparison" | "cardinality" | "opaque":
            pass
        case _:
            assert_never(rule)
    return tuple(dict.fromkeys(read))


@cached_per_schema
def obliged_type(view: Schema, constraint_id: str) -> str:
    """The object type whose instances a mandatory constraint binds."""
    rule = view.constraint[constraint_id]
    assert rule.kind == "mandatory"
    simple = view.player[rule.roles[0]] if len(rule.roles) == 1 else None
    return simple or view.mandatory_player(rule) or ""


def _may_join(view: Schema, rule: Constraint) -> bool:
    return any(s.path or not view.is_internal(s.roles) for s in sequences_of(rule))


@cached_per_schema
def identified_by(view: Schema, constraint_id: str) -> list[str]:
    """The object types that have a constraint as their preferred identifier."""
    return [named.id for named in view.object_types if named.identifier == constraint_id]


def holder_of(view: Schema, subject: str) -> str:
    """The fact type of a role, the subtype of a subtyping, or else the subject itself."""
    if subject in view.fact_of:
        return view.fact_of[subject].id
    return view.subtyping[subject].subtype if subject in view.subtyping else subject


@cached_per_schema
def structure_of(view: Schema, subject: str) -> tuple[object, ...]:
    """What a view says of an object type or a fact type, apart from its constraints."""
    if subject in view.facts:
        return view.facts[subject], view.objectifier.get(subject)
    kin = view.arrows_from(subject), view.lineage(subject), view.subtypes(subject)
    family = view.family[subject], _members(view, view.family[subject])
    return view.types[subject], kin, family, ref_sch(view, subject), simple_chain(view, subject)


@cached_per_schema
def _members(view: Schema, family: str) -> list[object]:
    return [(type_id, view.supertypes(type_id)) for type_id in view.relatives(family)]


def contents_of(population: Population, subject: str) -> Contents:
    """What a population holds for an object type or a fact type."""
    held = population.instances.get(subject) or population.facts.get(subject)
    return held or None, population.objects.get(subject) or None
