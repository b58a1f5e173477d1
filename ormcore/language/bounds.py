"""Value constraints, value comparisons and cardinalities."""

import re

from ormcore.language.clauses import SentenceVariables
from ormcore.language.counting import join_variables
from ormcore.language.english import how_many, listing, several
from ormcore.language.readings import fact_phrase, player_names, role_phrase
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Operator,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.elements import DataKind
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.values.own import named_entity

_TEMPORAL = ("date", "time", "datetime")
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")
_COMPARISONS: dict[Operator, tuple[str, str]] = {  # for amounts, and for points in time
    "=": ("is equal to", "is the same as"),
    "<>": ("is not equal to", "is not the same as"),
    "<": ("is less than", "is before"),
    "<=": ("is less than or equal to", "is no later than"),
    ">": ("is greater than", "is after"),
    ">=": ("is greater than or equal to", "is no earlier than"),
}


def data_kind(schema: Schema, type_id: str) -> DataKind:
    """The kind of the values that name the instances of a type."""
    value_type = value_type_of(schema, type_id)
    return schema.types[value_type].data_type.kind if value_type else "unspecified"


def literal(kind: DataKind, value: str) -> str:
    """A value as it stands in a sentence: text is quoted."""
    quoted = kind == "text" or (kind == "unspecified" and not _NUMBER.fullmatch(value))
    return f"'{value}'" if quoted else value


def holder_of_values(schema: Schema, subject: str) -> str:
    """A type or a role in words. NORMA puts the values of Colour(.name) on the name's role."""
    if subject in schema.types:
        return schema.name_of(subject)
    entity = named_entity(schema, subject)
    if entity and is_reference_fact(schema, schema.fact_of[subject].id):
        return schema.name_of(entity)
    return role_phrase(schema, subject)


def allowed_values(schema: Schema, constraint: ValueConstraint, most: int | None = None) -> str:
    """The clause for a value constraint: "the possible values of Sex are 'M' and 'F'"."""
    subject = constraint.subject
    kind = data_kind(schema, schema.player.get(subject, subject))
    name = holder_of_values(schema, subject)
    ranges = constraint.ranges
    values = listing((value_range(kind, allowed) for allowed in ranges), most=most)
    if constraint.deontic:
        return f"the values of {name} are limited to {values}"
    if len(ranges) == 1 and _is_single(ranges[0]):
        return f"the only possible value of {name} is {values}"
    return f"the possible values of {name} are {values}"


def _is_single(allowed: ValueRange) -> bool:
    return (
        allowed.low is not None
        and allowed.low == allowed.high
        and not (allowed.low_open or allowed.high_open)
    )


def value_range(kind: DataKind, allowed: ValueRange) -> str:
    """A range as an item in a list of values: "18 or more"."""
    low, high = (None if v is None else literal(kind, v) for v in (allowed.low, allowed.high))
    above, below = ("after", "before") if kind in _TEMPORAL else ("above", "below")
    more, less = ("later", "earlier") if kind in _TEMPORAL else ("more", "less")
    if low is not None and _is_single(allowed):
        return low
    if low is None and high is None:
        return "all values"
    if low is None:
        return f"those {below} {high}" if allowed.high_open else f"{high} or {less}"
    if high is None:
        return f"those {above} {low}" if allowed.low_open else f"{low} or {more}"
    start = f"those {above} {low} up" if allowed.low_open else low
    if allowed.high_open:
        return f"{start.removesuffix(' up')} up to but not including {high}"
    return f"{start} to {high}"


def comparison_words(operator: Operator, kind: DataKind) -> str:
    """An operator as a verb phrase, such as "is less than" or, for dates, "is before"."""
    return _COMPARISONS[operator][kind in _TEMPORAL]


def value_comparison(schema: Schema, constraint: ValueComparison) -> str:
    """The clause for a value comparison: "if … then Date₁ is before Date₂"."""
    scope = SentenceVariables(schema)
    (left, right), _, atoms = join_variables(scope, join_of(schema, constraint.sequences[0]))
    compares = comparison_words(constraint.operator, data_kind(schema, left.type))
    return f"if {scope.say(atoms)} then {scope.term(left)} {compares} {scope.term(right)}"


def cardinality(schema: Schema, constraint: Cardinality) -> str:
    """The clause for a limit on the number of instances."""
    subject, ranges = constraint.subject, constraint.ranges
    amount = ", or ".join(_count_range(counts) for counts in ranges)
    if fact := schema.fact_of.get(subject):
        name = player_names(schema, fact, numbered=True)[subject]
        phrase = fact_phrase(schema, fact.id, numbered=True)
        return f"each population of “{phrase}” involves {amount} of {name}"
    counted = schema.subtyping[subject].subtype if subject in schema.subtyping else subject
    name, first = schema.name_of(counted), ranges[0]
    if len(ranges) > 1 or not (first.low or first.high is not None):
        return f"each population of {name} has {amount}"
    number = how_many(first.low, first.high) if first.high != 0 else "no"
    one = number.endswith((" one", "no"))
    return f"there {'is' if one else 'are'} {number} {name if one else several(name)}"


def _count_range(counts: CountRange) -> str:
    if counts.high == 0:
        return "no instances"
    amount = how_many(counts.low, counts.high) if counts.low or counts.high else "any number of"
    return f"{amount} {'instance' if amount.endswith(' one') else 'instances'}"
