"""Value and cardinality constraints, which NORMA keeps inside object types and roles."""

from collections.abc import Iterator

from ormcore.formats.norma.constraints import common_fields
from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ModelFile, name_of
from ormcore.formats.xml import Element, children, flag, tag_of
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    CountRange,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at
from ormcore.values.stated_ranges import ranges_as_read

_HOLDERS = "ValueRestriction|CardinalityRestriction|ValueConstraint"  # the last is from 2005
_ENDS = ("MinValue", "MaxValue")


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
    ranges = read_value_ranges(schema, element, subject)
    if not ranges:
        return None
    return ValueConstraint(**common_fields(element), subject=subject, ranges=ranges)


def read_value_ranges(schema: Schema, element: Element, subject: str) -> tuple[ValueRange, ...]:
    """The ranges that an element lists for a type or a role, culture-invariant where it can."""
    entries = children(element, "ValueRanges", "*")
    invariant = all(
        entry.get(f"Invariant{end}") or not entry.get(end) for entry in entries for end in _ENDS
    )
    is_text = data_type_at(schema, subject).kind == "text"
    return ranges_as_read(schema, subject, [_range(entry, is_text) for entry in entries], invariant)


def _range(entry: Element, is_text: bool) -> ValueRange:
    low, high = (entry.get(f"Invariant{end}") or entry.get(end) for end in _ENDS)
    if not low and not high and is_text:
        return ValueRange(low="", high="")
    return ValueRange(
        low=low or None,
        high=high or None,
        low_open=bool(low) and entry.get("MinInclusion") == "Open",
        high_open=bool(high) and entry.get("MaxInclusion") == "Open",
    )
