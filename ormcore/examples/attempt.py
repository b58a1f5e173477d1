"""One go at a grid's examples: GenPop, then the checker, then the solver where they disagree."""

from ormcore.checker import missing_cases
from ormcore.examples.drafting import MOST_PROOFS, Drafting, broken_by
from ormcore.examples.genpop.gen_pop import Task
from ormcore.examples.outcome import Examples, NotShown
from ormcore.examples.plan import Plan
from ormcore.examples.pruning import pruned
from ormcore.examples.reasons import Obstacle, obstructed
from ormcore.examples.sat.stages import Stage, shortfall, stages
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.schema.cases import Case
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, empty_population
from ormcore.schema.view import Unenforced, enforceable
from ormcore.sizing.negotiation import negotiate


class Attempt:
    def __init__(self, schema: Schema, plan: Plan, progress: Progress) -> None:
        self._view, self._unenforced = enforceable(plan.view)
        sizes = negotiate(self._view, plan.root, plan.size)
        task = Task(plan, self._view, Supplies(schema, self._view), sizes)
        self._drafting = Drafting(task, progress)
        self._drafting.improve()

    def without_solver(self) -> Examples | None:
        draft = self._drafting.best
        return None if draft.faults else self._examples(draft.population, {})

    def with_solver(self, progress: Progress) -> Examples:
        drafting = self._drafting
        drafting.progress = progress
        drafting.improve_with_solver()
        if not drafting.best.broken and len(drafting.best.missing) <= MOST_PROOFS // 2:
            drafting.rule_out(drafting.best.missing, solve=True)
        draft = drafting.best
        best = None if draft.broken else self._examples(draft.population, {})
        for stage in stages(drafting.task, draft):
            if best and not stage.may_improve(best):
                continue
            solved = self._solve(stage)
            if solved and (best is None or shortfall(solved) < shortfall(best)):
                best = solved
        best = best or self._examples(pruned(self._view, draft.population), {})
        drafting.rule_out([e.case for e in best.not_shown if e.verdict == "gave_up"], solve=True)
        return self._examples(best.population, {each.case: each for each in best.not_shown})

    def _solve(self, stage: Stage) -> Examples | None:
        from ormcore.examples.sat.completion import Completer
        from ormcore.examples.sat.formula import TooHard

        drafting, task = self._drafting, self._drafting.task
        try:
            completer = Completer(task, stage.start, stage.scope, drafting.progress)
            missed = completer.show(drafting.open_cases(), drafting.best.missing)
        except TooHard:
            return None
        obstacles: dict[Case, Obstacle] = {}
        for case in missed:
            if completer.fits_with_more_roots(case):
                obstacles[case] = "size"
            elif completer.occurs_alone(case):
                obstacles[case] = "conflict"
        if len(missed) <= MOST_PROOFS:
            drafting.rule_out([case for case in missed if case not in obstacles], solve=True)
        population = completer.nearest()
        # A least cardinality may be out of reach. Anything else that is broken voids the result.
        excusable = broken_by(self._view, empty_population(self._view))
        if any(each not in excusable for each in broken_by(self._view, population)):
            return None
        reasons = {case: obstructed(task, population, case, why) for case, why in obstacles.items()}
        return self._examples(population, reasons)

    def _examples(self, population: Population, reasons: dict[Case, NotShown]) -> Examples:
        view, drafting = self._view, self._drafting
        unmet, missing = drafting.best.broken, {*drafting.ruled_out, *drafting.best.missing}
        if population is not drafting.best.population:
            unmet = broken_by(view, population)
            missing = set(missing_cases(view, population, drafting.cases))
        if unmet:
            view = view.with_constraints(c for c in view.constraints if c.id not in unmet)
        not_shown = tuple(
            drafting.ruled_out.get(case)
            or reasons.get(case)
            or obstructed(drafting.task, population, case, "gave_up")
            for case in drafting.cases
            if case in missing
        )
        unreached = (Unenforced(each, "No population was found that reaches it.") for each in unmet)
        return Examples(
            drafting.task.plan.view,
            view,
            population,
            tuple(drafting.cases),
            not_shown,
            (*self._unenforced, *unreached),
        )
