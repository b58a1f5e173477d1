"""The SAT solver's example of a goal, as near as it can be to a population that has faults."""

from collections import Counter
from collections.abc import Collection, Iterator

from ormcore.checker import violations
from ormcore.examples.genpop.builder import Binding, PopulationBuilder, variables_of
from ormcore.examples.repair.patterns import Pattern
from ormcore.examples.sat.formula import FALSE, Term, TooHard
from ormcore.examples.sat.pools import facts_under, scope_of
from ormcore.examples.sat.queries import rows_of
from ormcore.examples.sat.relations import table
from ormcore.examples.sat.search import SatSearch
from ormcore.examples.sat.terms import constraint_term
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.schema.constraints import Constraint, JoinPath
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row

_SMALL_VIEW = 12  # fact types; in a larger view, the solver changes only those in trouble


def solved(
    view: Schema,
    supplies: Supplies,
    goal: Pattern | Constraint,
    excused: Collection[str],
    given: Population,
    binding: Binding,
    lenient: bool,
    progress: Progress,
) -> tuple[Population, Binding] | None:
    """A population with a pattern, and its place there, or one that breaks a constraint.

    None if none was found.
    """
    loose = [fact for rule in excused for fact in facts_under(view, rule)]
    fixed = _fixed(view, goal, binding) if isinstance(goal, Pattern) else {}
    try:
        scope = scope_of(view, view.facts, 3)
        if len(view.facts) > _SMALL_VIEW:
            troubles = [fault.constraint for fault in violations(view, given)]
            free = [fact for rule in troubles for fact in facts_under(view, rule)]
            scope = scope_of(view, [*loose, *free], 1)
        unknowns = Unknowns(view, supplies, given, scope, loose)
        formula = unknowns.formula
        kept = [rule for rule in view.constraints if rule.id not in excused]
        rules = [formula.switch(constraint_term(unknowns, rule)) for rule in kept]
        if isinstance(goal, Pattern):
            formula.require(formula.all(_pattern_terms(unknowns, goal, fixed)))
        else:
            formula.require(-constraint_term(unknowns, goal))
    except TooHard:
        return None
    search = SatSearch(formula, progress)
    search.step = "Looking for an example"
    if not search.grant([] if lenient else rules):
        return None
    if lenient:
        search.grant_most(rules)
    search.approach(unknowns.closeness())
    population = unknowns.population(search.holds)
    if not isinstance(goal, Pattern):
        return population, {}
    places = PopulationBuilder(view, population).bindings(goal.steps, fixed)
    return population, max(places, key=lambda place: len(set(place.values())))


def _fixed(view: Schema, pattern: Pattern, binding: Binding) -> Binding:
    """The variables that tie a pattern together. The solver is free to choose the others."""
    uses = Counter(v for step in pattern.steps for v in variables_of(view, step).values())
    uses.update(v for absence in pattern.absences for v in absence.variables)
    uses.update([*pattern.distinct, *(fixed.variable for fixed in pattern.values)])
    return {variable: binding[variable] for variable, count in uses.items() if count > 1}


def _pattern_terms(unknowns: Unknowns, pattern: Pattern, fixed: Binding) -> Iterator[Term]:
    def has(join: JoinPath, row: Row) -> Term:
        return table(unknowns.formula, rows_of(unknowns, join, as_set=True)).get(row, FALSE)

    for step in pattern.steps:
        variables = tuple(v for v in variables_of(unknowns.view, step).values() if v in fixed)
        yield has(JoinPath(steps=(step,), outputs=variables), tuple(fixed[v] for v in variables))
    for join, variables in pattern.absences:
        yield -has(join, tuple(fixed[variable] for variable in variables))
