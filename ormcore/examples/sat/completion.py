"""The population nearest to GenPop's that obeys every constraint and shows what cases it can."""

from collections.abc import Collection

from ormcore.examples.genpop.gen_pop import Task
from ormcore.examples.sat.formula import Term, TooHard
from ormcore.examples.sat.scope import SearchScope
from ormcore.examples.sat.search import SatSearch
from ormcore.examples.sat.terms import case_term, constraint_term
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.progress import Progress
from ormcore.schema.cases import Case
from ormcore.schema.constraints import Cardinality, CountRange, Frequency
from ormcore.schema.population import Population, renumbered
from ormcore.sizing.negotiation import greatest_demand


class Completer:
    """Wishes are granted in order of rank: soundness, an instance, the size, cases, closeness."""

    def __init__(
        self, task: Task, draft: Population, scope: SearchScope, progress: Progress
    ) -> None:
        self._task, view = task, task.enforced
        self._unknowns = Unknowns(view, task.supplies, draft, scope)
        self._formula = self._unknowns.formula
        self._search = SatSearch(self._formula, progress)
        self._roots = list(self._unknowns.member[task.plan.root].values())
        self._cap: list[Term] = []
        self._switch: dict[Case, Term] = {}

    def show(self, cases: list[Case], doubtful: Collection[Case]) -> list[Case]:
        """Settles which cases the population will show, and returns the others.

        A question that mixes many cases with one that cannot fit only burns its budget, so the
        doubtful ones are then asked for one at a time. Those of stated fact types come first.
        """
        formula, search = self._formula, self._search
        self._switch = {case: formula.switch(case_term(self._unknowns, case)) for case in cases}
        needs = [*self._require_constraints(), *map(formula.switch, self._signs_of_life())]
        self._cap = [formula.switch(formula.at_most(self._roots, self._task.sizes.root_limit))]
        if search.grant([*needs, *self._cap, *self._switch.values()]):
            return []
        if search.ask(needs) is None:
            raise TooHard
        search.grant_most(needs)
        self._raise_cap()
        for stated in (True, False):
            batch = [case for case in cases if (case.fact in self._task.enforced.facts) == stated]
            search.grant_most([self._switch[case] for case in batch if case not in doubtful])
            search.grant_each([self._switch[case] for case in batch if case in doubtful])
        return [case for case, switch in self._switch.items() if switch not in search.granted]

    def fits_with_more_roots(self, case: Case) -> bool:
        self._search.step = "Explaining a missing case"
        uncapped = [wish for wish in self._search.granted if wish not in self._cap]
        return bool(self._search.ask([*uncapped, self._switch[case]]))

    def occurs_alone(self, case: Case) -> bool:
        return bool(self._search.ask([self._switch[case]]))

    def nearest(self) -> Population:
        self._search.approach(self._unknowns.closeness())
        return renumbered(self._task.enforced, self._unknowns.population(self._search.holds))

    def _require_constraints(self) -> list[Term]:
        """Only a least cardinality can leave no population at all, so only that is a wish."""
        minimums: list[Term] = []
        for constraint in self._task.enforced.constraints:
            term = constraint_term(self._unknowns, constraint)
            if isinstance(constraint, Cardinality) and all(r.low for r in constraint.ranges):
                minimums.append(self._formula.switch(term))
                ranges = tuple(CountRange(high=allowed.high) for allowed in constraint.ranges)
                term = constraint_term(self._unknowns, constraint.but(ranges=ranges))
            self._formula.require(term)
        return minimums

    def _signs_of_life(self) -> list[Term]:
        """A root instance, and a row wherever a frequency may demand more roots than preferred."""
        view, terms = self._task.enforced, [self._formula.any(self._roots)]
        for rule in view.constraints:
            if isinstance(rule, Frequency) and rule.low > 1 and view.is_internal(rule.roles):
                slots = self._unknowns.slots[view.fact_of[rule.roles[0]].id]
                terms.append(self._formula.any(slot.used for slot in slots))
        return terms

    def _raise_cap(self) -> None:
        for size in range(self._task.sizes.root_limit, len(self._roots) + 1):
            self._cap = [self._formula.switch(self._formula.at_most(self._roots, size))]
            fits = self._search.ask([*self._search.granted, *self._cap])
            if fits is None and size == self._task.sizes.root_limit and not self._may_demand_more():
                raise TooHard
            if fits and self._search.grant(self._cap):
                return

    def _may_demand_more(self) -> bool:
        return greatest_demand(self._task.enforced) > 1
