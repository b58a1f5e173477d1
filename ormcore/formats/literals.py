"""The values that a file writes for a type or a role, in canonical form."""

from collections.abc import Sequence

from ormcore.schema.constraints import ValueRange
from ormcore.schema.elements import DataType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.literals import UnreadableValue, read_ranges


def data_type_at(schema: Schema, subject: str) -> DataType:
    """The data type of the values that name the instances of a type, or the players of a role."""
    value_type = value_type_of(schema, schema.player.get(subject, subject))
    return data_type_of(schema, value_type) if value_type else DataType()


def ranges_as_read(
    schema: Schema, subject: str, written: Sequence[ValueRange], invariant: bool = False
) -> tuple[ValueRange, ...]:
    """The ranges of one constraint, with all their ends read in one notation.

    Ranges that are ambiguous or unreadable stay as written, and are then listed as unenforced.
    """
    try:
        return read_ranges(data_type_at(schema, subject), written, invariant)
    except UnreadableValue:
        return tuple(written)
