"""What a constraint needs in order to have a meaning.

Each function returns the fault as a sentence, or an empty string if there is none. Each asks for
all that the one before it does: a constraint can be worded, then evaluated, then newly stated.
"""

from typing import assert_never

from ormcore.schema.constraints.conditions import ALWAYS, NEVER, Has
from ormcore.schema.constraints.kinds import (
    Cardinality,
    Conditional,
    Constraint,
    Frequency,
    Mandatory,
    OpaqueConstraint,
    Ring,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
    subjects_of,
    valued_subjects,
)
from ormcore.schema.derived import variable_types
from ormcore.schema.identification import value_type_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

_NUMBERS = {"integer", "counter", "decimal", "money", "float"}


def why_malformed(schema: Schema, constraint: Constraint) -> str:
    """Why any sentence for a constraint would be a guess at what it means."""
    if constraint.kind != "opaque" and not subjects_of(constraint):
        return "It has no roles."
    for sequence in sequences_of(constraint):
        joined = sequence.path or not schema.is_internal(sequence.roles)
        if joined and (unsupported := join_of(schema, sequence).unsupported):
            return f"Its join path has {unsupported}."
    return _why_misshapen(schema, constraint)


def why_not_evaluable(schema: Schema, constraint: Constraint) -> str:
    """Why there is no telling whether a population meets a constraint."""
    if constraint.kind == "opaque":
        return f"ormgrid cannot evaluate it: {constraint.text}"
    subjects = subjects_of(constraint)
    if any(role in schema.fact_of and not schema.fact_of[role].complete for role in subjects):
        return "One of its fact types has a role without a player."
    if reason := why_malformed(schema, constraint):
        return reason
    if constraint.kind == "mandatory" and schema.mandatory_player(constraint) is None:
        return "The players of its roles have no common supertype."
    for subject in valued_subjects(constraint):
        player = schema.player.get(subject, subject)
        if value_type_of(schema, player) is None:
            return f"No single value identifies {schema.name_of(player)}."
    return ""


def why_senseless(schema: Schema, constraint: Constraint) -> str:
    """Why a constraint, even if it can be evaluated, cannot be what a modeller means."""
    return (
        why_not_evaluable(schema, constraint)
        or _why_bad_counts(constraint)
        or _why_incomparable(schema, constraint)
        or _why_idle(constraint)
    )


def _why_misshapen(schema: Schema, constraint: Constraint) -> str:
    match constraint:
        case Uniqueness() | Mandatory() | Frequency() | OpaqueConstraint():
            return ""
        case Ring(properties=()):
            return "It needs at least one property."
        case Ring() | ValueComparison():
            return "" if len(constraint.roles) == 2 else "It needs exactly two roles."
        case SetComparison(sequences=sequences):
            enough = len(sequences) == 2 if constraint.kind == "subset" else len(sequences) > 1
            paired = enough and len({len(sequence.roles) for sequence in sequences}) == 1
            return "" if paired else "Its role sequences do not pair up."
        case ValueConstraint() | Cardinality():
            return "" if constraint.ranges else "It lists nothing that is allowed."
        case Conditional():
            return _why_ill_conditioned(schema, constraint)
        case _:
            assert_never(constraint)


def _why_ill_conditioned(schema: Schema, rule: Conditional) -> str:
    subtype = rule.defines
    if rule.about is None and not (
        subtype and rule.both_ways and rule.where == Has(subject=subtype)
    ):
        return "It does not say which type it is about."
    if subtype and not schema.supertypes(subtype):
        return "It defines a type that is no subtype."
    if subtype and rule.then == NEVER:
        return "It has no condition."
    if rule.unique is not None and (rule.both_ways or rule.then != ALWAYS):
        return "It states both a key and a condition that follows."
    if any(has.ranges or not has.value_role for has in rule.unique or ()):
        return "A part of its key names no value."
    about = schema.types_under(rule)[0]
    if not all(_fits(schema, about, has) for has in rule.reads):
        return f"One of its conditions is not about {'a supertype' if subtype else 'its type'}."
    # An instance must be able to meet a definition before it is in the subtype.
    asked = rule.but(where=ALWAYS).reads if subtype else ()
    if any(subtype in schema.lineage(schema.player.get(h.subject, h.subject)) for h in asked):
        return "One of its conditions is not about a supertype."
    return ""


def _fits(schema: Schema, about: str, has: Has) -> bool:
    """Whether an instance of a type can pass a test."""
    player = schema.player.get(has.subject, has.subject)
    if schema.family.get(player) != schema.family[about]:
        return False
    if has.value_role is None:
        return True
    if has.subject in schema.types:
        fact = schema.fact_of.get(has.value_role)
        return fact is not None and fact.id == schema.types[player].objectifies
    return has.subject != has.value_role and schema.is_internal((has.subject, has.value_role))


def _why_bad_counts(constraint: Constraint) -> str:
    if constraint.kind == "frequency":
        low, high = constraint.low, constraint.high
        if low < 1 or (high is not None and high < low):
            return "A frequency needs a minimum of 1 or more, and a maximum not below it."
        if (low, high) == (1, None):
            return "A frequency of at least one limits nothing."
    for counts in constraint.ranges if constraint.kind == "cardinality" else ():
        if counts.low < 0 or (counts.high is not None and counts.high < counts.low):
            return "A range of counts must run upwards from 0 or more."
    return ""


def _why_incomparable(schema: Schema, constraint: Constraint) -> str:
    """Why the things that a constraint joins or compares can never be the same."""
    joins = [join_of(schema, sequence) for sequence in sequences_of(constraint)]
    variables = [variable_types(schema, join) for join in joins]
    groups = [types for by_variable in variables for types in by_variable.values()]
    columns = [[v[out][0] for out in j.outputs] for j, v in zip(joins, variables, strict=True)]
    if isinstance(constraint, Ring):
        groups += columns
    elif isinstance(constraint, SetComparison):
        if len(set(constraint.sequences)) < len(constraint.sequences):
            return "It compares a role sequence with itself."
        groups += [list(column) for column in zip(*columns, strict=True)]
    elif isinstance(constraint, ValueComparison) and (reason := _why_unlike(schema, columns[0])):
        return reason
    for test in constraint.tests if constraint.kind == "conditional" else ():
        sides = () if test.kind == "has" else (test.left.valued, test.right.valued)
        if reason := _why_unlike(schema, [schema.player.get(side, side) for side in sides]):
            return reason
    for first, *others in groups:
        for other in others:
            if schema.family[other] != schema.family[first]:
                return f"{schema.name_of(first)} and {schema.name_of(other)} share no instances."
    return ""


def _why_unlike(schema: Schema, compared: list[str]) -> str:
    value_types = [schema.types[value_type_of(schema, t) or t] for t in compared]
    kinds = {value_type.data_type.kind for value_type in value_types} - {"unspecified"}
    if len(kinds) > 1 and not kinds <= _NUMBERS and kinds != {"date", "datetime"}:
        return "Values of such different data types cannot be compared."
    return ""


def _why_idle(constraint: Constraint) -> str:
    if constraint.kind == "conditional" and constraint.unique is None:
        return "It always holds, so it limits nothing." if constraint.demand == ALWAYS else ""
    return ""
