"""Decides which goals go to which encoding, and on how much of the schema."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import z3

from ormcore.progress import Progress
from ormcore.prover.rules.goals import Goal, containing_quantities, demands_of
from ormcore.prover.rules.refutation import refute
from ormcore.prover.rules.theory import Theory
from ormcore.prover.smt.counting import Counting
from ormcore.prover.smt.logic import Logic
from ormcore.prover.smt.parts import around, logical_part, partition, types_needing_logic
from ormcore.prover.smt.script import Script, ScriptTooLarge
from ormcore.prover.smt.session import Core, Session, SmtBudget
from ormcore.schema.cases import Case
from ormcore.sizing.sizes import calc_sizes

Verdicts = Iterator[tuple[Goal, Core | None]]
"""Goals that are ruled out, each with its core, and those on which the budget ran out."""

Encoder = Callable[[Sequence[Goal]], tuple[Script, dict[str, Goal]]]
"""Writes the script for some goals, and gives the switch of each."""

_COUNTING = SmtBudget(5_000_000, failures=2)
_SHALLOW = SmtBudget(100_000)
_DEEP = SmtBudget(100_000, depth=24)
_COUNTED_TYPES = 400  # how many object types and fact types each kind of part may hold
_BORDER_TYPES = 24
_COMPONENT_TYPES = 12
_LOGICAL_TYPES = 32
_EXACT_GOALS = 16  # in one script, since each can take as much room as the schema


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
        for part in partition(self._schema, goals, _COUNTED_TYPES):
            asked = [goal for owner in part for goal in goals.get(owner, ())]
            bordered = around(self._schema, part, len(part) + _BORDER_TYPES, tight=False)
            yield from self._by_counting(bordered + self._owners(asked), asked)

    def _owners(self, goals: Sequence[Goal]) -> list[str]:
        return [owner for goal in goals for owner in containing_quantities(self._schema, goal)]

    def _by_counting(self, owners: list[str], goals: Sequence[Goal]) -> Verdicts:
        """Most goals are met with one witness for each instance. The rest get a free choice."""
        part, bounds = self._theory.part(owners), self._theory.bounds

        def encode(exact: bool, asked: Sequence[Goal]) -> tuple[Script, dict[str, Goal]]:
            counting = Counting(part, bounds, exact)
            switches = {counting.goal(demands_of(self._schema, goal)): goal for goal in asked}
            return counting.script, switches

        if len(goals) > _EXACT_GOALS:
            first = self._verdicts(partial(encode, False), goals, _COUNTING)
            goals = [goal for goal, _ in first]
        while goals:
            batch, goals = goals[:_EXACT_GOALS], goals[_EXACT_GOALS:]
            verdicts = dict(self._verdicts(partial(encode, True), batch, _COUNTING))
            yield from verdicts.items()
            if list(verdicts.values()).count(None) == _EXACT_GOALS:  # so would the rest be
                yield from ((goal, None) for goal in goals)
                return
            proved = (goal for goal, core in verdicts.items() if core is not None)
            empty = {goal: 0 for goal in proved if isinstance(goal, str)}
            if empty and goals:  # what is empty along with them needs no proof of its own
                sizes = calc_sizes(self._schema, empty)
                goals = [goal for goal in goals if sizes[self._owners([goal])[0]] != 0]

    def _by_logic(self, owners: list[str], goals: Sequence[Goal], budget: SmtBudget) -> Verdicts:
        def encode(asked: Sequence[Goal]) -> tuple[Script, dict[str, Goal]]:
            logic = Logic(self._theory, logical_part(self._schema, owners), self._refuted)
            return logic.script, {logic.goal(goal): goal for goal in asked}

        return self._verdicts(encode, goals, budget)

    def _refuted(self, case: Case) -> Core | None:
        found = None if case in self._open else refute(self._theory, demands_of(self._schema, case))
        return found.constraints if found else None

    def _verdicts(self, encode: Encoder, goals: Sequence[Goal], budget: SmtBudget) -> Verdicts:
        """Where the script outgrows its limit or memory ends, the goals left are undecided."""
        self._progress("Solving…")
        left = dict.fromkeys(goals)
        try:
            script, asked = encode(goals)
            session = Session(self._context, script, budget, self._progress)
            for switch, core in session.unreachable(list(asked)):
                del left[asked[switch]]
                yield asked[switch], core
        except (ScriptTooLarge, MemoryError, z3.Z3Exception) as error:
            if isinstance(error, z3.Z3Exception) and "memory" not in str(error):
                raise
            yield from ((goal, None) for goal in left)
