"""The solver's terms must mean what the checker means, whether they are asserted or denied."""

from typing import get_args

import pytest
from hypothesis import given, settings

from ormcore.checker import breaches, shows
from ormcore.examples.generate import examples_for
from ormcore.examples.sat.pools import scope_of
from ormcore.examples.sat.search import SatSearch
from ormcore.examples.sat.terms import case_term, constraint_term
from ormcore.examples.sat.unknowns import Unknowns
from ormcore.examples.supplies import Supplies
from ormcore.grid_edits import new_grid
from ormcore.progress import silent
from ormcore.schema.cases import condition_cases
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    Mandatory,
    Ring,
    RingKind,
    Uniqueness,
    ValueComparison,
)
from support.build import Build
from support.clicks import grids
from support.strategies import conditional_schemas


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


def two_facts():
    build = Build().entity("A").value("N", "integer")
    return build.fact("f", "A", "N").fact("g", "A", "N").fact("r", "A", "A")


@pytest.mark.parametrize(
    "build",
    [
        *(two_facts().compare(kind, "f.0", "g.0") for kind in ("subset", "equality", "exclusion")),
        two_facts().compare("subset", "f.0 f.1", "g.0 g.1"),
        two_facts().add(Mandatory, roles=("f.0", "g.0")),
        two_facts().add(Uniqueness, roles=("f.1", "g.1")),
        two_facts().add(Frequency, roles=("f.0",), low=2, high=2),
        two_facts().add(ValueComparison, roles=("f.1", "g.1"), operator="<"),
        two_facts().add(Cardinality, subject="f.0", ranges=(CountRange(low=1, high=2),)),
        *(two_facts().add(Ring, roles=("r.0", "r.1"), properties=(k,)) for k in get_args(RingKind)),
    ],
)
def test_each_kind_of_term_can_be_met_and_broken_as_the_checker_sees_it(build):
    schema = build.done()
    examples = examples_for(schema, new_grid(schema, "A", size=3))
    (rule,) = schema.constraints
    found = dict(populations_with(schema, examples, constraint_term, rule, schema.facts))
    verdicts = {wanted: not breaches(schema, found[wanted], rule) for wanted in found}
    assert verdicts == {True: True, False: False}


@settings(max_examples=10)
@given(conditional_schemas())
def test_the_terms_of_conditional_rules_agree_with_the_checker(schema):
    examples = examples_for(schema, new_grid(schema, "P", size=2))
    view = examples.enforced
    for rule in (each for each in view.constraints if each.kind == "conditional"):
        for holds, population in populations_with(schema, examples, constraint_term, rule, ()):
            assert holds == (not breaches(view, population, rule)), rule
    for case in condition_cases(view):
        for holds, population in populations_with(schema, examples, case_term, case, ()):
            assert holds == shows(view, population, case), case
