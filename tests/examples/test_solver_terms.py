"""The solver's terms must mean what the checker means, whether they are asserted or denied."""

from hypothesis import given, settings

from ormcore.checker import breaches, shows
from ormcore.examples.generate import examples_for
from ormcore.examples.sat.scope import scope_of
from ormcore.examples.sat.search import SatSearch
from ormcore.examples.sat.terms import case_term, constraint_term
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.examples.supplies import Supplies
from ormcore.progress import silent
from support.clicks import grids


def populations_with(schema, examples, term_of, subject, loose):
    """For each way round that the solver can make a term come out, a population."""
    view = examples.enforced
    scope = scope_of(view, view.facts, 1)
    for wanted in (True, False):
        unknowns = Unknowns(view, Supplies(schema, view), examples.population, scope, loose)
        formula, term = unknowns.formula, term_of(unknowns, subject)
        formula.require(term if wanted else -term)
        for each in view.constraints:
            if each is not subject and each.kind == "uniqueness":
                formula.require(constraint_term(unknowns, each))
        search = SatSearch(formula, silent)
        if search.grant([]):
            yield wanted, unknowns.population(search.holds)


@settings(max_examples=60)
@given(grids(max_facts=3, most=2))
def test_a_constraint_term_holds_exactly_when_the_checker_agrees(case):
    schema, spec = case
    examples = examples_for(schema, spec.but(size=2))
    view = examples.enforced
    for each in view.constraints:
        if "_ref" not in each.id:
            for holds, population in populations_with(
                schema, examples, constraint_term, each, view.facts
            ):
                assert holds == (not breaches(view, population, each)), each


@given(grids(max_facts=2, most=2))
def test_a_case_term_holds_exactly_when_the_checker_sees_the_case(case):
    schema, spec = case
    examples = examples_for(schema, spec.but(size=2))
    for each in examples.cases:
        for holds, population in populations_with(schema, examples, case_term, each, ()):
            assert holds == shows(examples.enforced, population, each), each
