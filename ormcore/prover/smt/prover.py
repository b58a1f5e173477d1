"""Sends each goal to z3: as arithmetic on sizes or as logic, and on as small a part as will do."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from ormcore.progress import Progress
from ormcore.prover.rules.goals import Goal, containing_quantities, demands_of
from ormcore.prover.rules.refutation import refute
from ormcore.prover.rules.size_search import SizeSearch
from ormcore.prover.rules.theory import Theory
from ormcore.prover.smt.counting import Counting
from ormcore.prover.smt.logic import Logic
from ormcore.prover.smt.parts import around, logical_part, partition, types_needing_logic
from ormcore.prover.smt.script import Core, Script, ScriptTooLarge, SmtBudget
from ormcore.schema.cases import Case
from ormcore.schema.model import grouped_by_key
from ormcore.sizing.sizes import calc_sizes

if TYPE_CHECKING:
    import z3

Verdicts = Iterator[tuple[Goal, Core | None]]
"""Goals that are ruled out, each with its core, and those on which the budget ran out."""

Encoding = Callable[[], tuple[Script, dict[str, Goal]]]
"""Writes a script, and gives the switch of each goal in it."""

_COUNTING = SmtBudget(5_000_000, failures=2)
_SHALLOW = SmtBudget(100_000)
_DEEP = SmtBudget(100_000, depth=24)
_COUNTED_TYPES = 400  # how many object types and fact types each kind of part may hold
_BORDER_TYPES = 24
_COMPONENT_TYPES = 12
_LOGICAL_TYPES = 32
_COUNTED_GOALS = 24  # in one script


class SmtProver:
    """One use of z3, which is loaded only if a goal needs it.

    It has a context of its own, since provers run on several threads.
    """

    def __init__(self, theory: Theory, progress: Progress) -> None:
        self._theory, self._schema, self._progress = theory, theory.schema, progress
        self._context: z3.Context | None = None
        self._open: set[Goal] = set()

    def rule_out(self, goal: Goal) -> Core | None:
        """The constraints that rule one goal out, trying ever harder."""
        schema, owners = self._schema, containing_quantities(self._schema, goal)
        component = around(schema, owners, _COMPONENT_TYPES, tight=True)
        wider = component + around(schema, owners, _LOGICAL_TYPES, tight=False)
        counted = around(schema, owners, _COUNTED_TYPES, tight=False)
        attempts = [
            self._by_counting(counted, self._without_sizes([goal])),
            self._by_logic(component, [goal], _SHALLOW),
            self._by_logic(component, [goal], _DEEP),
            self._by_logic(wider, [goal], _DEEP),
        ]
        return next((core for attempt in attempts for _, core in attempt if core is not None), None)

    def rule_out_all(self, goals: Sequence[Goal]) -> Verdicts:
        """Tries many goals: all by counting, and by logic those near such a thing as a ring."""
        schema = self._schema
        self._open.update(goals)
        waiting = self._by_owner(self._without_sizes(goals))
        for part in partition(schema, waiting, _COUNTED_TYPES):
            asked = [goal for owner in part for goal in waiting.get(owner, ())]
            bordered = around(schema, part, len(part) + _BORDER_TYPES, tight=False)
            yield from self._by_counting(bordered + self._owners(asked), asked)
        waiting = self._by_owner(goals)
        for start in types_needing_logic(schema):
            if start in waiting:
                part = around(schema, [start], _COMPONENT_TYPES, tight=True)
                asked = [goal for owner in part for goal in waiting.pop(owner, ())]
                yield from self._by_logic(part + self._owners(asked), asked, _SHALLOW)

    def _without_sizes(self, goals: Sequence[Goal]) -> list[Goal]:
        """The goals for which a quick search finds no sizes. Counting rules out no other."""
        search, left = SizeSearch(self._theory), []
        for goal in goals:
            self._progress("Counting…")
            left += [] if search.can_meet(demands_of(self._schema, goal)) else [goal]
        return left

    def _owners(self, goals: Sequence[Goal]) -> list[str]:
        return [owner for goal in goals for owner in containing_quantities(self._schema, goal)]

    def _by_owner(self, goals: Sequence[Goal]) -> dict[str, list[Goal]]:
        return grouped_by_key((self._owners([goal])[0], goal) for goal in goals)

    def _by_counting(self, owners: list[str], goals: Sequence[Goal]) -> Verdicts:
        """Asks in batches, since one goal can take as much room in a script as the schema does."""
        asked: dict[str, Goal] = {}

        def encode() -> tuple[Script, dict[str, Goal]]:
            counting = Counting(self._theory.part(owners), self._theory.bounds)
            for goal in goals[:_COUNTED_GOALS]:
                if not (asked and counting.script.is_full):
                    asked[counting.goal(demands_of(self._schema, goal))] = goal
            return counting.script, asked

        while goals:
            verdicts = dict(self._verdicts(encode, goals, _COUNTING))
            yield from verdicts.items()
            goals = [goal for goal in goals[len(asked) :] if goal not in verdicts]
            if list(verdicts.values()).count(None) >= len(asked):  # the rest would fare no better
                yield from ((goal, None) for goal in goals)
                return
            asked.clear()
            proved = (goal for goal, core in verdicts.items() if core is not None)
            if goals and (empty := {goal: 0 for goal in proved if isinstance(goal, str)}):
                sizes = calc_sizes(self._schema, empty)  # what these empty needs no proof
                goals = [goal for goal in goals if sizes[self._owners([goal])[0]] != 0]

    def _by_logic(self, owners: list[str], goals: Sequence[Goal], budget: SmtBudget) -> Verdicts:
        def encode() -> tuple[Script, dict[str, Goal]]:
            logic = Logic(self._theory, logical_part(self._schema, owners), self._refuted)
            return logic.script, {logic.goal(goal): goal for goal in goals}

        return self._verdicts(encode, goals, budget)

    def _refuted(self, case: Case) -> Core | None:
        found = None if case in self._open else refute(self._theory, demands_of(self._schema, case))
        return found.constraints if found else None

    def _verdicts(self, encode: Encoding, goals: Sequence[Goal], budget: SmtBudget) -> Verdicts:
        """Where the script outgrows its limit or memory ends, the goals left are undecided."""
        import z3

        from ormcore.prover.smt.session import Session

        self._progress("Solving…")
        left = dict.fromkeys(goals)
        try:
            script, asked = encode()
            self._context = self._context or z3.Context()
            session = Session(self._context, script, budget, self._progress)
            for switch, core in session.unreachable(list(asked)):
                del left[asked[switch]]
                yield asked[switch], core
        except (ScriptTooLarge, MemoryError, z3.Z3Exception) as error:
            if isinstance(error, z3.Z3Exception) and "memory" not in str(error):
                raise
            yield from ((goal, None) for goal in left)
