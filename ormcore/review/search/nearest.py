"""A best-first search through small changes, each judged by the checker."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import partial

from ormcore.checker import Violation, violations
from ormcore.checker.cases import Witness
from ormcore.examples.supplies import Supplies
from ormcore.review.occurrences import coincidences, simplest_occurrence
from ormcore.review.questions import Question
from ormcore.review.search.draft import Draft
from ormcore.review.search.repairs import repairs
from ormcore.review.search.seeds import seeds
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

_STEPS = 40
_GOOD_ENOUGH = 3  # changes; a sound seed this small ends the search


@dataclass(frozen=True, eq=False)
class Attempt:
    """A population that shows a situation."""

    population: Population
    witness: Witness
    faults: tuple[Violation, ...]  # of the constraints that it was not meant to break
    broken: tuple[str, ...]  # all the constraints that it breaks
    breaches: int
    coincidences: int
    changes: int

    @property
    def flawless(self) -> bool:
        return not self.faults and not self.coincidences


class Search:
    def __init__(
        self, view: Schema, supplies: Supplies, question: Question, excused: Collection[str]
    ) -> None:
        """`excused` are the constraints that the situation cannot but break."""
        self._view, self._question, self._excused = view, question, excused
        self._draft = partial(Draft, view, supplies)
        self._seen: set[tuple[object, ...]] = set()

    def judged(self, population: Population, changes: int = 0) -> Attempt | None:
        """What the checker makes of a population; None if it does not show the situation."""
        witness = simplest_occurrence(self._view, population, self._question)
        if witness is None:
            return None
        found = violations(self._view, population)
        faults = tuple(each for each in found if each.constraint not in self._excused)
        broken = tuple(dict.fromkeys(each.constraint for each in found))
        stray = coincidences(self._question, witness)
        return Attempt(population, witness, faults, broken, len(found), stray, changes)

    def near(self, start: Population) -> Attempt | None:
        """The attempt that breaks least, and among those changes least."""
        frontier = self._tried(seeds(self._question, partial(self._draft, start)), 0, _GOOD_ENOUGH)
        best = min(frontier, key=rank, default=None)
        for _ in range(_STEPS):
            frontier = [each for each in frontier if each.faults]
            if best is None or best.flawless or not frontier:
                break
            current = min(frontier, key=rank)
            frontier.remove(current)
            drafts = repairs(
                self._view, current.faults[0], partial(self._draft, current.population)
            )
            frontier += self._tried(drafts, current.changes, 0)
            best = min([best, *frontier], key=rank)
        return best

    def _tried(self, drafts: Iterable[Draft], changes: int, enough: int) -> list[Attempt]:
        attempts: list[Attempt] = []
        for draft in drafts:
            state = (*draft.instances.values(), *draft.facts.values(), *draft.values.values())
            if state in self._seen:
                continue
            self._seen.add(state)
            if attempt := self.judged(draft.population(), changes + draft.changes):
                attempts.append(attempt)
                if attempt.flawless and attempt.breaches <= 1 and attempt.changes <= enough:
                    break
        return attempts


def rank(attempt: Attempt) -> tuple[int, int, int, int]:
    return len(attempt.faults), attempt.coincidences, attempt.breaches, attempt.changes
