"""The kinds of constraint, and what is true of each wherever it is used.

`kinds` has the classes, `rings` the implications between ring properties, `operators` the
comparison operators, `wellformedness` what a constraint needs in order to have a meaning, and
`implication` when one constraint follows from another.
"""

from ormcore.schema.constraints.kinds import (
    KIND_NAMES,
    BaseConstraint,
    Cardinality,
    Condition,
    Constraint,
    ConstraintKind,
    CountRange,
    Frequency,
    JoinPath,
    Mandatory,
    OpaqueConstraint,
    PathStep,
    Ring,
    RoleSequence,
    SequenceConstraint,
    SetComparison,
    SubtypeDefinition,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    ValueRange,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.operators import Operator
from ormcore.schema.constraints.rings import RingKind

__all__ = [
    "KIND_NAMES", "BaseConstraint", "Cardinality", "Condition", "Constraint", "ConstraintKind",
    "CountRange", "Frequency", "JoinPath", "Mandatory", "OpaqueConstraint", "Operator", "PathStep",
    "Ring", "RingKind", "RoleSequence", "SequenceConstraint", "SetComparison", "SubtypeDefinition",
    "Uniqueness", "ValueComparison", "ValueConstraint", "ValueRange", "sequences_of", "subjects_of",
]  # fmt: skip
