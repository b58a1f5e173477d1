"""Asks a SAT solver for a model that grants as many wishes as it can, on a deterministic budget."""

from collections.abc import Sequence
from typing import NamedTuple

from pysat.solvers import Minisat22

from ormcore.examples.sat.formula import Formula, Term
from ormcore.progress import Progress

PROPAGATIONS_PER_CONFLICT = 1000


class SatBudget(NamedTuple):
    """How long the solver may search, in units that are the same on every machine."""

    conflicts: int  # for each question
    propagations: int  # for all questions together
    unanswered: int  # after that many questions run out, wishes that are not free are given up


THOROUGH, BRISK = SatBudget(600, 8_000_000, 12), SatBudget(200, 2_000_000, 30)
TIDYING = SatBudget(50, 1_000_000, 12)


class SatSearch:
    """An incremental search for a model that satisfies a growing list of terms, the wishes.

    A wish that is granted stays granted, so the earlier wishes rank above the later.
    """

    def __init__(self, formula: Formula, progress: Progress, budget: SatBudget = THOROUGH) -> None:
        self._formula, self._progress = formula, progress
        self._solver = Minisat22()  # Glucose looks at its budget only when it restarts
        self._unanswered = 0
        self._budget = budget
        self._most_propagations = budget.propagations
        self.ran_out = False  # whether any question has ended with the budget
        self._hopeless: set[Term] = set()  # refused for their own sake, not for another wish's
        self._model: list[Term] = []
        self._start: list[Term] = []
        self.granted: list[Term] = []
        self.step = "Completing the examples"

    def holds(self, term: Term) -> bool:
        """The value of a term in the last model that granted all that is granted."""
        return self._model[abs(term) - 1] == term if abs(term) <= len(self._model) else term < 0

    def ask(self, wishes: Sequence[Term]) -> bool | None:
        """Whether some model grants these wishes; None if the budget ran out."""
        self._progress(self.step)
        if clauses := self._formula.flush():
            self._solver.append_formula(clauses)
            self._start = self._model or self._formula.guess(likely=True)
            self._solver.set_phases(self._start)
        answer = self._solve(wishes)
        if answer is None and self._budget is THOROUGH:
            # The rows at hand may lie far from any model, and no rows at all never do.
            self._solver.set_phases(self._formula.guess(likely=False))
            answer = self._solve(wishes)
        if answer is None:
            self._unanswered += 1
            self.ran_out = True
            self._solver.set_phases(self._model or self._start)
        return answer

    def _solve(self, wishes: Sequence[Term]) -> bool | None:
        if self._solver.accum_stats()["propagations"] > self._most_propagations:
            return None
        self._solver.conf_budget(self._budget.conflicts)
        # Even a model that is found without a conflict takes a propagation for each variable.
        leeway = self._budget.conflicts * PROPAGATIONS_PER_CONFLICT
        self._solver.prop_budget(leeway + 3 * len(self._start))
        # Expecting an interrupt makes the solver release the GIL and leave Ctrl+C to Python.
        answer: bool | None = self._solver.solve_limited(wishes, expect_interrupt=True)
        return answer

    def grant(self, wishes: Sequence[Term]) -> bool:
        """Grants all of these wishes, or none."""
        if not self.ask([*self.granted, *wishes]):
            return False
        self._accept(wishes)
        return True

    def grant_most(self, wishes: Sequence[Term]) -> list[Term]:
        """Grants wishes, the earlier before the later, and returns those that it could not."""
        self._unanswered = 0
        refused = self._grant_by_cores(list(dict.fromkeys(wishes)))
        return [wish for wish in refused if not self._retry(wish)]

    def approach(self, wishes: Sequence[Term]) -> None:
        """Makes what is granted final, then grants what it easily can of many small wishes."""
        for wish in self.granted:
            self._formula.require(wish)
        self.granted, self._budget, self.step = [], TIDYING, "Tidying the examples"
        self._most_propagations = self._solver.accum_stats()["propagations"] + TIDYING.propagations
        self.grant_most(wishes)

    def grant_each(self, wishes: Sequence[Term]) -> None:
        """Grants wishes one by one, where most of them are expected to fail."""
        self._unanswered = 0
        for wish in wishes:
            if self._unanswered < self._budget.unanswered:
                self.grant([wish])

    def _grant_by_cores(self, pending: list[Term]) -> list[Term]:
        """Drops the last wish of each conflict until the rest fits."""
        place = {wish: at for at, wish in enumerate(pending)}
        refused: list[Term] = []
        while pending and self._unanswered < self._budget.unanswered:
            answer = self.ask([*self.granted, *pending])
            if answer:
                self._accept(pending)
                pending = []
            elif answer is None and len(pending) > 1:
                half = len(pending) // 2
                refused += self._grant_by_cores(pending[:half])
                pending = pending[half:]
            else:
                blamed = self._solver.get_core() if answer is False else None
                core = set(pending).intersection(blamed or ())
                refused.append(max(core or pending, key=place.__getitem__))
                pending.remove(refused[-1])
                if len(core) < 2:
                    self._hopeless.add(refused[-1])
        return sorted(refused + pending, key=place.__getitem__)

    def _retry(self, wish: Term) -> bool:
        """The wish that it conflicted with may have been dropped since."""
        if self.holds(wish):
            self.granted.append(wish)
            return True
        worth_asking = wish not in self._hopeless and self._unanswered < self._budget.unanswered
        return worth_asking and self.grant([wish])

    def _accept(self, wishes: Sequence[Term]) -> None:
        self.granted += wishes
        self._model = self._solver.get_model()
