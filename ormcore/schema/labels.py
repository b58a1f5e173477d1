"""What an instance is called."""

from ormcore.schema.identification import simple_chain
from ormcore.schema.model import Schema
from ormcore.schema.population import Population


def label(schema: Schema, population: Population, key: str, type_id: str) -> str:
    """The value that names an instance in a type, or else a surrogate such as "Line Info 1"."""
    value = population.value_of(schema, key, type_id)
    if value is not None:
        return value
    for part in simple_chain(schema, type_id):
        if part.fact is not None:
            break
        type_id = part.type
    number = key.rpartition("#")[2]
    if not number.isdecimal():
        known = population.instances.get(type_id, ())
        number = str(known.index(key) + 1 if key in known else len(known) + 1)
    return f"{schema.name_of(type_id)} {number}"
