"""The ids of a schema that is read from tables. Documents hold them, so they never change."""

from ormcore.relational.catalog import ForeignKey
from ormcore.relational.mapping import Field, FieldKind, TableModel

_ESCAPES = {ord(mark): f"%{ord(mark):X}" for mark in "%/+:"}


def element_id(table: str, *columns: str) -> str:
    """An id made of the names in the database alone, so that it outlives changes to the script.

    >>> element_id("orders"), element_id("orders", "a", "b/c")
    ('orders', 'orders/a+b%2Fc')
    """
    parts = "+".join(column.translate(_ESCAPES) for column in columns)
    return table.translate(_ESCAPES) + (f"/{parts}" if columns else "")


def identifier_id(model: TableModel) -> str:
    return f"{model.id}:identifier"


def new_field(
    name: str,
    table: str,
    columns: tuple[str, ...],
    kind: FieldKind,
    player: str = "",
    reference: ForeignKey | None = None,
) -> Field:
    """A field whose fact type and roles are named after it."""
    return Field(name, table, columns, kind, name, f"{name}:0", f"{name}:1", player, reference)
