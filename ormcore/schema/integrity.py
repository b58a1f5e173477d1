"""The faults that make a schema unusable. Every other module may assume that there are none.

An unfinished schema (no player, reading or identifier) and a contradictory one are both sound.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import chain

from ormcore.limits import MAX_ARITY, MAX_EXAMPLE_VALUES, MAX_NESTING
from ormcore.schema.constraints import (
    JoinPath,
    Uniqueness,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.kinds import ON_TYPES
from ormcore.schema.elements import FactType, Reading
from ormcore.schema.identification import idf_objs
from ormcore.schema.model import Schema

MAX_ELEMENTS = 100_000  # object types, fact types, roles, subtypings and constraints together
TOO_MANY = f"the model has more than {MAX_ELEMENTS:,} elements, which is the limit."
_PLACE = re.compile(r"\{(\d+)\}")


@dataclass(frozen=True, slots=True)
class Fault:
    """Something that makes a schema unusable, such as a dangling id or a cycle."""

    element: str  # the id of the element at fault
    message: str
    repeated: bool = False  # whether it is the second element with that id
    cycle: tuple[str, ...] = ()  # the types on a cycle, each followed by one that it rests on


def first_fault(schema: Schema) -> Fault | None:
    """The first fault of a schema. Each check relies on those before it having passed."""
    checks = (_ids, _object_types, _fact_types, _subtypings, _constraints, _sample, _cycles)
    return next(chain.from_iterable(check(schema) for check in checks), None)


def cycle_fault(schema: Schema) -> Fault | None:
    """A cycle or an overlong chain of subtypes or identifiers, where no reference dangles."""
    return next(_cycles(schema), None)


def reading_fits(fact_roles: Iterable[str], reading: Reading) -> bool:
    """Whether a reading has a place for each role of its fact type, and no other place."""
    places = set(_PLACE.findall(reading.text))
    expected = {str(at) for at in range(len(reading.roles))}
    return sorted(reading.roles) == sorted(fact_roles) and places == expected


def _ids(schema: Schema) -> Iterator[Fault]:
    ids = [object_type.id for object_type in schema.object_types]
    ids += [element for fact in schema.fact_types for element in (fact.id, *fact.role_ids)]
    ids += [arrow.id for arrow in schema.subtypings] + [
        constraint.id for constraint in schema.constraints
    ]
    if len(ids) > MAX_ELEMENTS:
        yield Fault(ids[MAX_ELEMENTS], TOO_MANY)
    seen: set[str] = set()
    for element in ids:
        if not element:
            yield Fault(element, "an element has no id.")
        if element in seen:
            yield Fault(element, f"two elements have the id {element}.", repeated=True)
        seen.add(element)


def _missing(element: str, user: str, kind: str, target: str) -> Fault:
    return Fault(element, f"{user} refers to the {kind} {target}, which does not exist.")


def _object_types(schema: Schema) -> Iterator[Fault]:
    for object_type in schema.object_types:
        if object_type.identifier and not isinstance(
            schema.constraint.get(object_type.identifier), Uniqueness
        ):
            yield _missing(
                object_type.id, object_type.name, "uniqueness constraint", object_type.identifier
            )
        if object_type.objectifies and object_type.objectifies not in schema.facts:
            yield _missing(object_type.id, object_type.name, "fact type", object_type.objectifies)
        if (
            object_type.objectifies
            and (other := schema.objectifier[object_type.objectifies]) is not object_type
        ):
            yield Fault(
                object_type.id, f"{object_type.name} and {other.name} objectify the same fact type."
            )
        if object_type.objectifies and object_type.kind == "value":
            yield Fault(
                object_type.id,
                f"{object_type.name} is a value type, so it cannot objectify a fact type.",
            )
        if max(len(object_type.examples), len(object_type.replacements)) > MAX_EXAMPLE_VALUES:
            cause = f"more than {MAX_EXAMPLE_VALUES:,} example values, which is the limit"
            yield Fault(object_type.id, f"{object_type.name} has {cause}.")


def _fact_types(schema: Schema) -> Iterator[Fault]:
    for fact in schema.fact_types:
        if len(fact.roles) > MAX_ARITY:
            cause = f"has {len(fact.roles)} roles, and the limit is {MAX_ARITY}"
            yield Fault(fact.id, f"the fact type {fact.name} {cause}.")
        for role in fact.roles:
            if role.player and role.player not in schema.types:
                yield _missing(role.id, f"a role of {fact.name}", "object type", role.player)
        for reading in fact.readings:
            if not reading_fits(fact.role_ids, reading):
                cause = f"does not have one place for each role of {fact.name}"
                yield Fault(fact.id, f"the reading “{reading.text}” {cause}.")


def _subtypings(schema: Schema) -> Iterator[Fault]:
    for arrow in schema.subtypings:
        if unknown := [end for end in (arrow.subtype, arrow.supertype) if end not in schema.types]:
            yield _missing(arrow.id, "a subtype arrow", "object type", unknown[0])
        elif schema.types[arrow.subtype].kind != schema.types[arrow.supertype].kind:
            names = f"{schema.name_of(arrow.subtype)} and {schema.name_of(arrow.supertype)}"
            yield Fault(
                arrow.id, f"a subtype arrow joins an entity type and a value type: {names}."
            )


def _constraints(schema: Schema) -> Iterator[Fault]:
    for constraint in schema.constraints:
        user = f"the constraint {constraint.name or constraint.id}"
        for subject in subjects_of(constraint):
            if subject not in schema.player and not (
                constraint.kind in ON_TYPES and subject in schema.types
            ):
                yield _missing(constraint.id, user, "role", subject)
        own = (constraint.about or constraint.defines) if constraint.kind == "conditional" else None
        if own is not None and own not in schema.types:
            yield _missing(constraint.id, user, "object type", own)
        for sequence in sequences_of(constraint):
            if sequence.path and not _path_fits(schema, sequence.path, len(sequence.roles)):
                yield Fault(constraint.id, f"the join path of {user} does not fit its fact types.")


def _path_fits(schema: Schema, path: JoinPath, width: int) -> bool:
    bound: set[int | None] = set()
    for step in path.steps:
        fact: FactType | None = schema.facts.get(step.predicate)
        arity = len(fact.roles) if fact else 1 if step.predicate in schema.types else None
        if len(step.variables) != arity or (fact and not fact.complete):
            return False
        if step.object is not None and step.predicate not in schema.objectifier:
            return False
        bound.update(step.variables, [step.object])
    return bool(path.unsupported) or (len(path.outputs) == width and bound >= set(path.outputs))


def _sample(schema: Schema) -> Iterator[Fault]:
    user = "the sample population"
    for instance in schema.sample.instances:
        for type_id in instance.types:
            if type_id not in schema.types:
                yield _missing(instance.key, user, "object type", type_id)
    keys = {instance.key for instance in schema.sample.instances}
    for stated in schema.sample.facts:
        fact = schema.facts.get(stated.fact)
        if fact is None:
            yield _missing(stated.fact, user, "fact type", stated.fact)
        elif len(stated.row) != len(fact.roles):
            yield Fault(stated.fact, f"a sample row of {fact.name} does not have one value a role.")
        for key in (*stated.row, stated.object):
            if key is not None and key not in keys:
                yield _missing(key, user, "instance", key)


def _cycles(schema: Schema) -> Iterator[Fault]:
    yield from _loops(schema, schema.supertypes, "is a subtype of", "subtypes")
    yield from _loops(
        schema, lambda type_id: _built_from(schema, type_id), "rests on", "identifiers"
    )


def _built_from(schema: Schema, type_id: str) -> list[str]:
    """The types whose instances must exist before one of this type can."""
    nested = schema.facts.get(schema.types[type_id].objectifies or "")
    players = [role.player for role in nested.roles] if nested else []
    return [part for part in (*idf_objs(schema, type_id), *players) if part in schema.types]


def _loops(
    schema: Schema, below: Callable[[str], list[str]], verb: str, what: str
) -> Iterator[Fault]:
    """A cycle among the types, or a chain too long to follow."""
    graph = {type_id: below(type_id) for type_id in schema.types}
    depth: dict[str, int] = {}
    try:
        for type_id in TopologicalSorter(graph).static_order():
            depth[type_id] = 1 + max((depth[other] for other in graph[type_id]), default=0)
            if depth[type_id] > MAX_NESTING:
                cause = f"are nested more than {MAX_NESTING} deep, which is the limit"
                yield Fault(type_id, f"the {what} at {schema.name_of(type_id)} {cause}.")
    except CycleError as error:
        first, *rest = cycle = error.args[1][::-1]
        words = f", which {verb} ".join(schema.name_of(other) for other in rest)
        message = f"the {what} form a cycle: {schema.name_of(first)} {verb} {words}."
        yield Fault(first, message, cycle=tuple(cycle))
