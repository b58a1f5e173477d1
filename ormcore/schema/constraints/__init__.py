"""The kinds of constraint, and what is true of each wherever it is used.

`kinds` has the classes, `conditions` the statements about one instance that a conditional rule
joins, `rings` the implications between ring properties, `operators` the comparison operators,
`wellformedness` what a constraint needs in order to have a meaning, `implication` when one
constraint follows from another, and `canonical` how to tell that two are the same.
"""

from ormcore.schema.constraints.conditions import Compares, Condition, Has, Not, ValueRange
from ormcore.schema.constraints.kinds import (
    KIND_NAMES,
    BaseConstraint,
    Cardinality,
    Conditional,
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
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    definition,
    sequences_of,
    subjects_of,
    value_test,
    value_tests,
    valued_subjects,
)
from ormcore.schema.constraints.operators import Operator
from ormcore.schema.constraints.rings import RingKind

__all__ = [
    "KIND_NAMES", "BaseConstraint", "Cardinality", "Compares", "Condition", "Conditional",
    "Constraint", "ConstraintKind", "CountRange", "Frequency", "Has", "JoinPath", "Mandatory",
    "Not", "OpaqueConstraint", "Operator", "PathStep", "Ring", "RingKind", "RoleSequence",
    "SequenceConstraint", "SetComparison", "Uniqueness", "ValueComparison", "ValueConstraint",
    "ValueRange", "definition", "sequences_of", "subjects_of", "value_test", "value_tests",
    "valued_subjects",
]  # fmt: skip
