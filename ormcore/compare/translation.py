"""Carries rules, situations and populations from one schema to another that has other ids."""

from collections.abc import Iterable, Mapping
from typing import cast

from ormcore.caching import cached_property
from ormcore.schema.constraints import (
    Conditional,
    Constraint,
    Has,
    JoinPath,
    Mandatory,
    RoleSequence,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.canonical import with_ids
from ormcore.schema.constraints.conditions import any_of
from ormcore.schema.constraints.kinds import SequenceConstraint
from ormcore.schema.constraints.wellformedness import why_not_evaluable
from ormcore.schema.join_builder import canonical_join
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row, empty_population
from ormcore.schema.situation_kinds import Situation


def references_of(rule: Constraint) -> list[str]:
    """The ids of all that a rule names, also along its join paths."""
    paths = (side.path for side in sequences_of(rule) if side.path)
    return [*subjects_of(rule), *(step.predicate for path in paths for step in path.steps)]


class Translation:
    """The way from a source schema to a target, given the target's id for some elements."""

    def __init__(self, source: Schema, target: Schema, ids: Mapping[str, str]) -> None:
        self.source, self.target, self.ids = source, target, ids

    @cached_property
    def back(self) -> "Translation":
        return Translation(self.target, self.source, {b: a for a, b in self.ids.items()})

    def has(self, elements: Iterable[str]) -> bool:
        """Whether the target has a counterpart for each of some elements."""
        return all(element in self.ids for element in elements)

    def all_of(self, elements: Iterable[str]) -> tuple[str, ...]:
        """The counterparts of those elements that have one."""
        return tuple(dict.fromkeys(self.ids[each] for each in elements if each in self.ids))

    def rule(self, rule: Constraint) -> Constraint | None:
        """The rule that says the same of the target; None if that lacks the means."""
        named = references_of(rule)
        if not self.has(named):
            return None
        moved = with_ids(rule, self.ids) if any(self.ids[n] != n for n in named) else rule
        if rule.kind == "mandatory" and moved.kind == "mandatory":
            return self._mandatory(rule, moved)
        sides = sequences_of(rule)
        if not any(side.path or not self.source.is_internal(side.roles) for side in sides):
            return moved
        carried = [self._sequence(rule, side) for side in sides]
        if None in carried:
            return None
        if isinstance(moved, SequenceConstraint):
            return moved.but(path=carried[0] and carried[0].path)
        return moved.but(sequences=carried)

    def _mandatory(self, rule: Mandatory, moved: Mandatory) -> Constraint | None:
        """Where a role has passed to a supertype, the rule still binds only the subtype."""
        if not rule.roles:
            return moved
        own, theirs = self.source.mandatory_player(rule), self.target.mandatory_player(moved)
        bound = self.ids.get(own or "")
        if bound == theirs or (own and theirs and self._are_values(own, theirs)):
            return moved
        if bound and theirs in self.target.lineage(bound):
            then = any_of(Has(subject=role) for role in moved.roles)
            return Conditional(id=rule.id, deontic=rule.deontic, about=bound, then=then)
        return None

    def _are_values(self, own: str, theirs: str) -> bool:
        return self.source.types[own].kind == self.target.types[theirs].kind == "value"

    def _sequence(self, rule: Constraint, side: RoleSequence) -> RoleSequence | None:
        """A join that is obvious in the source is spelt out if the target would join otherwise."""
        plain = RoleSequence(roles=tuple(self.ids[role] for role in side.roles))
        if not side.path and (not side.roles[1:] or why_not_evaluable(self.source, rule)):
            return plain
        join = side.path or join_of(self.source, side)
        nested = (step.predicate for step in join.steps if step.object is not None)
        if not self.has(step.predicate for step in join.steps):
            return None
        if not all(self.ids[fact] in self.target.objectifier for fact in nested):
            return None
        if side.path:
            return plain.but(path=self._path(join))
        path, obvious = self._path(join), join_of(self.target, plain)
        same = not obvious.unsupported and canonical_join(obvious) == canonical_join(path)
        return plain if same else plain.but(path=path)

    def _path(self, path: JoinPath) -> JoinPath:
        steps = []
        for step in path.steps:
            variables = step.variables
            if step.predicate in self.source.facts and len(variables) > 1:
                variables = tuple(variables[at] for at in self._order(step.predicate))
            steps.append(step.but(predicate=self.ids[step.predicate], variables=variables))
        return path.but(steps=steps)

    def _order(self, fact: str) -> list[int]:
        """For each role of a fact type's counterpart, the place of its own."""
        roles = self.target.facts[self.ids[fact]].role_ids
        return [self.source.position[self.back.ids[role]] for role in roles]

    def situation(self, situation: Situation) -> Situation | None:
        """The same situation in the target; None if that lacks something that it is about."""
        if not self.has(situation.subjects):
            return None
        if situation.kind == "variant":
            inner = self.situation(situation.of)
            return inner and situation.but(of=inner)
        moved = cast(Situation, with_ids(cast(Constraint, situation), self.ids))
        match moved.kind:
            case "profile":
                return moved.of(self.all_of(moved.present), self.all_of(moved.absent)).sorted()
            case "dangling":
                return moved.but(target=self.ids[moved.target])
            case "sequences":
                pairs = zip(self.all_of(moved.first), self.all_of(moved.second), strict=False)
                sides = list(zip(*pairs, strict=True))
                if moved.relation == "overlap":
                    sides.sort(key=sorted)
                first, second = zip(*sorted(zip(*sides, strict=True)), strict=True)
                return moved.but(first=first, second=second, route=self._route(moved.route))
            case "repeat":
                return moved.but(roles=sorted(moved.roles), route=self._route(moved.route))
            case "several" | "count" | "ring":
                return moved.but(roles=sorted(moved.roles))
        return moved

    def _route(self, route: str) -> str:
        return " ".join(self.ids.get(step, step) for step in route.split(" "))

    @cached_property
    def _nothing(self) -> Population:
        return empty_population(self.target)

    def population(self, population: Population) -> Population:
        """What the target can hold of a population. The instances keep their keys."""
        target = self.target
        members: dict[str, dict[str, None]] = {}
        facts: dict[str, tuple[Row, ...]] = {}

        def add(type_id: str, keys: Iterable[str]) -> None:
            for key in keys:
                for above in target.lineage(type_id):
                    members.setdefault(above, {})[key] = None

        for type_id in filter(self.ids.__contains__, population.instances):
            add(self.ids[type_id], population.instances[type_id])
        for fact in filter(self.ids.__contains__, population.facts):
            order, theirs = self._order(fact), target.facts[self.ids[fact]]
            rows = tuple(tuple(row[at] for at in order) for row in population.facts[fact])
            facts[theirs.id] = rows
            for at, role in enumerate(theirs.roles):
                add(role.player, (row[at] for row in rows))
        objects = {
            self.ids[fact]: keys
            for fact, keys in population.objects.items()
            if self.ids.get(fact) in target.objectifier
        }
        return Population(
            {**self._nothing.instances, **{t: tuple(keys) for t, keys in members.items()}},
            {**self._nothing.facts, **facts},
            {**self._nothing.objects, **objects},
            population.values,
        )
