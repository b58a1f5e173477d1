"""The values that a file writes for a type or a role, in canonical form."""

from collections.abc import Sequence

from ormcore.schema.constraints import ValueRange
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at
from ormcore.values.literals import UnreadableValue, read_ranges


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
