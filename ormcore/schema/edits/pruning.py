"""The constraints that survive a change to the types, fact types or subtypings."""

from ormcore.schema.constraints import (
    Constraint,
    RoleSequence,
    SetComparison,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.model import Schema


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
