"""Why a constraint cannot be added as it stands."""

from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    Frequency,
    Mandatory,
    Ring,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
    subjects_of,
)
from ormcore.schema.derived import variable_types
from ormcore.schema.identification import value_type_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.view import why_unenforceable

_NUMBERS = {"integer", "counter", "decimal", "money", "float"}


def why_refused(schema: Schema, constraint: Constraint) -> str:
    """What is wrong with a new constraint; empty if nothing is."""
    on_types = isinstance(constraint, ValueConstraint | Cardinality)
    for subject in subjects_of(constraint):
        if subject not in schema.player and not (on_types and subject in schema.types):
            return "It is placed on something that is not in the schema."
    sequences = [each.roles for each in sequences_of(constraint)] or [subjects_of(constraint)]
    if any(len(set(roles)) < len(roles) for roles in sequences):
        return "It names one role twice."
    return (
        _misplaced(schema, constraint)
        or why_senseless(schema, constraint)
        or _redundant(schema, constraint)
    )


def why_senseless(schema: Schema, constraint: Constraint) -> str:
    """Why a constraint has no meaning in a schema; empty if it has one."""
    alethic = constraint.but(deontic=False) if constraint.deontic else constraint
    return (
        why_unenforceable(schema, alethic)
        or _bad_bounds(constraint)
        or _incomparable(schema, constraint)
    )


def _misplaced(schema: Schema, constraint: Constraint) -> str:
    on_arrows = any(each in schema.subtyping for each in subjects_of(constraint))
    if on_arrows and not isinstance(constraint, Mandatory | SetComparison):
        return "Only mandatory, subset, equality and exclusion constraints apply to subtypings."
    return ""


def _bad_bounds(constraint: Constraint) -> str:
    match constraint:
        case Frequency(low=low, high=high) if low < 1 or (high is not None and high < low):
            return "A frequency needs a minimum of 1 or more, and a maximum not below it."
        case Frequency(low=1, high=None):
            return "A frequency of at least one limits nothing."
        case Ring(properties=()):
            return "A ring constraint needs at least one property."
        case ValueConstraint(ranges=()) | Cardinality(ranges=()):
            return "It allows nothing."
        case Cardinality(ranges=ranges):
            if any(r.low < 0 or (r.high is not None and r.high < r.low) for r in ranges):
                return "A range of counts must run upwards from 0 or more."
    return ""


def _incomparable(schema: Schema, constraint: Constraint) -> str:
    """Why the things that a constraint joins or compares can never be the same."""
    joins = [join_of(schema, each) for each in sequences_of(constraint)]
    variables = [variable_types(schema, each) for each in joins]
    groups = [types for each in variables for types in each.values()]
    columns = [[v[out][0] for out in j.outputs] for j, v in zip(joins, variables, strict=True)]
    if isinstance(constraint, Ring):
        groups += columns
    elif isinstance(constraint, SetComparison):
        if len(set(constraint.sequences)) < len(constraint.sequences):
            return "It compares a role sequence with itself."
        groups += [list(each) for each in zip(*columns, strict=True)]
    elif isinstance(constraint, ValueComparison):
        value_types = [schema.types[value_type_of(schema, each) or each] for each in columns[0]]
        kinds = {each.data_type.kind for each in value_types} - {"unspecified"}
        if len(kinds) > 1 and not kinds <= _NUMBERS and kinds != {"date", "datetime"}:
            return "Values of such different data types cannot be compared."
    for first, *others in groups:
        for other in others:
            if schema.family[other] != schema.family[first]:
                return f"{schema.name_of(first)} and {schema.name_of(other)} share no instances."
    return ""


def _redundant(schema: Schema, constraint: Constraint) -> str:
    for other in schema.constraints_on(*subjects_of(constraint)):
        if _meaning(other) == _meaning(constraint):
            return "The schema already has this constraint."
        if is_narrower(schema, other, constraint):
            return "It already follows from a uniqueness constraint on fewer roles."
    return ""


def _meaning(constraint: Constraint) -> Constraint:
    """A constraint without what tells equal ones apart."""
    bare = constraint.but(id="", name="")
    symmetric = isinstance(bare, ValueComparison) and bare.operator in ("=", "<>")
    if isinstance(bare, Uniqueness | Mandatory | Frequency) or symmetric:
        return bare if getattr(bare, "path", None) else bare.but(roles=sorted(subjects_of(bare)))
    if isinstance(bare, SetComparison) and bare.kind != "subset":
        return bare.but(sequences=sorted(bare.sequences, key=lambda each: each.roles))
    return bare


def is_narrower(schema: Schema, one: Constraint, other: Constraint) -> bool:
    """Whether both are keys of one fact type, and the first makes the second needless."""
    if not (isinstance(one, Uniqueness) and isinstance(other, Uniqueness)):
        return False
    plain = one.path is None and other.path is None and one.deontic == other.deontic
    return plain and schema.is_internal(other.roles) and set(one.roles) < set(other.roles)
