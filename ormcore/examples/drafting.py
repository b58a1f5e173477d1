"""GenPop's best draft of a grid, improved as proofs tell it what not to try."""

from dataclasses import dataclass, replace

from ormcore.checker import missing_cases, violations
from ormcore.examples.genpop.gen_pop import Task, gen_pop
from ormcore.examples.lemmas import Lemmas
from ormcore.examples.outcome import NotShown
from ormcore.examples.reasons import crowded_out, impossible
from ormcore.examples.sat.scope import SMALL_VIEW
from ormcore.progress import Progress
from ormcore.schema.cases import Case, significant_cases
from ormcore.schema.constraints import Ring
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.sizing.negotiation import without_types

MOST_PROOFS = 16  # at a time; each may take z3 a tenth of a second


@dataclass(frozen=True)
class Judged:
    population: Population
    broken: list[str]  # the ids of constraints
    missing: list[Case]  # of those that may be possible
    runaway: list[str]  # the types of which a cycle of constraints asked for ever more

    @property
    def faults(self) -> int:
        return len(self.broken) + len(self.missing)


def broken_by(view: Schema, population: Population) -> list[str]:
    return list(dict.fromkeys(each.constraint for each in violations(view, population)))


class Drafting:
    def __init__(self, task: Task, progress: Progress) -> None:
        self.task, self.view = task, task.enforced
        self.progress = progress  # whoever goes on with the draft may replace it
        self.cases = significant_cases(self.view)
        self.ruled_out: dict[Case, NotShown] = {}
        self._lemmas = Lemmas(self.view, lambda step: self.progress(step))
        self._asked: set[tuple[Case, bool]] = set()
        self.best = self._draft(sparing=False)

    def open_cases(self) -> list[Case]:
        return [case for case in self.cases if case not in self.ruled_out]

    def improve(self) -> None:
        """Uses the quick proofs, and a sparing run, on whatever is wrong with the first draft."""
        learnt = self._learn() if self.best.broken else self.rule_out(self.best.missing, False)
        if learnt:
            self._try_again(sparing=False)
        self._try_again(sparing=True)
        if not self.best.broken:
            self._give_way_to_facts()

    def _give_way_to_facts(self) -> None:
        """Where any fact uses up a whole domain, a search for the nil only burns its budget."""
        rows = self.best.population.facts
        for case in self.best.missing:
            crowded = case.kind == "absent" and len(rows[case.fact]) > 1
            if crowded and (proof := self._lemmas.rule_out_beside_facts(case)):
                self.ruled_out[case] = crowded_out(self.view, case, proof)
        self._forget_ruled_out()

    def improve_with_solver(self) -> None:
        """What can have no instance misleads GenPop, and on a large view defeats the solver."""
        view = self.view
        if not self.best.runaway and not (self.best.broken and len(view.facts) > 2 * SMALL_VIEW):
            return
        rings = (each for each in view.constraints if isinstance(each, Ring))
        suspects = self.best.runaway + [view.player[role] for each in rings for role in each.roles]
        if [each for each in list(dict.fromkeys(suspects))[:MOST_PROOFS] if self._is_barren(each)]:
            self._asked.clear()
            self._learn()
            self.best = self._draft(sparing=False)
            self._try_again(sparing=True)

    def rule_out(self, cases: list[Case], solve: bool) -> bool:
        """Tries to prove cases impossible, and says whether it proved any."""
        known = len(self.ruled_out)
        fresh = [c for c in cases if c not in self.ruled_out and (c, solve) not in self._asked]
        for at, case in enumerate(fresh[:MOST_PROOFS] if solve else fresh, 1):
            self._asked.add((case, solve))
            count = f": {at} of {min(len(fresh), MOST_PROOFS)}" if solve else ""
            self.progress(f"Explaining the missing cases{count}")
            if proof := self._lemmas.rule_out(case, solve):
                self.ruled_out[case] = impossible(case, *proof)
        self._forget_ruled_out()
        return len(self.ruled_out) > known

    def _forget_ruled_out(self) -> None:
        missing = [case for case in self.best.missing if case not in self.ruled_out]
        self.best = replace(self.best, missing=missing)

    def _is_barren(self, type_id: str) -> bool:
        self.progress(f"Checking that {self.view.name_of(type_id)} can have instances")
        return self.task.sizes.ceilings[type_id] != 0 and self._lemmas.prove_empty(type_id)

    def _learn(self) -> bool:
        """Keeps GenPop away from all that the quick rules rule out, and says if there was any."""
        if empty := self._lemmas.evidently_empty():
            self.task = replace(self.task, sizes=without_types(self.view, self.task.sizes, empty))
        return self.rule_out(self.cases, solve=False) or bool(empty)

    def _draft(self, sparing: bool) -> Judged:
        cases = self.open_cases()
        population, runaway = gen_pop(
            self.task, cases, list(self.ruled_out), sparing, self.progress
        )
        missing = missing_cases(self.view, population, cases)
        return Judged(population, broken_by(self.view, population), missing, runaway)

    def _try_again(self, sparing: bool) -> None:
        if self.best.faults:
            self.best = min(self.best, self._draft(sparing), key=lambda each: each.faults)
