"""Putting a join together from visits to fact types, in a form that can be compared."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from ormcore.schema.constraints import JoinPath, PathStep
from ormcore.schema.model import Schema

Node = Hashable
"""Whatever stands for an instance while a path is read. Nodes that are one are unified."""


class Visit(NamedTuple):
    """One fact on a path, with the nodes that are known to play its roles or to objectify it."""

    fact: str
    players: dict[str, Node]
    object: Node | None = None


class JoinBuilder:
    """Collects visits to fact types and the nodes that they share, and makes a `JoinPath`."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._same_as: dict[Node, Node] = {}
        self.visits: list[Visit] = []
        self.memberships: list[tuple[str, Node]] = []  # object types that a node must be in

    def unify(self, nodes: Iterable[Node]) -> None:
        roots = list(dict.fromkeys(map(self._root, nodes)))
        self._same_as |= dict.fromkeys(roots[1:], roots[0]) if roots else {}

    def _root(self, node: Node) -> Node:
        while node in self._same_as:
            node = self._same_as[node]
        return node

    def join(self, outputs: list[Node]) -> JoinPath:
        """The join, without the steps and objects that add nothing to it."""
        visits = self._merged()
        numbers: dict[Node, int] = {}

        def number(node: Node) -> int:
            return numbers.setdefault(self._root(node), len(numbers))

        steps = [
            PathStep(
                predicate=visit.fact,
                variables=tuple(
                    number(visit.players.get(role, (at, role)))
                    for role in self._schema.facts[visit.fact].role_ids
                ),
                object=None if visit.object is None else number(visit.object),
            )
            for at, visit in enumerate(visits)
        ]
        members = [PathStep(predicate=t, variables=(number(n),)) for t, n in self.memberships]
        projected = tuple(number(node) for node in outputs)
        steps += self._needed(list(dict.fromkeys(members)), steps)
        return JoinPath(steps=_without_idle_objects(steps, projected), outputs=projected)

    def _merged(self) -> list[Visit]:
        """Visits that share their objectifying instance are visits to one fact."""
        merged: dict[Node, Visit] = {}
        for at, visit in enumerate(self.visits):
            key = at if visit.object is None else (visit.fact, self._root(visit.object))
            first = merged.setdefault(key, visit)
            for role, node in visit.players.items():
                self.unify([first.players.setdefault(role, node), node])
        return list(merged.values())

    def _needed(self, members: list[PathStep], steps: list[PathStep]) -> list[PathStep]:
        """The memberships that follow neither from a role nor from a narrower membership."""
        schema = self._schema
        places: list[tuple[str, int | None]] = []
        for step in steps:
            players = (role.player for role in schema.facts[step.predicate].roles)
            places += zip(players, step.variables, strict=True)
            if step.object is not None:
                places.append((schema.objectifier[step.predicate].id, step.object))
        known = {(supertype, variable) for t, variable in places for supertype in schema.lineage(t)}
        known |= {(t, m.variables[0]) for m in members for t in schema.lineage(m.predicate)[1:]}
        return [
            member for member in members if (member.predicate, member.variables[0]) not in known
        ]


def _without_idle_objects(steps: list[PathStep], outputs: tuple[int, ...]) -> tuple[PathStep, ...]:
    uses = Counter([*outputs, *(v for step in steps for v in (*step.variables, step.object))])
    return tuple(
        step.but(object=None) if step.object is not None and uses[step.object] == 1 else step
        for step in steps
    )


def simplified(schema: Schema, join: JoinPath) -> JoinPath:
    """A join without the steps and objects that add nothing to it."""
    if join.unsupported:
        return join
    builder = JoinBuilder(schema)
    for step in join.steps:
        if fact := schema.facts.get(step.predicate):
            players: dict[str, Node] = dict(zip(fact.role_ids, step.variables, strict=True))
            builder.visits.append(Visit(fact.id, players, step.object))
        else:
            builder.memberships.append((step.predicate, step.variables[0]))
    return builder.join(list(join.outputs))


def canonical_join(join: JoinPath) -> JoinPath:
    """The same join in a form that does not depend on its step order and numbering."""
    numbers: dict[int | None, int] = {}

    def numbered(variables: Iterable[int]) -> tuple[int, ...]:
        return tuple(numbers.setdefault(variable, len(numbers)) for variable in variables)

    def rank(step: PathStep) -> tuple[bool, str, list[int]]:
        known = [numbers.get(variable, -1) for variable in (*step.variables, step.object)]
        return max(known) < 0, step.predicate, known

    # Going outwards from the outputs tells apart two visits to one fact type.
    outputs, left, steps = numbered(join.outputs), list(join.steps), []
    while left:
        left.remove(step := min(left, key=rank))
        variables = numbered(step.variables)
        nesting = None if step.object is None else numbered([step.object])[0]
        steps.append(PathStep(predicate=step.predicate, variables=variables, object=nesting))
    return JoinPath(steps=tuple(steps), outputs=outputs, unsupported=join.unsupported)
