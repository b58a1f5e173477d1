"""What follows from an edit, so that no single edit has to think of it."""

from collections.abc import Iterable

from ormcore.errors import EditError
from ormcore.schema.constraints import (
    Constraint,
    RoleSequence,
    SetComparison,
    Uniqueness,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.edits.implied import refreshed
from ormcore.schema.edits.names import with_names_following
from ormcore.schema.edits.sample import fitted_sample
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.identification import ref_sch
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema


def with_type(schema: Schema, changed: ObjectType) -> Schema:
    """The schema with another version of the object type that has this id."""
    types = tuple(
        changed if object_type.id == changed.id else object_type
        for object_type in schema.object_types
    )
    return schema.but(object_types=types)


def with_fact(schema: Schema, changed: FactType) -> Schema:
    """The schema with another version of the fact type that has this id."""
    facts = tuple(changed if fact.id == changed.id else fact for fact in schema.fact_types)
    return schema.but(fact_types=facts)


def restructured(before: Schema, after: Schema) -> Schema:
    """The result of an edit to types, fact types or subtypings, with all its consequences."""
    after = _without_broken_identifiers(before, without_dangling(after), after.types)
    after = _sound(after.but(sample=fitted_sample(after)))
    while (pruned := without_senseless(before, after)) is not after:
        after = _without_broken_identifiers(before, pruned, pruned.types)
    return _sound(with_names_following(before, refreshed(before, after, after.types)))


def reconstrained(before: Schema, after: Schema) -> Schema:
    """The result of an edit to constraints. Only nearby types are updated, as a click waits."""
    nearby = _nearby_types(before, after)
    kept = _without_broken_identifiers(before, after, nearby)
    return refreshed(before, after if kept is after else _sound(kept), nearby)


def _sound(schema: Schema) -> Schema:
    if fault := first_fault(schema):
        raise EditError(f"After that change, {fault.message}")
    return schema


def _nearby_types(before: Schema, after: Schema) -> list[str]:
    changed = [
        subject
        for one, other in ((before, after), (after, before))
        for constraint in one.constraints
        if other.constraint.get(constraint.id) is not constraint
        for subject in subjects_of(constraint)
    ]
    facts = [after.fact_of[subject] for subject in changed if subject in after.fact_of]
    players = [after.player[subject] for subject in changed if subject in after.subtyping]
    players += [role.player for fact in facts for role in fact.roles if role.player]
    players += [after.objectifier[fact.id].id for fact in facts if fact.id in after.objectifier]
    related = {relative for player in players for relative in after.relatives(player)}
    return [
        object_type.id
        for object_type in after.object_types
        if object_type.id in related
        or before.types.get(object_type.id) is not object_type
        or (object_type.identifier and object_type.identifier not in after.constraint)
    ]


def _without_broken_identifiers(before: Schema, after: Schema, types: Iterable[str]) -> Schema:
    """An identifier that was already faulty in a source file is left as it is."""
    for subject in [after.types[type_id] for type_id in types]:
        if subject.identifier and not identifies(after, subject):
            old = before.types.get(subject.id)
            if subject.identifier not in after.constraint or not old or identifies(before, old):
                after = with_type(after, without_own_identifier(after, subject))
    return after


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


def without_own_identifier(schema: Schema, subject: ObjectType) -> ObjectType:
    """The type as identified by a key of its objectified fact type, or else by its supertype."""
    keys = schema.uniqueness_of(subject.objectifies) if subject.objectifies else []
    inherits = any(arrow.identifies for arrow in schema.arrows_from(subject.id))
    fallback = next((key.id for key in keys if not key.deontic and not inherits), None)
    return subject.but(identifier=fallback, reference_mode="")


def without_dangling(schema: Schema) -> Schema:
    """The schema without the constraints that name something that is gone.

    A constraint is never narrowed to its remaining roles, which would make it stricter. Only an
    exclusion or an equality may lose a whole sequence, since the rest of it still holds.
    """
    kept: list[Constraint] = []
    for constraint in schema.constraints:
        if isinstance(constraint, SetComparison) and constraint.kind != "subset":
            left = tuple(s for s in constraint.sequences if _stands(schema, s))
            constraint = (
                constraint.but(sequences=left)
                if 1 < len(left) < len(constraint.sequences)
                else constraint
            )
        named = all(s in schema.player or s in schema.types for s in subjects_of(constraint))
        if named and all(_stands(schema, sequence) for sequence in sequences_of(constraint)):
            kept.append(constraint)
    return schema.with_constraints(kept)


def _stands(schema: Schema, sequence: RoleSequence) -> bool:
    steps = sequence.path.steps if sequence.path else ()
    return all(role in schema.player for role in sequence.roles) and all(
        (step.predicate in schema.facts or step.predicate in schema.types)
        and (step.object is None or step.predicate in schema.objectifier)
        for step in steps
    )


def without_senseless(before: Schema, after: Schema) -> Schema:
    """The schema without the constraints that the change has robbed of their meaning."""
    kept = tuple(
        constraint
        for constraint in after.constraints
        if not why_senseless(after, constraint)
        or (
            constraint.id in before.constraint
            and why_senseless(before, before.constraint[constraint.id])
        )
    )
    return after.with_constraints(kept)
