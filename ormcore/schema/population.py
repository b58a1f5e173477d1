"""A population: the instances of each type and the rows of each fact type."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ormcore.caching import cached_property
from ormcore.schema.identification import Part, simple_chain
from ormcore.schema.model import Schema, cached_per_schema

Row = tuple[str, ...]
"""Instance keys, in the order of a fact type's roles."""


@dataclass(frozen=True)
class Population:
    """The instances of each object type and the rows of each fact type.

    An instance has one key in all its types. Reference-mode facts are rows like any other.
    """

    instances: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by object type
    facts: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)  # by fact type
    objects: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # per row, if objectified
    values: Mapping[str, str] = field(default_factory=dict)  # for the instances of value types

    @cached_property
    def _steps(self) -> dict[Part, dict[str, str]]:
        return {}

    def follow(self, schema: Schema, key: str, part: Part) -> str | None:
        """The instance that one step of identification leads to; the key itself for a unary."""
        if part.fact is None:
            return key
        if part not in self._steps:
            rows = self.facts.get(part.fact, ())
            near = self.objects.get(part.fact, ())
            if part.near is not None:
                near = tuple(row[schema.position[part.near]] for row in rows)
            far = [row[schema.position[part.far]] for row in rows] if part.far else near
            self._steps[part] = dict(zip(near, far, strict=False))
        return self._steps[part].get(key)

    def value_of(self, schema: Schema, key: str, type_id: str) -> str | None:
        """The value that names an instance as one of this type, if a single value does."""
        for part in simple_chain(schema, type_id):
            if (reached := self.follow(schema, key, part)) is None:
                return None
            key = reached
        return self.values.get(key)


def value_key(schema: Schema, value_type: str, value: str) -> str:
    """The key of a value. Related value types share their instances."""
    return f"{schema.family[value_type]}={value}"


def entity_key(schema: Schema, entity_type: str, number: int) -> str:
    """The key of a numbered entity. Related entity types share their instances."""
    return f"{schema.family[entity_type]}#{number}"


def empty_population(schema: Schema) -> Population:
    """The population in which no type has an instance."""
    nested = (fact for fact in schema.facts if fact in schema.objectifier)
    return Population(
        dict.fromkeys(schema.types, ()), dict.fromkeys(schema.facts, ()), dict.fromkeys(nested, ())
    )


def renumbered(schema: Schema, population: Population) -> Population:
    """The same population with the entities of each family numbered without gaps."""
    families: dict[str, set[str]] = {}
    for type_id, keys in population.instances.items():
        if schema.types[type_id].kind == "entity":
            families.setdefault(schema.family[type_id], set()).update(keys)
    name = {
        key: entity_key(schema, family, number)
        for family, keys in families.items()
        for number, key in enumerate(sorted(keys, key=lambda key: (len(key), key)), 1)
    }

    def renamed(keys: Row) -> Row:
        return tuple(name.get(key, key) for key in keys)

    return Population(
        {type_id: renamed(keys) for type_id, keys in population.instances.items()},
        {fact: tuple(map(renamed, rows)) for fact, rows in population.facts.items()},
        {fact: renamed(keys) for fact, keys in population.objects.items()},
        population.values,
    )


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


@cached_per_schema
def columns_of(schema: Schema, fact_id: str) -> tuple[str, ...]:
    """A fact type's roles and, if it is objectified, its own id for the column of its objects."""
    roles = schema.facts[fact_id].role_ids
    return (*roles, fact_id) if fact_id in schema.objectifier else roles


def player_of(schema: Schema, column: str) -> str:
    """The object type whose instances stand in a column."""
    return schema.player.get(column) or schema.objectifier[column].id
