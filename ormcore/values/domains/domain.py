"""The domain of a value type: which values it has, and how many (the report's DomSize)."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce

from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.elements import DataType
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import canonical, data_type_of, span_of, truth_values
from ormcore.values.domains.points import point
from ormcore.values.domains.ranges import AllowedValues, allowed_values
from ormcore.values.domains.spans import TextSpan
from ormcore.values.notation.numbers import Point


def fits(data_type: DataType, value: str) -> bool:
    """Whether a data type has a value."""
    return canonical(data_type, value) is not None


def allows(data_type: DataType, ranges: Sequence[ValueRange], value: str) -> bool:
    """Whether the ranges of a value constraint hold a value. Unreadable ranges refuse none."""
    return value in allowed_values(data_type, ranges)


def in_domain(schema: Schema, value_type: str, value: str) -> bool:
    """Whether a value fits the data type of a value type."""
    return fits(data_type_of(schema, value_type), value)


def why_unreadable(schema: Schema, constraint: ValueConstraint) -> str:
    """Why the values of a constraint have no one meaning in their data type; empty if they have."""
    value_type = value_type_of(schema, schema.player.get(constraint.subject, constraint.subject))
    if value_type is None:
        return ""
    cause = allowed_values(data_type_of(schema, value_type), constraint.ranges).why_unreadable
    return cause[:1].upper() + cause[1:]


def compare(data_type: DataType, a: str, b: str) -> int:
    """-1, 0 or 1, as `a` comes before, equals or comes after `b`."""
    first, second = order_key(data_type, a), order_key(data_type, b)
    return (first > second) - (first < second)


def order_key(data_type: DataType, value: str) -> tuple[bool, Point, str]:
    """Sorts values by size or by time. In a text, numbers go by size and before the rest."""
    span = span_of(data_type)
    at = point(span.line if span else "number", value)
    return at is None, at or 0, "" if span and at is not None else value


def restrictions(schema: Schema, subject: str) -> list[ValueConstraint]:
    """The enforceable value constraints on the instances of a type, or on the players of a role."""
    start = schema.player.get(subject, subject)
    subjects = [subject, *schema.lineage(start)]
    for part in simple_chain(schema, start):
        subjects += [role for role in (part.near, part.far) if role] + schema.lineage(part.type)
    stated = (rule for rule in schema.constraints_on(*subjects) if rule.kind == "value")
    return [rule for rule in stated if not rule.deontic and not why_unreadable(schema, rule)]


def count_values(
    schema: Schema, value_type: str, constraints: Iterable[ValueConstraint]
) -> int | None:
    """How many values of a type meet all the constraints, or more; None if there is no end."""
    return domain_of(data_type_of(schema, value_type), constraints).size


def dom_size(schema: Schema, value_type: str) -> int | None:
    """The report's DomSize: the stated size, or what data type and constraints leave if less."""
    sizes = [schema.types[type_id].domain_size for type_id in schema.lineage(value_type)]
    sizes.append(count_values(schema, value_type, restrictions(schema, value_type)))
    return min((size for size in sizes if size is not None), default=None)


class Domain:
    """The values of a data type that meet several constraints. The pieces cover them all."""

    def __init__(self, data_type: DataType, rules: tuple[AllowedValues, ...]) -> None:
        self.data_type, self._rules = data_type, rules
        whole = (
            truth_values(data_type)
            if data_type.kind == "boolean"
            else [span_of(data_type) or TextSpan()]
        )
        cover = reduce(AllowedValues.intersection, rules or [AllowedValues(data_type, whole)])
        self.pieces, self.size = cover.pieces, cover.size

    def __contains__(self, value: str) -> bool:
        return fits(self.data_type, value) and all(value in rule for rule in self._rules)


def domain_of(data_type: DataType, constraints: Iterable[ValueConstraint]) -> Domain:
    """The domain that a data type has under some constraints."""
    rules = dict.fromkeys(allowed_values(data_type, rule.ranges) for rule in constraints)
    return _domain(data_type, tuple(rule for rule in rules if not rule.why_unreadable))


_domain = lru_cache(maxsize=1024)(Domain)
