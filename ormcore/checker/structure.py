"""What any population must satisfy, whatever the constraints say."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from ormcore.checker.evidence import Violation
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.values.domains.domain import in_domain

Item = TypeVar("Item", bound=Hashable)


def structural_violations(
    schema: Schema, population: Population, subjects: Iterable[str] | None = None
) -> Iterator[Violation]:
    """The faults of domain, subtyping, rows and objectification in a population.

    It looks at some object types and fact types, by default at all.
    """
    chosen = [*schema.types, *schema.facts] if subjects is None else list(subjects)
    types = [schema.types[subject] for subject in chosen if subject in schema.types]
    for object_type in types:
        if strays := _outside_domain(schema, object_type, population):
            yield Violation(f"domain:{object_type.id}", instances=strays)
    for arrow in (arrow for subtype in types for arrow in schema.arrows_from(subtype.id)):
        members = set(population.instances.get(arrow.supertype, ()))
        for key in population.instances.get(arrow.subtype, ()):
            if key not in members:
                yield Violation(arrow.id, instances=(key,))
    for fact in (schema.facts[subject] for subject in chosen if subject in schema.facts):
        yield from _unsound_rows(fact, population)
        if fact.complete and fact.id in schema.objectifier:
            yield from _unmatched_objects(fact, population, schema.objectifier[fact.id].id)


def _repeated(items: Sequence[Item]) -> list[Item]:
    if len(set(items)) == len(items):  # as nearly always, and far quicker than counting
        return []
    return [item for item, times in Counter(items).items() if times > 1]


def _outside_domain(
    schema: Schema, object_type: ObjectType, population: Population
) -> tuple[str, ...]:
    keys = population.instances.get(object_type.id, ())
    if object_type.kind == "entity":
        return tuple(_repeated(keys))
    if object_type.domain_size is not None and len(keys) > object_type.domain_size:
        return keys
    values = [population.values.get(key) for key in keys]
    twice = _repeated(values)
    return tuple(
        key
        for key, value in zip(keys, values, strict=True)
        if value is None or value in twice or not in_domain(schema, object_type.id, value)
    )


def _unsound_rows(fact: FactType, population: Population) -> Iterator[Violation]:
    rows = population.facts.get(fact.id, ())
    for row in _repeated(rows):
        yield Violation(f"rows:{fact.id}", ((fact.id, row),))
    known = [set(population.instances.get(role.player, ())) for role in fact.roles]
    for row in rows:
        if unknown := [key for key, keys in zip(row, known, strict=True) if key not in keys]:
            yield Violation(f"rows:{fact.id}", ((fact.id, row),), tuple(unknown))


def _unmatched_objects(fact: FactType, population: Population, type_id: str) -> Iterator[Violation]:
    """The facts of an objectified fact type and the instances of its type pair off."""
    rows, objects = population.facts.get(fact.id, ()), population.objects.get(fact.id, ())
    instances = population.instances.get(type_id, ())
    strays = [*_repeated(objects), *objects[len(rows) :], *sorted(set(objects) ^ set(instances))]
    bare = tuple((fact.id, row) for row in rows[len(objects) :])
    if strays or bare:
        yield Violation(f"rows:{fact.id}", bare, tuple(dict.fromkeys(strays)))
