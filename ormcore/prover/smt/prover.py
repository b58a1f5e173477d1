"""Decides which goals go to which encoding, and on how much of the schema."""

from collections.abc import Iterator, Mapping, Sequence

import z3

from ormcore.progress import Progress
from ormcore.prover.rules.goals import Goal, containing_quantities, demands_of
from ormcore.prover.rules.refutation import refute
from ormcore.prover.rules.theory import Theory
from ormcore.prover.smt.counting import Counting
from ormcore.prover.smt.logic import Logic
from ormcore.prover.smt.parts import around, logical_part, types_needing_logic
from ormcore.prover.smt.script import Script
from ormcore.prover.smt.session import Core, Session, SmtBudget
from ormcore.schema.cases import Case

Verdicts = Iterator[tuple[Goal, Core | None]]
"""Goals that are ruled out, each with its core, and those on which the budget ran out."""

_COUNTING = SmtBudget(5_000_000)
_SHALLOW = SmtBudget(100_000)
_DEEP = SmtBudget(100_000, depth=24)
_COUNTED_TYPES = 400  # how many object types and fact types each kind of part may hold
_BORDER_TYPES = 24
_COMPONENT_TYPES = 12
_LOGICAL_TYPES = 32


class SmtProver:
    """One use of z3, in a context of its own, since provers run on several threads."""

    def __init__(self, theory: Theory, progress: Progress) -> None:
        self._theory, self._schema, self._progress = theory, theory.schema, progress
        self._context = z3.Context()
        self._open: set[Goal] = set()

    def rule_out(self, goal: Goal) -> Core | None:
        """The constraints that rule one goal out, trying ever harder."""
        schema, owners = self._schema, containing_quantities(self._schema, goal)
        component = around(schema, owners, _COMPONENT_TYPES, tight=True)
        wider = component + around(schema, owners, _LOGICAL_TYPES, tight=False)
        attempts = [
            self._by_counting(around(schema, owners, _COUNTED_TYPES, tight=False), [goal]),
            self._by_logic(component, [goal], _SHALLOW),
            self._by_logic(component, [goal], _DEEP),
            self._by_logic(wider, [goal], _DEEP),
        ]
        return next((core for attempt in attempts for _, core in attempt if core is not None), None)

    def rule_out_all(self, goals: Sequence[Goal]) -> Verdicts:
        """Many goals that the quick rules leave open: all by counting, and by logic those that
        such a constraint as a ring bears on."""
        schema = self._schema
        self._open.update(goals)
        waiting: dict[str, list[Goal]] = {}
        for goal in goals:
            waiting.setdefault(containing_quantities(schema, goal)[0], []).append(goal)
        yield from self._all_by_counting(waiting)
        for start in types_needing_logic(schema):
            if start in waiting:
                part = around(schema, [start], _COMPONENT_TYPES, tight=True)
                asked = [goal for owner in part for goal in waiting.pop(owner, ())]
                yield from self._by_logic(part + self._owners(asked), asked, _SHALLOW)

    def _all_by_counting(self, goals: Mapping[str, list[Goal]]) -> Verdicts:
        """A very large schema is cut into parts that overlap only at their borders."""
        taken: set[str] = set()
        for start in goals:
            if start not in taken:
                part = around(self._schema, [start], _COUNTED_TYPES, tight=False, avoiding=taken)
                taken.update(part)
                asked = [goal for owner in part for goal in goals.get(owner, ())]
                if len(taken) >= _COUNTED_TYPES:
                    part = around(self._schema, part, len(part) + _BORDER_TYPES, tight=False)
                yield from self._by_counting(part + self._owners(asked), asked)

    def _owners(self, goals: Sequence[Goal]) -> list[str]:
        return [owner for goal in goals for owner in containing_quantities(self._schema, goal)]

    def _by_counting(self, owners: list[str], goals: Sequence[Goal]) -> Verdicts:
        counting = Counting(self._theory.part(owners), self._theory.bounds)
        switches = {}
        for goal in goals:
            self._progress("Counting…")
            switches[counting.goal(demands_of(self._schema, goal))] = goal
        yield from self._verdicts(counting.script, switches, _COUNTING)

    def _by_logic(self, owners: list[str], goals: Sequence[Goal], budget: SmtBudget) -> Verdicts:
        logic = Logic(self._theory, logical_part(self._schema, owners), self._refuted)
        yield from self._verdicts(logic.script, {logic.goal(goal): goal for goal in goals}, budget)

    def _refuted(self, case: Case) -> Core | None:
        found = None if case in self._open else refute(self._theory, demands_of(self._schema, case))
        return found.constraints if found else None

    def _verdicts(self, script: Script, goals: Mapping[str, Goal], budget: SmtBudget) -> Verdicts:
        session = Session(self._context, script, budget, self._progress)
        yield from ((goals[switch], core) for switch, core in session.unreachable(list(goals)))
