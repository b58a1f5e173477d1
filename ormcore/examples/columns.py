"""The columns of a fact type: its roles and, if it is objectified, its objects under its own id."""

from ormcore.schema.model import Schema, cached_per_schema


@cached_per_schema
def columns_of(schema: Schema, fact_id: str) -> tuple[str, ...]:
    """The ids of the columns of a fact type."""
    roles = schema.facts[fact_id].role_ids
    return (*roles, fact_id) if fact_id in schema.objectifier else roles


def player_of(schema: Schema, column: str) -> str:
    """The object type whose instances stand in a column."""
    return schema.player.get(column) or schema.objectifier[column].id
