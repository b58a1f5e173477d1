"""What the solver may change in a population, and the instances that it may choose from."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import combinations, count, islice, permutations

from ormcore.examples.dependencies import read_by
from ormcore.examples.ranges import values_beyond
from ormcore.examples.supplies import Supplies
from ormcore.schema.cases import Case
from ormcore.schema.constraints import (
    Constraint,
    Mandatory,
    Ring,
    SetComparison,
    ValueConstraint,
    subjects_of,
    value_tests,
    valued_subjects,
)
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, entity_key, player_of, value_key
from ormcore.sizing.negotiation import greatest_demand
from ormcore.values.domains.data_types import canonical, data_type_of

SMALL_FAMILY = 4  # in a larger one, an entity is offered only to the types that it may well join
MOST_PAIRED_TESTS = 6  # of the value conditions on one type, whose overlaps get values of their own

MOST_EXTRA_ROOM = 6


@dataclass(frozen=True)
class SearchScope:
    """The fact types whose rows the solver may change, and how much it may add."""

    free: frozenset[str]  # the other fact types keep their rows, and gain some for new instances
    room: dict[str, int]  # spare instances for each object type, spare rows for each fact type
    pooled: bool = False  # whether each instance is offered to all its family's types and roles


def scope_of(
    view: Schema, free: Iterable[str], room: int, missing: Iterable[Case] = ()
) -> SearchScope:
    """The scope that frees some fact types, with two more players for each missing case."""
    free, room = frozenset(free), room + greatest_demand(view)
    facts = (fact for case in missing for fact in facts_under(view, case.fact))
    wanted = Counter(type_id for fact in facts for type_id in _types_in(view, fact))
    busy = {subject for fact in free for subject in (fact, *_types_in(view, fact))}
    spare = {
        subject: room + min(2 * wanted[subject], MOST_EXTRA_ROOM)
        if subject in busy
        else (room + 1) // 2
        for subject in (*view.types, *view.facts)
    }
    return SearchScope(free, spare)


def facts_under(view: Schema, subject: str) -> list[str]:
    """The fact types that a constraint reads. A fact type reads itself."""
    read = read_by(view, subject) if subject in view.constraint else [subject]
    return [fact for fact in read if fact in view.facts]


def _types_in(view: Schema, fact: str) -> set[str]:
    nesting = [view.objectifier[fact].id] if fact in view.objectifier else []
    return {*(role.player for role in view.facts[fact].roles), *nesting}


class Pools:
    """The instances that each type and each column may hold in a solution."""

    def __init__(
        self, view: Schema, supplies: Supplies, given: Population, scope: SearchScope
    ) -> None:
        self._view, self._supplies, self._given, self._room = view, supplies, given, scope.room
        self.values, self._pooled = dict(given.values), scope.pooled
        self.spare_entities: list[list[str]] = []  # in each list, one is as good as another
        self.interchangeable: set[str] = set()  # roles in which any value of the pool will do
        self._families: dict[str, dict[str, None]] = {view.family[t]: {} for t in view.types}
        self._narrowed: dict[str, list[str]] = {}  # by type or role: less than the whole family
        for type_id, keys in given.instances.items():
            self._families[view.family[type_id]] |= dict.fromkeys(keys)
        for family in self._families:
            if view.types[family].kind == "entity":
                self._add_entities(family)
        for object_type in view.object_types:
            if object_type.kind == "value":
                self._add_values(object_type.id)
        for rule in view.constraints if scope.pooled else ():
            self._share_values(_compares(rule))
            if rule.kind == "conditional" and rule.ignore_case:
                for has in rule.unique or ():
                    self._share_values([has.valued], str.swapcase)

    def of_family(self, type_id: str) -> list[str]:
        """The instances on offer to a type and all its relatives."""
        return list(self._families[self._view.family[type_id]])

    def of_type(self, type_id: str) -> list[str]:
        """The instances that a type may hold."""
        return self._narrowed.get(type_id) or self.of_family(type_id)

    def of_column(self, column: str) -> list[str]:
        """The instances that a column may hold: its own values, unless a constraint ties roles."""
        return self._narrowed.get(column) or self.of_type(player_of(self._view, column))

    def _add_entities(self, family: str) -> None:
        view, given, kin = self._view, self._given.instances, self._view.relatives(family)
        defined = any(rule.kind == "conditional" for rule in view.constraints_on(*kin))
        if len(kin) <= SMALL_FAMILY or defined or self._pooled:
            self._spares(family, max(self._room[type_id] for type_id in kin) + len(kin) // 2)
            return
        own: dict[str, list[str]] = {}
        for type_id in kin:
            lineage = view.lineage(type_id)
            elsewhere = {key for other in kin if other not in lineage for key in given[other]}
            plain = [key for above in lineage[1:] for key in given[above] if key not in elsewhere]
            own[type_id] = [*given[type_id], *plain, *self._spares(family, self._room[type_id])]
        for type_id in kin:
            below = (key for subtype in view.descendants(type_id) for key in own[subtype])
            self._narrowed[type_id] = list(dict.fromkeys(below))

    def _spares(self, family: str, room: int) -> list[str]:
        members = self._families[family]
        numbered = (entity_key(self._view, family, number) for number in count(1))
        spares = list(islice((key for key in numbered if key not in members), room))
        members |= dict.fromkeys(spares)
        self.spare_entities.append(spares)
        return spares

    def _add_values(self, value_type: str) -> None:
        view = self._view
        roles, spare = view.roles_of(value_type), self._room[value_type]
        if (left := self._rest_of_domain(value_type)) is not None:
            self._draw(value_type, None, (), self._given.instances[value_type], left)
            return
        if not roles:
            self._draw(value_type, None, (), self._given.instances.get(value_type, ()), spare)
        for role in roles:
            fact, at = view.fact_of[role.id], view.position[role.id]
            playing = list(dict.fromkeys(row[at] for row in self._given.facts.get(fact.id, ())))
            # A role that names entities needs a value for each entity in the pool.
            named = [r.player for r in fact.roles if view.types[r.player].kind == "entity"]
            lacking = max(
                (len(self.of_type(type_id)) - len(playing) for type_id in named), default=0
            )
            unique = frozenset([role.id]) in view.keys(fact.id)
            room = max(spare, lacking + 1 if unique else 0)
            # Values that no other role has come first, or one thing might have a value twice.
            suited = playing + self._draw(value_type, role.id, (), self.of_family(value_type), room)
            suited += self._draw(value_type, role.id, (), suited, len(playing) + room - len(suited))
            all_limits = self._limits_on(value_type, role.id)
            for limits in all_limits:
                suited += self._draw(value_type, role.id, limits, suited, spare)
            if not self._tied(role.id) and len(suited) >= len(playing) + room:
                self._narrowed[role.id] = suited
                if not all_limits and not self._compared(role.id):
                    self.interchangeable.add(role.id)

    def _share_values(self, compared: list[str], respell: Callable[[str], str] = str) -> None:
        """Offers compared types each other's values, so that they can come in any order."""
        view = self._view
        named = (value_type_of(view, view.player.get(subject, subject)) for subject in compared)
        value_types = list(dict.fromkeys(filter(None, named)))
        offered = [self.values[key] for each in value_types for key in self.of_family(each)]
        for value_type in value_types:
            spelt = (canonical(data_type_of(view, value_type), respell(v)) for v in offered)
            shared = {value_key(view, value_type, value): value for value in spelt if value}
            self.values |= shared
            self._families[view.family[value_type]] |= dict.fromkeys(shared)

    def _rest_of_domain(self, value_type: str) -> int | None:
        """How many values fill up a small stated domain. Offering more would set a puzzle."""
        view, size = self._view, self._view.types[value_type].domain_size
        picky = any(map(valued_subjects, view.constraints))
        if size is None or picky or len(view.relatives(value_type)) > 1:
            return None
        left = max(size - len(self._given.instances[value_type]), 0)
        return left if left <= 2 * self._room[value_type] else None

    def _draw(
        self,
        value_type: str,
        role: str | None,
        also: tuple[ValueConstraint, ...],
        taken: Iterable[str],
        room: int,
    ) -> list[str]:
        known = set(taken)
        stream = self._supplies.values(value_type, role, also)
        keyed = ((value_key(self._view, value_type, value), value) for value in stream)
        drawn = dict(islice((pair for pair in keyed if pair[0] not in known), room))
        self.values |= drawn
        self._families[self._view.family[value_type]] |= dict.fromkeys(drawn)
        return list(drawn)

    def _limits_on(self, value_type: str, role: str) -> list[tuple[ValueConstraint, ...]]:
        """The value constraints that this role's values may come under, alone and together."""
        view, family = self._view, self._view.family[value_type]
        limits = []
        for rule in view.constraints:
            if isinstance(rule, ValueConstraint) and rule.subject not in (role, value_type):
                judged = view.player.get(rule.subject, rule.subject)
                names = any(part.far == role for part in simple_chain(view, judged))
                related = view.family[value_type_of(view, judged) or judged] == family
                if names or (related and self._tied(role)):
                    limits.append(rule)
        alone_and_together = [(rule,) for rule in limits] + [tuple(limits)] * (len(limits) > 1)
        return alone_and_together + self._tested_limits(value_type, role)

    def _tested_limits(self, value_type: str, role: str) -> list[tuple[ValueConstraint, ...]]:
        """The values that make an instance meet a condition, or fail it."""
        view = self._view
        tests = [
            test
            for rule in view.constraints
            if rule.kind == "conditional"
            for test in value_tests(rule)
            for judged in [view.player.get(test.subject, test.subject)]
            if view.family[value_type_of(view, judged) or judged] == view.family[value_type]
        ]
        outside = [beyond for test in tests for beyond in values_beyond(test)]
        pairs = combinations(tests, 2) if len(tests) <= MOST_PAIRED_TESTS else ()
        distinct = list(dict.fromkeys(tests))
        # What lies between "at least 65" and "at least 67" is all that tells two such rules apart.
        is_few = self._pooled and len(distinct) <= MOST_PAIRED_TESTS
        between = [
            (a, b) for a, other in permutations(distinct * is_few, 2) for b in values_beyond(other)
        ]
        return [*((test,) for test in tests + outside), *pairs, *between]

    def _compared(self, role: str) -> bool:
        """Whether a value comparison looks at the entities that this role names."""
        view = self._view
        sides = (view.player.get(s, s) for rule in view.constraints for s in _compares(rule))
        return any(part.far == role for side in sides for part in simple_chain(view, side))

    def _tied(self, role: str) -> bool:
        view = self._view
        others = sum(len(view.roles_of(t)) for t in view.relatives(view.player[role])) > 1
        return self._pooled or any(
            isinstance(rule, SetComparison | Ring)
            or role in _compares(rule)
            or (
                isinstance(rule, Mandatory)
                and others
                and not (rule.implied and subjects_of(rule)[1:])
            )
            for rule in view.constraints_on(role)
        )


def _compares(rule: Constraint) -> list[str]:
    """The roles and types whose values a constraint compares with others."""
    if rule.kind == "conditional":
        return [s.valued for t in rule.tests if t.kind == "compares" for s in (t.left, t.right)]
    return list(rule.roles) if rule.kind == "value_comparison" else []
