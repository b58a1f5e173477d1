"""The domain of a value type: which values it has, and how many (the report's DomSize)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.elements import DataType
from ormcore.schema.identification import ref_sch, simple_chain
from ormcore.schema.model import Schema, reachable
from ormcore.values.domains.data_types import TRUTH_VALUES, canonical, data_type_of, span_of
from ormcore.values.domains.points import Point, point
from ormcore.values.domains.ranges import Piece, identity, pieces
from ormcore.values.domains.spans import Span, Stretch, TextSpan, overlap, total_size


def fits(data_type: DataType, value: str) -> bool:
    """Whether a data type has a value."""
    return canonical(data_type, value) is not None


def allows(data_type: DataType, ranges: Sequence[ValueRange], value: str) -> bool:
    """Whether the ranges of a value constraint hold a value."""
    return value in _allowed(data_type, tuple(ranges))


def in_domain(schema: Schema, value_type: str, value: str) -> bool:
    """Whether a value fits the data type of a value type, or a constraint lists it regardless."""
    data_type = data_type_of(schema, value_type)
    return fits(data_type, value) or any(
        value in piece if not isinstance(piece, str) else value == piece
        for piece in _overruling(schema, value_type, data_type)
    )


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
    """The alethic value constraints on the instances of a type, or on the players of a role."""
    start = schema.player.get(subject, subject)
    subjects = [subject, *schema.lineage(start)]
    for part in simple_chain(schema, start):
        subjects += [each for each in (part.near, part.far) if each] + schema.lineage(part.type)
    return [each for each in _value_constraints(schema, subjects) if not each.deontic]


def count_values(
    schema: Schema, value_type: str, constraints: Iterable[ValueConstraint]
) -> int | None:
    """How many values of a type meet all the constraints, or more; None if there is no end."""
    data_type = data_type_of(schema, value_type)
    domain = domain_of(data_type, tuple(each.ranges for each in constraints))
    parts = list(domain.pieces)
    if not domain.rules or not all(isinstance(each, str) for each in parts):
        if domain.size is None:
            return None
        parts += _meeting(_overruling(schema, value_type, data_type), domain.rules)
    return _size(data_type, parts)


def dom_size(schema: Schema, value_type: str) -> int | None:
    """The report's DomSize: the stated size, or what data type and constraints leave if less."""
    sizes = [schema.types[each].domain_size for each in schema.lineage(value_type)]
    sizes.append(count_values(schema, value_type, restrictions(schema, value_type)))
    return min((each for each in sizes if each is not None), default=None)


def named_types(schema: Schema, value_type: str) -> list[str]:
    """A value type, its subtypes, and the entity types that its values alone identify."""

    def named_by(type_id: str) -> list[str]:
        facts = [schema.fact_of[role.id] for role in schema.roles_of(type_id)]
        near = [role.player for fact in facts if len(fact.roles) == 2 for role in fact.roles]
        near += [schema.objectifier[fact.id].id for fact in facts if fact.id in schema.objectifier]
        schemes = ((each, ref_sch(schema, each)) for each in dict.fromkeys(near))
        named = [each for each, s in schemes if s and [p.type for p in s.parts] == [type_id]]
        return schema.subtypes(type_id) + named

    return reachable([value_type], named_by)


@dataclass(frozen=True)
class Allowed:
    """The values that one constraint allows."""

    data_type: DataType
    pieces: tuple[Piece, ...]
    listed: frozenset[str]
    stretches: tuple[Stretch, ...]

    def __contains__(self, value: str) -> bool:
        if value in self.listed or any(value in each for each in self.stretches):
            return True
        return bool(self.listed) and identity(self.data_type, value) in self.listed


@dataclass(frozen=True)
class Domain:
    """The values of a data type that meet several constraints. The pieces cover them all."""

    data_type: DataType
    rules: tuple[Allowed, ...]
    pieces: tuple[Piece, ...]

    def __contains__(self, value: str) -> bool:
        if not all(value in rule for rule in self.rules):
            return False
        return fits(self.data_type, value) or any(
            value == piece if isinstance(piece, str) else value in piece
            for rule in self.rules
            for piece in rule.pieces
            if _overrules(self.data_type, piece)
        )

    @property
    def size(self) -> int | None:
        return _size(self.data_type, self.pieces)


@lru_cache(maxsize=1024)
def domain_of(data_type: DataType, constraints: tuple[tuple[ValueRange, ...], ...]) -> Domain:
    """The domain that a data type has under the ranges of some constraints."""
    rules = tuple(_allowed(data_type, ranges) for ranges in constraints)
    if rules:
        return Domain(data_type, rules, tuple(_meeting(rules[0].pieces, rules)))
    if data_type.kind == "boolean":
        return Domain(data_type, rules, TRUTH_VALUES)
    return Domain(data_type, rules, (span_of(data_type) or TextSpan(),))


@lru_cache(maxsize=1024)
def _allowed(data_type: DataType, ranges: tuple[ValueRange, ...]) -> Allowed:
    parts = pieces(data_type, ranges)
    listed = frozenset(identity(data_type, each) for each in parts if isinstance(each, str))
    return Allowed(data_type, parts, listed, tuple(p for p in parts if not isinstance(p, str)))


def _meeting(parts: Iterable[Piece], rules: Iterable[Allowed]) -> list[Piece]:
    """What is left of some pieces under each of the rules."""
    left = list(parts)
    for rule in rules:
        shared: list[Piece] = []
        for piece in left:
            if isinstance(piece, str):
                shared += [piece] * (piece in rule)
                continue
            shared += [p for p in rule.pieces if isinstance(p, str) and p in piece]
            shared += [overlap(piece, other) for other in rule.stretches]
        left = [p for p in dict.fromkeys(shared) if isinstance(p, str) or p.size != 0]
    return left


def _size(data_type: DataType, parts: Sequence[Piece]) -> int | None:
    stretches = [each for each in parts if not isinstance(each, str)]
    listed = {identity(data_type, each) for each in parts if isinstance(each, str)}
    size = total_size(stretches)
    if size is None:
        return None
    return size + sum(not any(value in each for each in stretches) for value in listed)


def _overrules(data_type: DataType, piece: Piece) -> bool:
    """Whether a constraint names values here that the data type does not have."""
    if isinstance(piece, str):
        return not fits(data_type, piece)
    if whole := span_of(data_type):
        return not (isinstance(piece, Span) and piece.line == whole.line)
    return data_type.kind in ("boolean", "uuid")


def _overruling(schema: Schema, value_type: str, data_type: DataType) -> list[Piece]:
    types = [*schema.lineage(value_type), *named_types(schema, value_type)]
    roles = [role.id for each in types for role in schema.roles_of(each)]
    stated = _value_constraints(schema, types + roles)
    return [p for c in stated for p in pieces(data_type, c.ranges) if _overrules(data_type, p)]


def _value_constraints(schema: Schema, subjects: list[str]) -> list[ValueConstraint]:
    return [each for each in schema.constraints_on(*subjects) if each.kind == "value"]
