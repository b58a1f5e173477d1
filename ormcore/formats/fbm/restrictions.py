"""The value constraints of an FBM file, which are lists of strings."""

import re
from collections.abc import Iterator

from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.source import FbmFile, strings
from ormcore.formats.literals import ranges_as_read
from ormcore.formats.xml import Element
from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.model import Schema

_RANGE = re.compile(r"([\[(]?)(.*?)\.\.\.?(.*?)([\])]?)")


def inline_restrictions(
    source: FbmFile, roles: RoleTable, schema: Schema
) -> Iterator[ValueConstraint]:
    """The value constraints written inside value types and roles."""
    subjects = [(key, owner) for key, owner in source.objects.items() if key in schema.types]
    subjects += [
        (key, owner) for key, owner in source.roles.items() if roles.real.get(key) in schema.player
    ]
    for key, element in subjects:
        subject = roles.real.get(key, key)
        if ranges := read_ranges(schema, subject, element):
            yield ValueConstraint(id=f"{key}#values", subject=subject, ranges=ranges)


def read_ranges(schema: Schema, subject: str, element: Element) -> tuple[ValueRange, ...]:
    """The ranges of values that an element lists for a type or a role."""
    entries = strings(element, "ValueConstraint")
    low, high = (element.get(end, "").strip() for end in ("MinimumValue", "MaximumValue"))
    entries += [f"{low}..{high}"] if low or high else []
    return ranges_as_read(schema, subject, [_range(entry) for entry in entries]) if entries else ()


def _range(entry: str) -> ValueRange:
    """A value, or a range as ORM writes it: 1..5, 18.., (0..1]."""
    found = _RANGE.fullmatch(entry)
    if not found or entry.endswith("...") or entry == "..":
        return ValueRange(low=entry, high=entry)
    low, high = (end.strip().strip("'") or None for end in (found[2], found[3]))
    low_open, high_open = bool(low) and found[1] == "(", bool(high) and found[4] == ")"
    return ValueRange(low=low, high=high, low_open=low_open, high_open=high_open)
