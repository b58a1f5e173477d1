"""An objectified fact type has one more column than roles: its objects, under its own id."""

from ormcore.schema.model import Schema


def columns_of(schema: Schema, fact_id: str) -> tuple[str, ...]:
    roles = schema.facts[fact_id].role_ids
    return (*roles, fact_id) if fact_id in schema.objectifier else roles


def player_of(schema: Schema, column: str) -> str:
    return schema.player.get(column) or schema.objectifier[column].id
