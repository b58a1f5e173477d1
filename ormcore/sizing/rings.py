"""What ring constraints and value comparisons say about finite populations."""

from collections.abc import Iterator

from ormcore.schema.constraints import Operator, Ring, RingKind, ValueComparison
from ormcore.schema.constraints.rings import implied_properties
from ormcore.schema.identification import value_type_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.sizing.domains import naming_constraints, value_steps
from ormcore.sizing.premises import ChainEnd, Clause, Disjoint, Inequality, Premise
from ormcore.sizing.quantities import columns_of, places_of, total_from

_ORDER_AS_RING: dict[Operator, RingKind] = {"<": "acyclic", ">": "acyclic", "<>": "irreflexive"}

Properties = dict[RingKind, tuple[str, ...]]
"""Ring properties, each with the constraints that state it."""


def ring_premises(schema: Schema) -> Iterator[Premise]:
    """What follows from each pair of roles that has ring properties, alone or in combination."""
    for (first, second), has in _properties(schema).items():
        yield from _from_properties(schema, first, second, has)
    for constraint in schema.constraints:
        if (
            isinstance(constraint, Ring)
            and not constraint.deontic
            and not columns_of(schema, constraint)
        ):
            yield from _over_join(schema, constraint)


def shared_type(schema: Schema, first: str, second: str) -> str | None:
    """The nearest type that holds the players of both roles."""
    above = schema.lineage(schema.player[second])
    return next(
        (type_id for type_id in schema.lineage(schema.player[first]) if type_id in above), None
    )


def _properties(schema: Schema) -> dict[tuple[str, ...], Properties]:
    """By pair of roles, the ring properties that hold, each with the constraints that say so."""
    found: dict[tuple[str, ...], Properties] = {}
    for constraint in schema.constraints:
        if isinstance(constraint, Ring | ValueComparison) and not constraint.deontic:
            pair = columns_of(schema, constraint)
            if len(pair) == 2:
                found.setdefault(pair, {}).update(_stated(schema, constraint, pair))
    return found


def _stated(
    schema: Schema, constraint: Ring | ValueComparison, pair: tuple[str, ...]
) -> Properties:
    if isinstance(constraint, Ring):
        return dict.fromkeys(constraint.properties, (constraint.id,))
    first, second = (schema.player[role] for role in pair)
    alike = value_type_of(schema, first) == value_type_of(schema, second)
    alike = alike and value_steps(schema, first) == value_steps(schema, second)
    support = naming_constraints(schema, first, distinct=False)
    kind = _ORDER_AS_RING.get(constraint.operator)
    return {kind: (constraint.id, *support)} if kind and alike and support is not None else {}


def _over_join(schema: Schema, ring: Ring) -> Iterator[ChainEnd]:
    """If each player of one role is in a pair of the join, a chain ends at the other role."""
    join = join_of(schema, ring.sequences[0])
    if "acyclic" not in implied_properties(ring.properties) or len(join.outputs) != 2:
        return
    places = places_of(schema, join)
    ends = list(zip(ring.roles, join.outputs, strict=True))
    for (role, variable), (other, at) in (ends, ends[::-1]):
        support = total_from(schema, join, role, variable)
        if support is not None and other in places[at]:
            yield ChainEnd(other, role, (ring.id, *support))


def _from_properties(schema: Schema, first: str, second: str, has: Properties) -> Iterator[Premise]:
    fact, pair, back = schema.fact_of[first].id, (first, second), (second, first)
    shared = shared_type(schema, first, second)
    for kind, ids in has.items():
        implied = implied_properties([kind])
        if "symmetric" in implied:
            for given, then in ((first, second), (second, first), (pair, back), (back, pair)):
                yield Clause("constraint", (given,), (then,), ids)
            yield Inequality("constraint", first, (second,), ids)
            yield Inequality("constraint", second, (first,), ids)
        if kind == "reflexive":
            yield Clause("constraint", (first,), (second,), ids)
            yield Inequality("constraint", first, (second,), ids)
        if kind == "purely_reflexive" and len(schema.facts[fact].roles) == 2:
            yield Inequality("constraint", fact, (first,), ids)
        if "asymmetric" in implied:
            yield Disjoint((pair, back), ids)
        if "irreflexive" in implied:
            if shared:
                yield Inequality("constraint", fact, (shared,), ids, need=2)
            for other, other_ids in has.items():
                if "reflexive" in implied_properties([other]):
                    yield Inequality("constraint", fact, (), ids + other_ids, factor=0)
        if "acyclic" in implied or ("irreflexive" in implied and "transitive" in has):
            ends = ids if "acyclic" in implied else ids + has["transitive"]
            yield ChainEnd(first, second, ends)
            yield ChainEnd(second, first, ends)
