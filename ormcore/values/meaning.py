"""What the invented values of a type mean to a reader."""

from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.invented.clues import clues_for
from ormcore.values.invented.styles import Style, style_of
from ormcore.values.own import naming_role


def is_measure(schema: Schema, type_id: str) -> bool:
    """Whether the instances of a value type or an entity type are dates, times or amounts."""
    return style_of_type(schema, type_id) in ("moment", "amount")


@cached_per_structure
def style_of_type(schema: Schema, type_id: str) -> Style | None:
    """The style of the values that identify a type's instances; None if no single value does."""
    value_type = value_type_of(schema, type_id) if type_id in schema.types else None
    if value_type is None:
        return None
    clues = clues_for(schema, value_type, naming_role(schema, type_id))
    return style_of(clues, data_type_of(schema, value_type))
