"""What GenPop knows of each object type and fact type, in a form that can be compared."""

from collections.abc import Collection
from typing import NamedTuple

from ormcore.examples.dependencies import read_by, structure_of
from ormcore.examples.genpop.builder import OnDemand
from ormcore.examples.genpop.guards import needs_guard
from ormcore.examples.plan import Task
from ormcore.schema.cases import Case, side_of
from ormcore.schema.constraints import Constraint
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.identification import is_reference_fact, ref_sch
from ormcore.schema.model import Schema, once_per_schema

SMALL_DOMAIN = 5  # values; of so few, a reader would miss one that the rows leave out


class Rules(NamedTuple):
    """All that GenPop may depend on about one object type or fact type in one turn.

    A turn whose rules, rows and values are as they were has the same result, and is not run again.
    """

    structure: tuple[object, ...]
    ceiling: int | None
    constraints: tuple[Constraint, ...]  # those that read it, but for mandatory roles yet to come
    guards: tuple[Constraint, ...]  # those of them that an addition can break for good
    cases: tuple[Case, ...] = ()  # of a fact type: those to show
    impossible: tuple[Case, ...] = ()  # its other cases
    roles: tuple[str, ...] = ()  # of an object type: those that it plays in the tables so far
    total: tuple[str, ...] = ()  # those of its roles that are proved never to be absent
    size: int = 0  # how many instances make its table long enough
    variety: int = 0  # how many of its instances a column shows before it repeats more of them
    scarce: bool = False  # whether the size of the root limits their number
    small: bool = False  # whether its columns should use all the instances that it can have
    value_like: bool = False  # whether each role should have instances of its own

    @property
    def is_tight(self) -> bool:
        """Whether the root leaves a type too few instances for each role to have its own."""
        return self.scarce and self.variety <= 2


class RuleIndex:
    """The rules of a task, given the cases that are known to be impossible."""

    def __init__(self, task: Task, impossible: Collection[Case]) -> None:
        self.task, self._view = task, task.view
        self._cases: dict[tuple[str, bool], list[Case]] = {}
        self._total = {case.roles[0] for case in impossible if case.kind == "absent"}
        self._order = {s: at for at, s in enumerate(task.turn_of)}
        for case in task.cases:
            self._cases.setdefault((self._home(case), case in impossible), []).append(case)

    def _home(self, case: Case) -> str:
        """The fact type in whose turn a case is shown. That of a join goes before its parts."""
        view = self._view
        if case.fact in view.facts:
            return case.fact
        if side := side_of(view, case):
            joined = [*read_by(view, case.fact)]
            facts = [s for s in joined if s in view.facts and not is_reference_fact(view, s)]
            return min(facts, key=self._order.__getitem__, default=side[0].about or "")
        derived = derived_fact_type(view, view.constraint[case.fact])
        joined = [step.predicate for step in (derived.join.steps if derived else ())]
        return min((fact for fact in joined if fact in view.facts), key=self._order.__getitem__)

    def for_turn(self, turn: int) -> OnDemand[Rules]:
        """The rules as they stand once the umbrellas up to one are in view."""
        return OnDemand(lambda subject: self._rules(subject, turn))

    def _rules(self, subject: str, turn: int) -> Rules:
        view, task, turn_of = self._view, self.task, self.task.turn_of
        constraints = tuple(
            rule
            for rule in _readers(view).get(subject, ())
            if rule.kind != "mandatory" or all(turn_of[s] <= turn for s in read_by(view, rule.id))
        )
        guards = tuple(rule for rule in constraints if needs_guard(view, rule))
        structure, ceiling = structure_of(view, subject), task.sizes.ceilings[subject]
        if subject in view.facts:
            cases, impossible = (tuple(self._cases.get((subject, no), ())) for no in (False, True))
            return Rules(structure, ceiling, constraints, guards, cases, impossible)
        played = [role.id for above in view.lineage(subject) for role in view.roles_of(above)]
        roles = tuple(role for role in played if turn_of[view.fact_of[role].id] <= turn)
        variety, scarce = task.plan.size - 1, ceiling != task.sizes.bounds[subject]
        if scarce and ceiling is not None:
            scheme = ref_sch(view, subject)
            sharing = set(played).difference(part.near for part in (scheme.parts if scheme else ()))
            variety = min(variety, ceiling // max(len(sharing), 1) - 1)
        return Rules(
            structure,
            ceiling,
            constraints,
            guards,
            roles=roles,
            total=tuple(r for r in roles if r in self._total and view.player[r] == subject),
            size=task.plan.size,
            variety=max(variety, 2),
            scarce=scarce,
            small=has_small_domain(task, subject),
            value_like=task.supplies.is_value_like(subject),
        )


def has_small_domain(task: Task, type_id: str) -> bool:
    """Whether a type has so few instances that a column should show them all.

    The root of a grid never counts: there, an instance without facts is a row of its own.
    """
    bound, view, root = task.sizes.bounds[type_id], task.view, task.plan.root
    few = bound is not None and 1 < bound <= SMALL_DOMAIN
    return few and (root is None or view.family[type_id] != view.family[root])


@once_per_schema
def _readers(view: Schema) -> dict[str, list[Constraint]]:
    readers: dict[str, list[Constraint]] = {}
    for rule in view.constraints:
        for subject in read_by(view, rule.id):
            readers.setdefault(subject, []).append(rule)
    return readers
