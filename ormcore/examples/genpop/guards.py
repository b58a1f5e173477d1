"""The constraints that an addition can break for good: no later row would mend them."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from ormcore.examples.genpop.builder import PopulationBuilder
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    Frequency,
    JoinPath,
    Ring,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
)
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.joins import counted_join, join_of
from ormcore.schema.model import reachable
from ormcore.schema.population import Row
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import allows, compare


class Guards:
    """Internal uniqueness and the sizes of types are left to the callers, who test them sooner."""

    def __init__(self, draft: PopulationBuilder) -> None:
        self._draft, self._view = draft, draft.view
        self._tests: dict[str, list[Callable[[], bool]]] = {}
        for constraint in self._view.constraints:
            self._watch(constraint)

    def hold(self, changed: str) -> bool:
        """Whether all is still well after an addition to a fact type or an object type."""
        return all(test() for test in self._tests.get(changed, ()))

    def _watch(self, constraint: Constraint) -> None:
        view = self._view
        if isinstance(constraint, Uniqueness) and view.is_internal(constraint.roles):
            return
        joins = [join_of(view, sequence) for sequence in sequences_of(constraint)]
        read = [step.predicate for join in joins for step in join.steps]
        match constraint:
            case Uniqueness():
                test = partial(self._at_most, counted_join(view, constraint), 1)
            case Frequency(high=int(high)):
                test = partial(self._at_most, counted_join(view, constraint), high)
            case SetComparison(kind="exclusion"):
                test = partial(self._disjoint, joins)
            case Ring():
                test = partial(self._ring_allows, constraint, joins[0])
            case ValueComparison():
                read += [f for role in constraint.roles for f in self._naming(view.player[role])]
                test = partial(self._compares, constraint, joins[0])
            case ValueConstraint(subject=subject):
                holder = view.fact_of[subject].id if subject in view.roles else subject
                read = [holder, *self._naming(view.player.get(subject, subject))]
                test = partial(self._values_allowed, constraint)
            case Cardinality(subject=subject) if subject in view.roles:
                read, test = [view.fact_of[subject].id], partial(self._few_players, constraint)
            case _:
                return
        for each in dict.fromkeys(read):
            self._tests.setdefault(each, []).append(test)

    def _rows(self, join: JoinPath) -> list[Row]:
        return self._draft.join_rows(join)

    def _naming(self, type_id: str) -> list[str]:
        """The fact types that lead from a type to the value that names it."""
        return [part.fact for part in simple_chain(self._view, type_id) if part.fact]

    def _named(self, type_id: str, keys: list[str]) -> list[str | None]:
        return [self._draft.value_of(key, type_id) for key in keys]

    def _at_most(self, join: JoinPath, high: int) -> bool:
        return all(count <= high for count in Counter(self._rows(join)).values())

    def _disjoint(self, joins: list[JoinPath]) -> bool:
        sets = [set(self._rows(join)) for join in joins]
        return sum(map(len, sets)) == len(set().union(*sets))

    def _few_players(self, constraint: Cardinality) -> bool:
        count = len(self._draft.uses[constraint.subject])
        return any(each.high is None or count <= each.high for each in constraint.ranges)

    def _values_allowed(self, constraint: ValueConstraint) -> bool:
        view, subject = self._view, constraint.subject
        judged = view.player.get(subject, subject)
        keys = self._draft.uses[subject] if subject in view.roles else self._draft.instances[judged]
        data_type = data_type_of(view, value_type_of(view, judged) or judged)
        values = self._named(judged, list(keys))
        return all(v is None or allows(data_type, constraint.ranges, v) for v in values)

    def _compares(self, constraint: ValueComparison, join: JoinPath) -> bool:
        rows = self._rows(join)
        players = [self._view.player[role] for role in constraint.roles]
        left, right = (self._named(players[at], [row[at] for row in rows]) for at in (0, 1))
        data_type = data_type_of(self._view, value_type_of(self._view, players[0]) or players[0])
        return all(
            a is None or b is None or compare(data_type, a, b) in OUTCOMES[constraint.operator]
            for a, b in zip(left, right, strict=True)
        )

    def _ring_allows(self, constraint: Ring, join: JoinPath) -> bool:
        pairs = {(row[0], row[1]) for row in self._rows(join)}
        onward: dict[str, list[str]] = {}
        for a, b in pairs:
            onward.setdefault(a, []).append(b)

        def beyond(key: str) -> list[str]:
            return reachable(onward.get(key, ()), lambda each: onward.get(each, ()))

        forbidden: dict[str, Callable[[str, str], bool]] = {
            "irreflexive": lambda a, b: a == b,
            "purely_reflexive": lambda a, b: a != b,
            "asymmetric": lambda a, b: (b, a) in pairs,
            "antisymmetric": lambda a, b: a != b and (b, a) in pairs,
            "intransitive": lambda a, b: any((a, c) in pairs for c in onward.get(b, ())),
            "strongly_intransitive": lambda a, b: any((a, c) in pairs for c in beyond(b)),
            "acyclic": lambda a, b: a in beyond(b),
        }
        tests = [forbidden[kind] for kind in constraint.properties if kind in forbidden]
        return not any(test(a, b) for test in tests for a, b in pairs)
