"""The population nearest to a given one that obeys every constraint and shows what cases it can."""

from collections.abc import Mapping
from dataclasses import dataclass

from ormcore.examples.sat.formula import MOST_VARIABLES, Term, TooHard
from ormcore.examples.sat.pools import SearchScope
from ormcore.examples.sat.search import BRISK, THOROUGH, SatSearch
from ormcore.examples.sat.terms import case_term, constraint_term
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.schema.cases import Case
from ormcore.schema.constraints import CountRange
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row
from ormcore.sizing.negotiation import greatest_demand


@dataclass(frozen=True)
class Problem:
    """A question for the solver, about a whole view or a part of one."""

    view: Schema
    start: Population
    scope: SearchScope
    broken: bool  # whether the start breaks a constraint
    shown: tuple[Case, ...]  # the cases that the start shows
    wanted: tuple[Case, ...]  # those that it should show as well
    root: str | None  # the type that must have an instance
    limits: Mapping[str, int]  # the most instances of some types, under the size preference
    pinned: Mapping[str, Row]  # by type, the instances that facts outside the view rest on


@dataclass(frozen=True)
class Solution:
    """A population, and what the solver learnt about the cases that it lacks."""

    population: Population | None  # None where it found none, or none that is better
    effort: int  # the size of the formula
    ran_out: bool  # whether some question ended with the budget, unanswered
    need_room: tuple[Case, ...] = ()  # the cases that fit beside the others without the limits
    alone: tuple[Case, ...] = ()  # those that occur only without some of the others


def solve(problem: Problem, supplies: Supplies, progress: Progress) -> Solution:
    """The best population that the solver finds within its budget.

    In order of rank, it is sound, has a root instance, keeps to the limits, shows the cases of
    stated fact types, shows those of derived ones, keeps the given rows, and adds no others.
    """
    try:
        return _Completion(problem, supplies, progress).solution()
    except TooHard:
        return Solution(None, MOST_VARIABLES, ran_out=True)


class _Completion:
    def __init__(self, problem: Problem, supplies: Supplies, progress: Progress) -> None:
        self._problem, self._view, self._progress = problem, problem.view, progress
        self._unknowns = Unknowns(problem.view, supplies, problem.start, problem.scope)
        self._formula = self._unknowns.formula
        self._search = SatSearch(self._formula, progress, THOROUGH if problem.root else BRISK)
        self._cap: list[Term] = []

    def solution(self) -> Solution:
        problem, formula, search = self._problem, self._formula, self._search
        cases = (*problem.shown, *problem.wanted)
        switch = {case: formula.switch(case_term(self._unknowns, case)) for case in cases}
        if not self._grant(switch):
            return Solution(None, formula.size, search.ran_out)
        refused = tuple(case for case in cases if switch[case] not in search.granted)
        ran_out = search.ran_out
        if not (problem.root or problem.broken) and len(refused) >= len(problem.wanted):
            return Solution(None, formula.size, ran_out)
        search.step = "Explaining a missing case"
        uncapped = [wish for wish in search.granted if wish not in self._cap]
        lacking = refused if problem.root else ()  # a region cannot speak for the whole view
        need_room = tuple(case for case in lacking if search.ask([*uncapped, switch[case]]))
        alone = tuple(c for c in lacking if c not in need_room and search.ask([switch[c]]))
        search.approach(self._unknowns.closeness())
        population = self._unknowns.population(search.holds)
        return Solution(population, formula.size, ran_out, need_room, alone)

    def _grant(self, switch: dict[Case, Term]) -> bool:
        """Settles which cases the population will show, and says whether there is one.

        A question that mixes many cases with one that cannot fit only burns its budget, so the
        wanted ones are then asked for one at a time.
        """
        problem, search = self._problem, self._search
        needs = [*self._require_constraints(), *map(self._formula.switch, self._nonempty_terms())]
        self._cap = self._within(problem.limits)
        if search.grant([*needs, *self._cap, *switch.values()]):
            return True
        search.grant_most(needs)
        if not self._raise_cap():
            return False
        for stated in (True, False):
            shown, wanted = (
                [switch[case] for case in cases if (case.fact in self._view.facts) == stated]
                for cases in (problem.shown, problem.wanted)
            )
            search.grant_most(shown)
            search.grant_each(wanted)
        return True

    def _within(self, limits: Mapping[str, int]) -> list[Term]:
        formula, member = self._formula, self._unknowns.member
        terms = [formula.at_most(member[t].values(), most) for t, most in limits.items()]
        return [formula.switch(formula.all(terms))]

    def _require_constraints(self) -> list[Term]:
        """Only a least cardinality can leave no population at all, so only that is a wish."""
        formula, minimums = self._formula, []
        for type_id, keys in self._problem.pinned.items():
            for key in keys:
                formula.require(self._unknowns.is_a(type_id, key))
        for rule in self._view.constraints:
            self._progress(self._search.step)
            term = constraint_term(self._unknowns, rule)
            if rule.kind == "cardinality" and rule.least:
                minimums.append(formula.switch(term))
                at_most = rule.but(ranges=(CountRange(high=rule.most),))
                term = constraint_term(self._unknowns, at_most)
            formula.require(term)
        return minimums

    def _nonempty_terms(self) -> list[Term]:
        """A root instance, and a row wherever a frequency may demand more roots than preferred."""
        view, root, formula = self._view, self._problem.root, self._formula
        terms = [formula.any(self._unknowns.member[root].values())] if root else []
        for rule in view.constraints:
            if rule.kind == "frequency" and rule.low > 1 and view.is_internal(rule.roles):
                slots = self._unknowns.slots[view.fact_of[rule.roles[0]].id]
                terms.append(formula.any(slot.used for slot in slots))
        return terms

    def _raise_cap(self) -> bool:
        """Holds to the limits, or else to the fewest roots with which the constraints are met."""
        search, root = self._search, self._problem.root
        if search.grant(self._cap):
            return True
        if not root or (search.ran_out and greatest_demand(self._view) < 2):
            return False
        for size in range(self._problem.limits[root] + 1, len(self._unknowns.member[root]) + 1):
            self._cap = self._within({root: size})
            if search.grant(self._cap):
                return True
        return False
