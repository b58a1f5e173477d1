"""The value constraints of an FBM file, which are lists of strings."""

import re
from collections.abc import Iterator

from ormcore.formats.fbm.roles import RoleTable
from ormcore.formats.fbm.source import FbmFile, strings
from ormcore.formats.literals import read_literal
from ormcore.formats.xml import Element
from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.elements import DataType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of

_RANGE = re.compile(r"([\[(]?)(.*?)\.\.\.?(.*?)([\])]?)")


def inline_restrictions(
    source: FbmFile, roles: RoleTable, schema: Schema
) -> Iterator[ValueConstraint]:
    """The value constraints written inside value types and roles."""
    subjects = [(key, owner) for key, owner in source.objects.items() if key in schema.types]
    subjects += [(key, owner) for key, owner in source.roles.items() if key in roles.real]
    for key, element in subjects:
        subject = roles.real.get(key, key)
        if ranges := read_ranges(schema, subject, element):
            yield ValueConstraint(id=f"{key}#values", subject=subject, ranges=ranges)


def read_ranges(schema: Schema, subject: str, element: Element) -> tuple[ValueRange, ...]:
    """The ranges of values that an element lists for a type or a role."""
    entries = strings(element, "ValueConstraint")
    low, high = (element.get(end, "").strip() for end in ("MinimumValue", "MaximumValue"))
    entries += [f"{low}..{high}"] if low or high else []
    if not entries:
        return ()
    judged = value_type_of(schema, schema.player.get(subject, subject))
    data_type = data_type_of(schema, judged) if judged else DataType()
    return tuple(_range(data_type, entry) for entry in entries)


def _range(data_type: DataType, entry: str) -> ValueRange:
    """A value, or a range as ORM writes it: 1..5, 18.., (0..1]."""

    def bound(text: str) -> str | None:
        return read_literal(data_type, text.strip().strip("'"), None) or None

    found = _RANGE.fullmatch(entry)
    if found and not (entry.endswith("...") or entry == ".."):
        low, high = bound(found[2]), bound(found[3])
        low_open, high_open = bool(low) and found[1] == "(", bool(high) and found[4] == ")"
        return ValueRange(low=low, high=high, low_open=low_open, high_open=high_open)
    value = read_literal(data_type, entry, None)
    return ValueRange(low=value, high=value)
