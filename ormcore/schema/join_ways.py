"""The ways to join some roles, where no single one is obvious."""

from collections import deque
from collections.abc import Collection, Iterator
from itertools import islice

from ormcore.schema.constraints import (
    Constraint,
    JoinPath,
    RoleSequence,
    SequenceConstraint,
    sequences_of,
)
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.join_builder import JoinBuilder, Node, Visit, canonical_join
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema

MOST_WAYS = 8
_MOST_STEPS = 4  # fact types between two ends
_MOST_ROUTES = 5000  # that one search looks at

End = tuple[Node, str]
"""A thing at which a join can go on, with its type."""


def joined_forms(schema: Schema, rule: Constraint) -> list[Constraint]:
    """A constraint with each way to join those of its roles that need one; none if none do."""
    forms = [rule]
    for at, sequence in enumerate(sequences_of(rule)):
        if sequence.path is None and join_of(schema, sequence).unsupported:
            ways = ways_to_join(schema, sequence.roles)
            forms = [with_sequence(form, at, way) for form in forms for way in ways][:MOST_WAYS]
    return [form for form in forms if form is not rule and not why_senseless(schema, form)]


def with_sequence(rule: Constraint, at: int, sequence: RoleSequence) -> Constraint:
    """A constraint with another sequence in the place of one."""
    if isinstance(rule, SequenceConstraint):
        return rule.but(roles=sequence.roles, path=sequence.path)
    sides = sequences_of(rule)
    return rule.but(sequences=(*sides[:at], sequence, *sides[at + 1 :]))


def ways_to_join(schema: Schema, roles: tuple[str, ...]) -> list[RoleSequence]:
    """The roles with each of the shortest joins that link their fact types."""
    if not roles or not all(role in schema.fact_of for role in roles):
        return []
    first, *others = facts = list(dict.fromkeys(schema.fact_of[role].id for role in roles))
    if not all(schema.facts[fact].complete for fact in facts):
        return []
    ways: list[tuple[list[Visit], list[tuple[Node, Node]]]] = [([], [])]
    reached = _ends(schema, first, roles)
    for fact in others:
        ends = _ends(schema, fact, roles)
        links = list(islice(_routes(schema, reached, ends, facts), MOST_WAYS))
        ways = [([*v, *more], [*same, pair]) for v, same in ways for more, pair in links]
        ways = sorted(ways, key=lambda way: len(way[0]))[:MOST_WAYS]
        reached += ends
    own = [
        Visit(f, {r: r for r in schema.facts[f].role_ids}, f if f in schema.objectifier else None)
        for f in facts
    ]
    joins = [_joined(schema, [own[0], *v, *own[1:]], same, list(roles)) for v, same in ways]
    distinct = {canonical_join(join): join for join in joins}
    return [RoleSequence(roles=roles, path=join) for join in distinct.values()]


def ways_between(schema: Schema, start: str, end: str) -> list[JoinPath]:
    """The shortest joins that lead from an instance of one type to an instance of another."""
    routes = (r for r in _routes(schema, [("start", start)], [("end", end)], ()) if r[0])
    return [_joined(schema, v, [pair], ["start", "end"]) for v, pair in islice(routes, MOST_WAYS)]


def _joined(
    schema: Schema, visits: list[Visit], same: list[tuple[Node, Node]], outputs: list[Node]
) -> JoinPath:
    builder = JoinBuilder(schema)
    builder.visits += visits
    for pair in same:
        builder.unify(pair)
    return builder.join(outputs)


def _ends(schema: Schema, fact_id: str, taken: Collection[str]) -> list[End]:
    roles = schema.facts[fact_id].roles
    ends: list[End] = [(r.id, r.player) for r in roles if r.id not in taken or len(roles) == 1]
    if fact_id in schema.objectifier:
        ends.append((fact_id, schema.objectifier[fact_id].id))
    return ends or [(role.id, role.player) for role in roles]


def _routes(
    schema: Schema, starts: list[End], ends: list[End], avoided: Collection[str]
) -> Iterator[tuple[list[Visit], tuple[Node, Node]]]:
    """The visits that lead from a start to an end, fewest first, and the two things that meet."""
    waiting: deque[tuple[End, list[Visit], list[str]]] = deque((start, [], []) for start in starts)
    for _ in range(_MOST_ROUTES):
        if not waiting:
            return
        (node, type_id), visits, passed = waiting.popleft()
        met = [end for end, other in ends if _overlap(schema, type_id, other)]
        yield from ((visits, (node, end)) for end in met)
        is_value = schema.types[type_id].kind == "value"  # to share a date is to share nothing
        if not visits or not (met or is_value or type_id in passed or len(visits) == _MOST_STEPS):
            used = {*avoided, *(visit.fact for visit in visits)}
            steps = _steps(schema, node, type_id, used)
            waiting += [(onward, [*visits, visit], [*passed, type_id]) for visit, onward in steps]


def _overlap(schema: Schema, one: str, other: str) -> bool:
    return one in schema.lineage(other) or other in schema.lineage(one)


def _steps(
    schema: Schema, node: Node, type_id: str, used: Collection[str]
) -> Iterator[tuple[Visit, End]]:
    for above in schema.lineage(type_id):
        entries = [(schema.fact_of[role.id], role.id) for role in schema.roles_of(above)]
        if nested := schema.facts.get(schema.types[above].objectifies or ""):
            entries.append((nested, nested.id))
        for fact, entry in entries:
            if fact.id in used or not fact.complete or is_reference_fact(schema, fact.id):
                continue
            places = {role.id: role.player for role in fact.roles}
            if fact.id in schema.objectifier:
                places[fact.id] = schema.objectifier[fact.id].id
            nodes = {place: node if place == entry else (node, entry, place) for place in places}
            visit = Visit(fact.id, {r: nodes[r] for r in fact.role_ids}, nodes.get(fact.id))
            yield from ((visit, (nodes[p], places[p])) for p in places if p != entry)
