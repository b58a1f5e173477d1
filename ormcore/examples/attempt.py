"""One go at a grid's examples: GenPop, then the checker, then proofs and the solver as needed."""

from collections.abc import Iterable

from ormcore.examples.checker import missing_cases, violations
from ormcore.examples.genpop.gen_pop import Task, gen_pop
from ormcore.examples.outcome import Examples, NotShown
from ormcore.examples.plan import Plan
from ormcore.examples.pruning import pruned
from ormcore.examples.reasons import Obstacle, impossible, obstructed
from ormcore.examples.solver.stages import Stage, shortfall, stages
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress, silent
from ormcore.schema.cases import Case, significant_cases
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, empty_population
from ormcore.schema.view import Unenforced, enforceable
from ormcore.sizing.negotiation import negotiate
from ormcore.sizing.proofs import Prover

MOST_PROOFS = 16  # each may take a tenth of a second


class Attempt:
    def __init__(self, schema: Schema, plan: Plan) -> None:
        self._view, self._unenforced = enforceable(plan.view)
        sizes = negotiate(self._view, plan.root, plan.size)
        self._task = Task(plan, self._view, Supplies(schema, self._view), sizes)
        self._cases = significant_cases(self._view)
        self._prover = Prover(self._view)
        self._ruled_out: dict[Case, NotShown] = {}
        self._asked: set[tuple[Case, bool]] = set()
        self._draft, self._broken, self._missing = self._generate(sparing=False)

    def without_solver(self) -> Examples | None:
        if self._rule_out(self._cases if self._broken else self._missing, solve=False):
            self._missing = self._open(self._missing)
            self._try_again(sparing=False)  # it no longer spends instances on what cannot be
        self._try_again(sparing=True)
        return None if self._broken or self._missing else self._examples(self._draft, {})

    def with_solver(self, progress: Progress) -> Examples:
        best = None if self._broken else self._examples(self._draft, {})
        for stage in stages(self._task, self._draft, self._broken, self._missing):
            if best and not stage.may_improve(best):
                continue
            solved = self._solve(stage, progress)
            if solved and (best is None or shortfall(solved) < shortfall(best)):
                best = solved
        best = best or self._examples(pruned(self._view, self._draft), {})
        unexplained = [each.case for each in best.not_shown if each.verdict == "gave_up"]
        self._rule_out(unexplained[:MOST_PROOFS], True, progress)
        return self._examples(best.population, {each.case: each for each in best.not_shown})

    def _open(self, cases: Iterable[Case]) -> list[Case]:
        return [case for case in cases if case not in self._ruled_out]

    def _generate(self, sparing: bool) -> tuple[Population, list[str], list[Case]]:
        """A draft, the constraints that it breaks, and the cases that it lacks."""
        cases = self._open(self._cases)
        draft = gen_pop(self._task, cases, list(self._ruled_out), sparing)
        return draft, self._broken_by(draft), missing_cases(self._view, draft, cases)

    def _try_again(self, sparing: bool) -> None:
        if faults := len(self._broken) + len(self._missing):
            draft, broken, missing = self._generate(sparing)
            if len(broken) + len(missing) < faults:
                self._draft, self._broken, self._missing = draft, broken, missing

    def _broken_by(self, population: Population) -> list[str]:
        return list(dict.fromkeys(each.constraint for each in violations(self._view, population)))

    def _rule_out(self, cases: list[Case], solve: bool, progress: Progress = silent) -> bool:
        """Tries to prove cases impossible, and says whether it proved any."""
        known = len(self._ruled_out)
        for at, case in enumerate(cases, 1):
            if (case, solve) not in self._asked:
                self._asked.add((case, solve))
                progress(f"Explaining missing case {at} of {len(cases)}")
                if proof := self._prover.rule_out(case, solve):
                    self._ruled_out[case] = impossible(case, proof)
        return len(self._ruled_out) > known

    def _solve(self, stage: Stage, progress: Progress) -> Examples | None:
        from ormcore.examples.solver.completion import Completer
        from ormcore.examples.solver.formula import TooHard

        try:
            completer = Completer(self._task, stage.start, stage.scope, progress)
            missed = completer.show(self._open(self._cases), self._missing)
        except TooHard:
            return None
        obstacles: dict[Case, Obstacle] = {}
        for case in missed:
            if completer.fits_with_more_roots(case):
                obstacles[case] = "size"
            elif completer.occurs_alone(case):
                obstacles[case] = "conflict"
            elif len(missed) <= MOST_PROOFS:
                self._rule_out([case], True, progress)
        population = completer.nearest()
        # A least cardinality may be out of reach. Anything else that is broken voids the result.
        if not set(self._broken_by(population)) <= set(
            self._broken_by(empty_population(self._view))
        ):
            return None
        reasons = {c: obstructed(self._task, population, c, why) for c, why in obstacles.items()}
        return self._examples(population, reasons)

    def _examples(self, population: Population, reasons: dict[Case, NotShown]) -> Examples:
        view, unmet, missing = self._view, self._broken, {*self._ruled_out, *self._missing}
        if population is not self._draft:
            unmet = self._broken_by(population)
            missing = set(missing_cases(view, population, self._cases))
        if unmet:
            view = view.but(constraints=tuple(c for c in view.constraints if c.id not in unmet))
        not_shown = tuple(
            self._ruled_out.get(case)
            or reasons.get(case)
            or obstructed(self._task, population, case, "gave_up")
            for case in self._cases
            if case in missing
        )
        unreached = (Unenforced(each, "No population was found that reaches it.") for each in unmet)
        unenforced = (*self._unenforced, *unreached)
        return Examples(
            self._task.plan.view, view, population, tuple(self._cases), not_shown, unenforced
        )
