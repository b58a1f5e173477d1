"""The search for an example: insert a pattern, add what that needs, and else ask the solver."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice, product

from ormcore.checker import violations
from ormcore.examples.genpop.builder import Binding, PopulationBuilder
from ormcore.examples.repair.additions import Unplayed, additions, fill_mandatory
from ormcore.examples.repair.builder import ExampleBuilder
from ormcore.examples.repair.patterns import Pattern, PickOrder, holds, insert_pattern
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress, silent
from ormcore.schema.constraints import Constraint
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

_CHECKS = 5  # runs of the checker for each way to insert a pattern; the solver is soon quicker
_MOST_CHECKS = 12  # for all the ways together
_CHECKS_TO_COMPLETE = 80
_TURNS = 3
_MATCHES_TRIED = 200
_CHOICES = (PickOrder(), PickOrder(offset=1), PickOrder(fresh=True))


@dataclass(frozen=True)
class Goal:
    """What an example must show.

    Where the pattern is only a way to get there, `shows` decides: it returns the number of
    unwanted coincidences, or None. The solver then looks for a population that `breaks` a rule.
    """

    pattern: Pattern
    excused: Collection[str] = ()  # the constraints that it cannot but break
    shows: Callable[[Population], int | None] | None = None
    breaks: Constraint | None = None


@dataclass(frozen=True, eq=False)
class Found:
    """A population that shows a goal."""

    population: Population
    binding: Binding
    broken: tuple[str, ...]  # all the constraints that it breaks
    faults: int  # how many of those are not excused
    coincidences: int


class ExampleSearch:
    """The search for one goal in an enforceable view. `best` has the fewest faults so far."""

    def __init__(
        self, view: Schema, supplies: Supplies, goal: Goal, progress: Progress = silent
    ) -> None:
        self._view, self._supplies, self._goal, self._progress = view, supplies, goal, progress
        self.best: Found | None = None
        self._planted: tuple[Population, Binding] | None = None
        self._checks, self._most = 0, 3 + 2 * len(goal.pattern.steps)
        self._seen: list[Population] = []

    @property
    def sound(self) -> bool:
        """Whether the best example breaks only what is excused."""
        return self.best is not None and not self.best.faults

    def near(self, start: Population | None) -> bool:
        """Looks in a population, then adds to it. True once it has an example without a flaw."""
        builder, pattern = ExampleBuilder(self._view, self._supplies, start), self._goal.pattern
        if start is not None and any(self.mend(builder, b, (), 0) for b in self._there(builder)):
            return True
        last = self._checks + _MOST_CHECKS * (3 if start and self._goal.shows else 1)
        for choice, fresh in product(self._choices(start), (False, True)):
            if self._checks >= last:
                break
            builder.roll_back(0)
            known = {v: builder.named(type_id, value) for v, type_id, value in pattern.values}
            known = known or self._outsider(builder)
            if (binding := insert_pattern(builder, pattern.steps, known, choice)) is None:
                continue
            unplayed = {(role, binding[variable]) for role, variable in self._absent_roles()}
            fill_mandatory(builder, unplayed, fresh, self._most)
            self._planted = self._planted or (builder.population(), binding)
            if self.mend(builder, binding, unplayed, self._checks + _CHECKS):
                return True
        return False

    def solve(self, lenient: bool) -> None:
        """Asks the solver. If `lenient`, it may break further constraints where it has to."""
        from ormcore.examples.repair.solver import solved  # most examples need no solver

        goal = self._goal
        wanted = goal.breaks if goal.shows else goal.pattern
        if self._planted is not None and wanted is not None:
            found = solved(
                self._view,
                self._supplies,
                wanted,
                goal.excused,
                *self._planted,
                lenient,
                self._progress,
            )
            if found:
                self.mend(ExampleBuilder(self._view, self._supplies, found[0]), found[1], (), 0)

    def _there(self, builder: PopulationBuilder) -> Iterator[Binding]:
        if self._goal.shows:
            yield {}
            return
        for binding in islice(builder.bindings(self._goal.pattern.steps, {}), _MATCHES_TRIED):
            if len(set(binding.values())) == len(binding):
                yield binding

    def _choices(self, start: Population | None) -> list[PickOrder]:
        """The ways to pick instances for a pattern: reusing known ones, then making new ones."""
        if start is None:
            return [PickOrder(fresh=True), PickOrder()]
        if not self._goal.shows:  # more facts about a known instance would contradict its row
            return [PickOrder(fresh=True)]
        steps = len(self._goal.pattern.steps)
        reuses = sorted({steps, (steps + 1) // 2, 0}, reverse=True)
        ways = product((False, True), reuses, range(_TURNS))
        return [PickOrder(reused, offset, fresh) for fresh, reused, offset in ways]

    def _outsider(self, builder: ExampleBuilder) -> Binding:
        """Where all that is wanted is an instance outside a role: one that suits that role."""
        pattern, unplayed = self._goal.pattern, self._absent_roles()
        if len(pattern.steps) == len(pattern.absences) == len(unplayed) == 1:
            role, variable = unplayed[0]
            if pattern.steps[0].predicate == self._view.player[role] and (
                key := builder.create(role)
            ):
                return {variable: key}
        return {}

    def _absent_roles(self) -> list[tuple[str, int]]:
        """The roles that the pattern keeps a variable out of."""
        return [
            (fact.role_ids[step.variables.index(join.outputs[0])], variables[0])
            for join, variables in self._goal.pattern.absences
            if len(join.steps) == len(variables) == 1
            if (fact := self._view.facts.get((step := join.steps[0]).predicate))
            if join.outputs[0] in step.variables
        ]

    def mend(
        self, builder: ExampleBuilder, binding: Binding, unplayed: Unplayed, last_check: int
    ) -> bool:
        """Judges the population, and goes depth first through the additions that it asks for."""
        goal = self._goal
        if not goal.shows and not holds(builder, goal.pattern, binding):
            return False
        population = builder.population()
        coincidences = goal.shows(population) if goal.shows else 0
        if coincidences is None or population in self._seen:
            return False
        self._progress("Looking for an example")
        self._seen.append(population)
        self._checks += 1
        found = violations(self._view, population)
        faults = [fault for fault in found if fault.constraint not in goal.excused]
        broken = tuple(dict.fromkeys(fault.constraint for fault in found))
        count = len({fault.constraint for fault in faults})
        if self.best is None or (count, coincidences) < (self.best.faults, self.best.coincidences):
            self.best = Found(population, binding, broken, count, coincidences)
        wanted = [additions(self._view, fault) for fault in faults]
        if not faults or not all(wanted):
            return not faults and not coincidences
        for (steps, known), choice in product(wanted[0], _CHOICES):
            if self._checks >= last_check:
                break
            mark = builder.mark
            if insert_pattern(builder, steps, known, choice) is not None:
                fill_mandatory(builder, unplayed, choice.fresh, self._most)
                if self.mend(builder, binding, unplayed, last_check):
                    return True
            builder.roll_back(mark)
        return False


def completed(view: Schema, supplies: Supplies, start: Population) -> Population | None:
    """A population that has all of `start` and breaks nothing. None proves nothing."""
    search = ExampleSearch(view, supplies, Goal(Pattern(())))
    builder = ExampleBuilder(view, supplies, start)
    done = search.mend(builder, {}, (), _CHECKS_TO_COMPLETE)
    return search.best.population if done and search.best else None
