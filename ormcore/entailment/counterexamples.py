"""The search for a smallest population that a schema allows and that breaks a further rule."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from pysat.card import ITotalizer
from pysat.solvers import Minisat22

from ormcore.checker import Violation, breaches, violations
from ormcore.enforcement import enforceable, why_unenforceable
from ormcore.entailment.proofs import value_mentions
from ormcore.examples.sat.formula import Formula, Term, TooHard
from ormcore.examples.sat.pools import scope_of
from ormcore.examples.sat.terms import constraint_term
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.schema.constraints import Constraint
from ormcore.schema.model import Schema, once_per_schema
from ormcore.schema.population import Population, empty_population, renumbered
from ormcore.schema.view import restrict
from ormcore.sizing.quantities import span_of

_STEP = "Looking for a counterexample…"
_CONFLICTS = 20_000  # to find a population
_CONFLICTS_TO_SHRINK = 2_000  # to find a smaller one
_MOST_COUNTED = 30  # facts and instances; a counter for more takes longer than all the rest
_MOST_ROOM = 24
_MOST_FACT_TYPES = 120


@dataclass(frozen=True, slots=True)
class Counterexample:
    """A population of a whole schema that breaks a further rule, as the checker has confirmed.

    It has as few facts and instances as the search could find.
    """

    population: Population
    breach: Violation  # the facts and instances that break the rule; the others are only needed


class CounterexampleSearch:
    """Solves the part of a schema around a rule, and widens it by what a solution breaks outside.

    The part is only a subset of the constraints, so where it has no solution, the whole has none.
    """

    def __init__(self, schema: Schema, rule: Constraint, progress: Progress) -> None:
        self._schema, self._rule, self._progress = schema, rule, progress
        self._whole = _evaluable(schema)
        drawn = enforceable(schema)[0]
        # As a deontic rule it has the right values offered for it, and is not built into the slots.
        hints = [rule.but(deontic=True), *value_mentions(schema, rule)]
        self._hints = {hint.id for hint in hints}
        self._hinted = drawn.with_constraints([*drawn.constraints, *hints])
        self._spanned = span_of(self._hinted, rule.id)
        self._view = restrict(self._hinted, self._spanned)

    @property
    def premises(self) -> Schema:
        """The part of the schema that the search has needed so far."""
        view = self._view
        return view.with_constraints(c for c in view.constraints if c.id not in self._hints)

    @property
    def least_room(self) -> int:
        """How many instances of each type it usually takes to break the rule."""
        rule = self._rule
        if rule.kind == "frequency" or rule.kind == "cardinality":
            most = rule.high if rule.kind == "frequency" else rule.most
            return max(2, min((most or 0) + 1, _MOST_ROOM))
        return 4 if rule.kind == "ring" else 2

    def smallest(self, room: int) -> Counterexample | None:
        """None if there is none with so many instances of each type. Raises TooHard."""
        while True:
            found = None
            with closing(self._solutions(room)) as solutions:
                # Making a solution smallest costs the most, so it waits until one is sound.
                for part in solutions:
                    population = self._completed(part)
                    if broken := violations(self._whole, population):
                        self._widen(broken)
                        break
                    if not (breach := breaches(self._whole, population, self._rule)):
                        raise TooHard
                    found = Counterexample(population, breach[0])
                else:
                    return found

    def _completed(self, part: Population) -> Population:
        empty = empty_population(self._whole)
        population = replace(
            part,
            instances={**empty.instances, **part.instances},
            facts={**empty.facts, **part.facts},
            objects={**empty.objects, **part.objects},
        )
        return renumbered(self._whole, population)

    def _widen(self, broken: list[Violation]) -> None:
        hinted, known = self._hinted, self._view
        rules = [v.constraint for v in broken if v.constraint in hinted.constraint]
        self._spanned += [element for rule in rules for element in span_of(hinted, rule)]
        # A row of an objectified fact type needs its object.
        self._spanned += [hinted.objectifier[f].id for f in known.facts if f in hinted.objectifier]
        view = restrict(hinted, self._spanned)
        grown = len(view.types) + len(view.facts) > len(known.types) + len(known.facts)
        if not grown or len(view.facts) > _MOST_FACT_TYPES:
            raise TooHard
        self._view = view

    def _solutions(self, room: int) -> Generator[Population, None, None]:
        self._progress(_STEP)
        view, supplies = self._view, Supplies(self._schema, self._view)
        scope = replace(scope_of(view, view.facts, room), pooled=True)
        loose = span_of(view, self._rule.id)
        unknowns = Unknowns(view, supplies, empty_population(view), scope, loose)
        for premise in self.premises.constraints:
            unknowns.formula.require(constraint_term(unknowns, premise))
        unknowns.formula.require(-constraint_term(unknowns, self._rule))
        present = [-term for term in unknowns.closeness()]
        for model in _fewest(unknowns.formula, present, self._progress):
            yield unknowns.population(model.__contains__)


@once_per_schema
def _evaluable(schema: Schema) -> Schema:
    """The schema that the checker can judge by. Unlike `enforceable`, it keeps large minimums."""
    kept = (rule for rule in schema.constraints if not why_unenforceable(schema, rule))
    return schema.with_constraints(kept)


def _fewest(formula: Formula, counted: list[Term], progress: Progress) -> Iterator[set[Term]]:
    """A model in which none of some terms holds needlessly, and then one with the fewest."""
    with Minisat22(bootstrap_with=formula.flush()) as solver:

        def solve(assumed: list[Term], conflicts: int) -> bool | None:
            progress(_STEP)
            solver.conf_budget(conflicts)
            answer: bool | None = solver.solve_limited(assumed, expect_interrupt=True)
            return answer

        solver.set_phases(formula.guess(likely=False))
        if (answer := solve([], _CONFLICTS)) is None:
            raise TooHard
        if not answer:
            return
        model = set(solver.get_model())
        for term in counted:  # dropping terms one by one is cheap, and keeps the counter small
            absent = [-other for other in counted if other not in model] if term in model else None
            if absent is not None and solve([*absent, -term], _CONFLICTS_TO_SHRINK):
                model = set(solver.get_model())
        yield model
        first = size = len(model.intersection(counted))
        if 1 < size <= _MOST_COUNTED:
            with ITotalizer(counted, ubound=size - 1, top_id=formula.size) as more_than:
                solver.append_formula(more_than.cnf.clauses)
                while size and solve([-more_than.rhs[size - 1]], _CONFLICTS_TO_SHRINK):
                    model = set(solver.get_model())
                    size = len(model.intersection(counted))
        if size < first:
            yield model
