"""From a grid to its examples: GenPop, the checker, and the solver where they disagree."""

from collections import OrderedDict
from threading import Lock

from ormcore.document import GridSpec
from ormcore.examples.checker import missing_cases, violations
from ormcore.examples.genpop.gen_pop import Task, gen_pop
from ormcore.examples.outcome import Examples, NotShown
from ormcore.examples.plan import Plan, plan_for
from ormcore.examples.reasons import Obstacle, impossible, obstructed
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress, silent
from ormcore.schema.cases import Case, significant_cases
from ormcore.schema.elements import Sample
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.schema.view import Unenforced, enforceable
from ormcore.sizing.negotiation import greatest_demand, negotiate
from ormcore.sizing.proofs import Prover

ROOMS = (2, 5)  # spare instances per type, in the solver's first try and its second
REMEMBERED = 32

_remembered: OrderedDict[tuple[Plan, Sample], Examples] = OrderedDict()
_lock = Lock()


def examples_for(schema: Schema, spec: GridSpec, progress: Progress = silent) -> Examples:
    """The population of a grid. It has passed the checker, whichever way it was made."""
    examples = _recalled_or_made(schema, spec, progress)
    assert examples is not None
    return examples


def quick_examples_for(schema: Schema, spec: GridSpec) -> Examples | None:
    """What `examples_for` gives, or None where that would have to call the solver."""
    return _recalled_or_made(schema, spec, None)


def _recalled_or_made(schema: Schema, spec: GridSpec, solving: Progress | None) -> Examples | None:
    """Exploding, dragging and undoing come back to a plan that has been filled before."""
    key = plan_for(schema, spec), schema.sample
    with _lock:
        examples = _remembered.pop(key, None)
    if examples is None:
        attempt = _Attempt(schema, key[0])
        examples = attempt.without_solver() or (solving and attempt.with_solver(solving))
    if examples is not None:
        with _lock:
            _remembered[key] = examples
            if len(_remembered) > REMEMBERED:
                _remembered.popitem(last=False)
    return examples


class _Attempt:
    def __init__(self, schema: Schema, plan: Plan) -> None:
        self.view, self.unenforced = enforceable(plan.view)
        sizes = negotiate(self.view, plan.root, plan.size)
        self.task = Task(plan, self.view, Supplies(schema, self.view), sizes)
        self.cases = significant_cases(self.view)
        self.prover = Prover(self.view)
        self.ruled_out: dict[Case, NotShown] = {}
        self._tried: set[tuple[Case, bool]] = set()
        self._generate()

    def without_solver(self) -> Examples | None:
        if self._rule_out(self.missing if self.sound else self.cases, solve=False):
            self._generate_again()
        return self._examples(self.draft, {}) if self.sound and not self.missing else None

    def with_solver(self, progress: Progress) -> Examples:
        progress("Explaining the missing cases")
        if self.sound and self._rule_out(self.missing, solve=True, progress=progress):
            self._generate_again()
        if self.sound and not self.missing:
            return self._examples(self.draft, {})
        best = self.draft if self.sound else self._nothing()
        outcome = self._examples(best, {})
        for room in ROOMS:
            solved = self._solve(room + greatest_demand(self.view), progress)
            if solved and _shortfall(solved) <= _shortfall(outcome):
                outcome = solved
            if solved is None or all(
                e.verdict in ("impossible", "size") for e in outcome.not_shown
            ):
                break
        return outcome

    def _open_cases(self) -> list[Case]:
        return [case for case in self.cases if case not in self.ruled_out]

    def _generate(self) -> None:
        self.draft = gen_pop(self.task, self._open_cases(), list(self.ruled_out))
        self.sound = not violations(self.view, self.draft)
        self.missing = missing_cases(self.view, self.draft, self._open_cases())

    def _generate_again(self) -> None:
        """Knowing what cannot be, GenPop no longer spends instances on it."""
        self.missing = [case for case in self.missing if case not in self.ruled_out]
        if not self.sound or self.missing:
            self._generate()

    def _rule_out(self, cases: list[Case], solve: bool, progress: Progress = silent) -> bool:
        """Tries to prove cases impossible, and says whether it proved any."""
        known = len(self.ruled_out)
        for case in cases:
            if (case, solve) not in self._tried:
                self._tried.add((case, solve))
                progress("Explaining the missing cases")
                if proof := self.prover.rule_out(case, solve):
                    self.ruled_out[case] = impossible(case, proof)
        return len(self.ruled_out) > known

    def _solve(self, room: int, progress: Progress) -> Examples | None:
        from ormcore.examples.solver.completion import Completer
        from ormcore.examples.solver.formula import TooLarge

        likely = [case for case in self._open_cases() if case not in self.missing]
        doubtful = [case for case in self._open_cases() if case in self.missing]
        try:
            completer = Completer(self.task, self.draft, room, progress)
            missed = completer.show(likely, doubtful)
        except TooLarge:
            return None
        obstacles: dict[Case, Obstacle] = {}
        for case in missed:
            if completer.fits_with_more_roots(case):
                obstacles[case] = "size"
            elif completer.occurs_alone(case):
                obstacles[case] = "conflict"
            else:
                self._rule_out([case], True, progress)
        population = completer.nearest()
        reasons = {c: obstructed(self.task, population, c, why) for c, why in obstacles.items()}
        return self._examples(population, reasons)

    def _nothing(self) -> Population:
        view = self.view
        nested = (fact for fact in view.facts if fact in view.objectifier)
        return Population(
            dict.fromkeys(view.types, ()), dict.fromkeys(view.facts, ()), dict.fromkeys(nested, ())
        )

    def _examples(self, population: Population, reasons: dict[Case, NotShown]) -> Examples:
        unmet: list[Unenforced] = []
        missing = list(self.ruled_out) + self.missing
        if population is not self.draft:
            broken = dict.fromkeys(each.constraint for each in violations(self.view, population))
            empty = self._nothing()
            unavoidable = {each.constraint for each in violations(self.view, empty)}
            if not unavoidable >= broken.keys():
                return self._examples(empty, {})
            unmet = [
                Unenforced(each, "No population was found that reaches it.") for each in broken
            ]
            missing = missing_cases(self.view, population, self.cases)
        not_shown = tuple(
            self.ruled_out.get(case)
            or reasons.get(case)
            or obstructed(self.task, population, case, "gave_up")
            for case in self.cases
            if case in missing
        )
        dropped = {each.constraint for each in unmet}
        enforced = self.view
        if dropped:
            enforced = enforced.but(
                constraints=tuple(c for c in enforced.constraints if c.id not in dropped)
            )
        unenforced = (*self.unenforced, *unmet)
        return Examples(
            self.task.plan.view, enforced, population, tuple(self.cases), not_shown, unenforced
        )


def _shortfall(examples: Examples) -> tuple[int, int]:
    return len(examples.unenforced), len(examples.not_shown)
