"""Value and cardinality constraints, which NORMA keeps inside object types and roles."""

from collections.abc import Iterator

from ormcore.formats.literals import is_ambiguous, read_literal
from ormcore.formats.norma.constraints import common_fields
from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ModelFile, name_of
from ormcore.formats.xml import Element, children, flag, tag_of
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    CountRange,
    OpaqueConstraint,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.elements import DataType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import canonical, data_type_of

_HOLDERS = "ValueRestriction|CardinalityRestriction|ValueConstraint"  # the last is from 2005
_MOMENTS = ("date", "time", "datetime")


def read_restrictions(source: ModelFile, roles: RoleTable, schema: Schema) -> Iterator[Constraint]:
    """The value and cardinality constraints of all object types and roles."""
    for key, owner in (source.objects | source.roles).items():
        for element in source.indexed(children(owner, _HOLDERS, "*")).values():
            if key in roles.boolean or flag(owner, "IsImplicitBooleanValue"):
                _note_on_boolean(source, owner, element)
                continue
            # Every instance of an objectifying type plays its links.
            subject = roles.player[key] if key in roles.link else roles.real.get(key, key)
            if subject not in schema.player and subject not in schema.types:
                source.note(name_of(element), "It is on an element that is left out.")
            elif read := _restriction(source, schema, element, subject):
                yield read
            else:
                source.note(name_of(element), "It has no ranges yet, and is left out.")


def _note_on_boolean(source: ModelFile, owner: Element, element: Element) -> None:
    """The boolean of a unary is normally just True, which says no more than the unary does."""
    if "Cardinality" in tag_of(element):
        source.note(name_of(element), "It is on the hidden boolean of a unary, and is left out.")
    values = {entry.get("MinValue", "").lower() for entry in children(element, "ValueRanges", "*")}
    if "false" in values:
        source.note(name_of(owner), "NORMA may record this as false; here the fact is then absent.")


def _restriction(
    source: ModelFile, schema: Schema, element: Element, subject: str
) -> Constraint | None:
    if "Cardinality" in tag_of(element):
        return _cardinality(source, element, subject)
    return _value_constraint(schema, element, subject)


def _cardinality(source: ModelFile, element: Element, subject: str) -> Constraint | None:
    ranges = tuple(
        CountRange(low=source.count(entry, "From") or 0, high=source.count(entry, "To"))
        for entry in children(element, "Ranges", "*")
    )
    return Cardinality(**common_fields(element), subject=subject, ranges=ranges) if ranges else None


def _value_constraint(schema: Schema, element: Element, subject: str) -> Constraint | None:
    value_type = value_type_of(schema, schema.player.get(subject, subject))
    data_type = data_type_of(schema, value_type) if value_type else DataType()
    written = list(children(element, "ValueRanges", "*"))
    for bound in (_bound(entry, end) for entry in written for end in ("Min", "Max")):
        if is_ambiguous(data_type, *bound):
            text = f"the file does not say whether the comma in {bound[0]} marks thousands."
            return OpaqueConstraint(**common_fields(element), subjects=(subject,), text=text)
    ranges = tuple(_range(data_type, entry) for entry in written)
    return (
        ValueConstraint(**common_fields(element), subject=subject, ranges=ranges)
        if ranges
        else None
    )


def _bound(element: Element, end: str) -> tuple[str, str | None]:
    return element.get(f"{end}Value", ""), element.get(f"Invariant{end}Value")


def _range(data_type: DataType, element: Element) -> ValueRange:
    low, high = (read_literal(data_type, *_bound(element, end)) for end in ("Min", "Max"))
    typed = element.get("MinValue", "")
    if not low and not high and data_type.kind == "text":
        return ValueRange(low="", high="")
    if low == high and data_type.kind in _MOMENTS and canonical(data_type, typed) == low:
        low = high = typed  # a listed date is known by its spelling, where that is not misleading
    return ValueRange(
        low=low or None,
        high=high or None,
        low_open=bool(low) and element.get("MinInclusion") == "Open",
        high_open=bool(high) and element.get("MaxInclusion") == "Open",
    )
