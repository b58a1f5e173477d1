"""Which constraints follow from a single other one, as can be seen from their form alone."""

from collections.abc import Iterable
from typing import TypeVar, assert_never

from ormcore.schema.constraints.conditions import entails
from ormcore.schema.constraints.kinds import (
    Cardinality,
    Conditional,
    Constraint,
    Frequency,
    Mandatory,
    Ring,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    subjects_of,
)
from ormcore.schema.constraints.operators import OUTCOMES, mirrored
from ormcore.schema.constraints.rings import implied_properties
from ormcore.schema.model import Schema, once_per_schema

Kind = TypeVar("Kind", bound=Constraint)


def implies(schema: Schema, one: Constraint, other: Constraint) -> bool:
    """Whether every population that meets one constraint plainly meets the other.

    A key implies a wider key, and "acyclic" implies "asymmetric". False proves nothing.
    """
    if one.deontic and not other.deontic:
        return False
    match other.kind:
        case "uniqueness" | "frequency":
            return isinstance(one, Uniqueness | Frequency) and _limits(schema, one, other)
        case "mandatory":
            return one.kind == "mandatory" and _requires(schema, one, other)
        case "ring":
            return one.kind == "ring" and _ring_implies(one, other)
        case "value_comparison":
            return one.kind == "value_comparison" and _comparison_implies(one, other)
        case "subset" | "equality" | "exclusion":
            if one.kind == "mandatory":
                return _fills_superset(schema, one, other)
            return isinstance(one, SetComparison) and _compares(schema, one, other)
        case "value":
            if not isinstance(one, ValueConstraint):
                return False
            return one.subject == other.subject and {*one.ranges} <= {*other.ranges}
        case "cardinality":
            return one.kind == "cardinality" and _sizes_within(one, other)
        case "conditional":
            return one.kind == "conditional" and _conditional_implies(schema, one, other)
        case "opaque":
            heading = {"id": other.id, "name": other.name, "deontic": other.deontic}
            return one.kind == other.kind and one.but(**heading) == other
        case _:
            assert_never(other)


def says_the_same(schema: Schema, one: Constraint, other: Constraint) -> bool:
    """Whether two constraints are duplicates: each implies the other."""
    return implies(schema, one, other) and implies(schema, other, one)


def implying(schema: Schema, constraint: Constraint) -> list[Constraint]:
    """The other constraints of a schema that each imply this one, which need not be in it."""
    own, subjects = frozenset(subjects_of(constraint)), _subject_sets(schema)
    near = (c for c in schema.constraints_on(*subjects_of(constraint)) if c.id != constraint.id)
    nested = (c for c in near if subjects[c.id] <= own or own <= subjects[c.id])
    return [other for other in nested if implies(schema, other, constraint)]


@once_per_schema
def _subject_sets(schema: Schema) -> dict[str, frozenset[str]]:
    return {constraint.id: frozenset(subjects_of(constraint)) for constraint in schema.constraints}


def without_duplicates(schema: Schema, constraints: Iterable[Kind]) -> list[Kind]:
    """Of the constraints that say the same, the first."""
    kept: dict[str, Kind] = {}
    for constraint in constraints:
        earlier = (other for other in implying(schema, constraint) if other.id in kept)
        if not any(implies(schema, constraint, other) for other in earlier):
            kept[constraint.id] = constraint
    return list(kept.values())


def _counts(constraint: Uniqueness | Frequency) -> tuple[int, int | None]:
    return (1, 1) if constraint.kind == "uniqueness" else (max(constraint.low, 1), constraint.high)


def _limits(schema: Schema, one: Uniqueness | Frequency, other: Uniqueness | Frequency) -> bool:
    (low, high), (other_low, other_high) = _counts(one), _counts(other)
    if other_high is not None and (high is None or high > other_high):
        return False
    if one.path or other.path:
        return one.sequences == other.sequences and low >= other_low
    if set(one.roles) == set(other.roles):
        return low >= other_low
    return other_low == 1 and set(one.roles) < set(other.roles) and schema.is_internal(other.roles)


def _sizes_within(one: Cardinality, other: Cardinality) -> bool:
    return one.subject == other.subject and all(
        any(
            wide.low <= own.low
            and (wide.high is None or (own.high is not None and own.high <= wide.high))
            for wide in other.ranges
        )
        for own in one.ranges
    )


def _requires(schema: Schema, one: Mandatory, other: Mandatory) -> bool:
    if not one.roles or not set(one.roles) <= set(other.roles):
        return False
    player = schema.mandatory_player(other)
    return player is not None and schema.mandatory_player(one) in schema.lineage(player)


def _is_reverse(one: Ring | ValueComparison, other: Ring | ValueComparison) -> bool:
    return one.path is None and other.path is None and one.roles == other.roles[::-1]


def _ring_implies(one: Ring, other: Ring) -> bool:
    directed = "reflexive" in other.properties  # no other property tells the two roles apart
    alike = one.sequences == other.sequences or (_is_reverse(one, other) and not directed)
    return alike and set(other.properties) <= set(implied_properties(one.properties))


def _comparison_implies(one: ValueComparison, other: ValueComparison) -> bool:
    if one.sequences != other.sequences and not _is_reverse(one, other):
        return False
    operator = one.operator if one.sequences == other.sequences else mirrored(one.operator)
    return set(OUTCOMES[operator]) <= set(OUTCOMES[other.operator])


def _conditional_implies(schema: Schema, one: Conditional, other: Conditional) -> bool:
    """Whether every way to break the second rule is, test for test, a way to break the first."""
    if one.defines != other.defines or (one.unique is None) != (other.unique is None):
        return False
    if one.about and one.about not in schema.lineage(other.about or ""):
        return False
    if one.unique is None:
        return entails(one.demand, other.demand)
    if other.ignore_case and not one.ignore_case:
        return False
    return set(one.unique) <= set(other.unique or ()) and entails(other.where, one.where)


def _fills_superset(schema: Schema, mandatory: Mandatory, other: SetComparison) -> bool:
    """Whether the constraint is a subset of a role that everything concerned must play."""
    if other.kind != "subset" or any(sequence.path for sequence in other.sequences):
        return False
    if len(roles := subjects_of(other)) != 2 or mandatory.roles != roles[1:]:
        return False
    return schema.player[roles[1]] in schema.lineage(schema.player[roles[0]])


def _compares(schema: Schema, one: SetComparison, other: SetComparison) -> bool:
    if one.kind != other.kind and (one.kind, other.kind) != ("equality", "subset"):
        return False
    if one.kind != "subset" and set(other.sequences) <= set(one.sequences):
        return len(set(other.sequences)) == len(other.sequences) or one.kind == "equality"
    sequences = (*one.sequences, *other.sequences)
    if len(sequences) != 4 or any(s.path or not schema.is_internal(s.roles) for s in sequences):
        return one.kind == other.kind and one.sequences == other.sequences
    # Rows that lie within others do so in fewer columns too, and rows that differ do so in more.
    theirs = set(zip(*(sequence.roles for sequence in other.sequences), strict=False))
    first, second = (sequence.roles for sequence in one.sequences)
    orders = [(first, second)] if one.kind == "subset" else [(first, second), (second, first)]
    ours = [set(zip(*order, strict=False)) for order in orders]
    return any(pairs <= theirs if one.kind == "exclusion" else pairs >= theirs for pairs in ours)
