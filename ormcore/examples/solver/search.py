"""Asks z3 for a model that grants as many wishes as it can, within a deterministic budget."""

import re
from collections.abc import Sequence

import z3

from ormcore.examples.solver.formula import Formula
from ormcore.progress import Progress

CONFLICTS_PER_QUESTION = 4000
UNANSWERED_QUESTIONS = 12  # after that many, wishes that do not come free are given up
_TRUE_VARIABLE = re.compile(r"\(define-fun (v\d+) \(\) Bool\s+true\)")


class Search:
    """A wish is a variable or its negation. What is granted stays granted."""

    def __init__(self, formula: Formula, progress: Progress) -> None:
        self._formula, self._progress = formula, progress
        self._context = z3.Context()  # searches run on several threads
        self._solver = z3.SolverFor("QF_FD", ctx=self._context)
        self._solver.set("max_conflicts", CONFLICTS_PER_QUESTION)
        self._terms: dict[str, z3.BoolRef] = {}
        self._wish_of: dict[int, str] = {}
        self._unanswered = 0
        self._model: z3.ModelRef | None = None
        self._true: set[str] | None = None
        self.granted: list[str] = []
        self.step = "Completing the examples"

    @property
    def true(self) -> set[str]:
        """The true variables of the last model that granted all that is granted."""
        if self._true is None:
            text = self._model.sexpr() if self._model is not None else ""
            self._true = set(_TRUE_VARIABLE.findall(text))
        return self._true

    def ask(self, wishes: Sequence[str]) -> bool | None:
        """Whether some model grants these wishes; None if the budget ran out."""
        self._progress(self.step)
        if text := self._formula.flush():
            self._solver.from_string(text)
        terms = (z3.Ast * len(wishes))(*(self._term(wish).ast for wish in wishes))
        context, solver = self._context.ref(), self._solver.solver
        answer = z3.Z3_solver_check_assumptions(context, solver, len(wishes), terms)
        self._unanswered += answer == z3.Z3_L_UNDEF
        return None if answer == z3.Z3_L_UNDEF else bool(answer == z3.Z3_L_TRUE)

    def grant(self, wishes: Sequence[str]) -> bool:
        """Grants all of these wishes, or none."""
        if not self.ask([*self.granted, *wishes]):
            return False
        self._accept(wishes)
        return True

    def grant_most(self, wishes: Sequence[str]) -> list[str]:
        """Grants wishes, the earlier before the later, and returns those that it could not."""
        refused = self._grant_by_cores(list(wishes))
        return [wish for wish in refused if not self._second_chance(wish)]

    def _grant_by_cores(self, pending: list[str]) -> list[str]:
        """Drops the last wish of each conflict until the rest fits."""
        place = {wish: at for at, wish in enumerate(pending)}
        refused: list[str] = []
        while pending and self._unanswered < UNANSWERED_QUESTIONS:
            answer = self.ask([*self.granted, *pending])
            if answer:
                self._accept(pending)
                pending = []
            elif answer is None and len(pending) > 1:
                half = len(pending) // 2
                refused += self._grant_by_cores(pending[:half])
                pending = pending[half:]
            else:
                core = [] if answer is None else [w for w in self._core() if w in pending]
                refused.append(max(core or pending, key=place.__getitem__))
                pending.remove(refused[-1])
        return sorted(refused + pending, key=place.__getitem__)

    def _second_chance(self, wish: str) -> bool:
        """The wish that it conflicted with may have been dropped since."""
        if (wish[5:-1] not in self.true) if wish.startswith("(") else (wish in self.true):
            self.granted.append(wish)
            return True
        return self._unanswered < UNANSWERED_QUESTIONS and self.grant([wish])

    def renew_budget(self) -> None:
        self._unanswered = 0

    def _accept(self, wishes: Sequence[str]) -> None:
        self.granted += wishes
        self._model, self._true = self._solver.model(), None

    def _core(self) -> list[str]:
        return [self._wish_of[term.get_id()] for term in self._solver.unsat_core()]

    def _term(self, wish: str) -> z3.BoolRef:
        if wish not in self._terms:
            term = z3.Bool(wish.removeprefix("(not ").removesuffix(")"), self._context)
            self._terms[wish] = z3.Not(term) if wish.startswith("(") else term
            self._wish_of[self._terms[wish].get_id()] = wish
        return self._terms[wish]
