"""Why a constraint cannot be added as it stands."""

from ormcore.schema.constraints import (
    Constraint,
    Mandatory,
    SetComparison,
    Uniqueness,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.implication import says_the_same
from ormcore.schema.constraints.kinds import ON_TYPES
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.model import Schema


def why_refused(schema: Schema, constraint: Constraint) -> str:
    """What is wrong with a new constraint; empty if nothing is."""
    on_types = constraint.kind in ON_TYPES
    for subject in subjects_of(constraint):
        if subject not in schema.player and not (on_types and subject in schema.types):
            return "It is placed on something that is not in the schema."
    sequences = [sequence.roles for sequence in sequences_of(constraint)] or [
        subjects_of(constraint)
    ]
    if any(len(set(roles)) < len(roles) for roles in sequences):
        return "It names one role twice."
    return (
        _misplaced(schema, constraint)
        or why_senseless(schema, constraint)
        or _redundant(schema, constraint)
    )


def _misplaced(schema: Schema, constraint: Constraint) -> str:
    on_arrows = any(subject in schema.subtyping for subject in subjects_of(constraint))
    if on_arrows and not isinstance(constraint, Mandatory | SetComparison):
        return "Only mandatory, subset, equality and exclusion constraints apply to subtypings."
    return ""


def _redundant(schema: Schema, constraint: Constraint) -> str:
    for other in schema.constraints_on(*subjects_of(constraint)):
        if not is_implied(other) and says_the_same(schema, other, constraint):
            return "The schema already has this constraint."
        if is_narrower(schema, other, constraint):
            return "It already follows from a uniqueness constraint on fewer roles."
    return ""


def is_narrower(schema: Schema, one: Constraint, other: Constraint) -> bool:
    """Whether both are keys of one fact type, and the first makes the second needless."""
    if not (isinstance(one, Uniqueness) and isinstance(other, Uniqueness)):
        return False
    plain = one.path is None and other.path is None and one.deontic == other.deontic
    return plain and schema.is_internal(other.roles) and set(one.roles) < set(other.roles)
