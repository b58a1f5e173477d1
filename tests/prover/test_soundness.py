"""On random small schemas, brute force finds no population for anything that is ruled out."""

from itertools import chain, islice

import z3
from hypothesis import given

from ormcore.enforcement import enforceable
from ormcore.findings.check import check
from ormcore.progress import silent
from ormcore.prover.proofs import Prover
from ormcore.prover.rules.goals import demands_of
from ormcore.prover.rules.size_search import SizeSearch
from ormcore.prover.smt.counting import Counting
from ormcore.prover.smt.prover import SmtProver
from ormcore.prover.smt.script import SmtBudget
from ormcore.prover.smt.session import Session
from ormcore.schema.cases import Case, significant_cases
from support.brute_force import examples_of, populations, sampled_populations
from support.strategies import schemas

crowded = schemas(max_types=3, max_facts=3, max_extras=5)


def some_populations(schema):
    tiny = islice(populations(schema, most=1, max_rows=1), 40)
    return list(
        chain(tiny, sampled_populations(schema, 25, most=2), sampled_populations(schema, 25))
    )


def cores(schema):
    """All that the rules and the solver rule out, with a few goals put to the solver alone."""
    prover, found, left = Prover(schema), {}, []
    for goal in [*significant_cases(schema), *schema.types, *schema.facts]:
        prove = prover.rule_out_instance if isinstance(goal, str) else prover.rule_out
        if proof := prove(goal, solve=len(left) in (0, 3)):
            assert proof.reason.endswith(".")
            found[goal] = proof.constraints
        else:
            left.append(goal)
    swept = SmtProver(prover.theory, silent).rule_out_all(left)
    return found | {goal: core for goal, core in swept if core is not None}


def is_derived(schema, goal):
    """Such a case goes when its constraint does."""
    return isinstance(goal, Case) and goal.fact not in schema.facts


def only(schema, core):
    """The schema with just the constraints of a core, and those that say what names a thing."""
    kept = {*core, *(each.identifier for each in schema.object_types)}
    return schema.but(constraints=tuple(each for each in schema.constraints if each.id in kept))


@given(crowded)
def test_what_is_ruled_out_never_occurs_even_under_its_core_alone(schema):
    schema = enforceable(schema)[0]
    found = cores(schema)
    assert not examples_of(schema, found, some_populations(schema))
    for core in list(dict.fromkeys(found.values()))[-3:]:
        weaker = only(schema, core)
        ruled_out = [goal for goal in found if found[goal] == core and not is_derived(schema, goal)]
        assert not examples_of(weaker, ruled_out, sampled_populations(weaker, 20))


@given(crowded)
def test_no_population_exceeds_a_reported_size(schema):
    report = check(schema)
    empty = [e.subject for f in report.findings if f.kind == "empty" for e in (f, *f.consequences)]
    assert sorted(empty) == sorted(each for each, size in report.sizes.items() if size == 0)
    assert all(report.why(each) for each, size in report.sizes.items() if size is not None)
    for population in some_populations(enforceable(schema)[0]):
        for subject, members in (population.instances | population.facts).items():
            assert report.sizes[subject] is None or len(members) <= report.sizes[subject]


@given(crowded)
def test_where_the_quick_search_finds_sizes_z3_finds_some_too(schema):
    theory = Prover(enforceable(schema)[0]).theory
    goals = [*schema.types, *schema.facts, *significant_cases(theory.schema)]
    search, counting = SizeSearch(theory), Counting(theory, theory.bounds)
    demands = (demands_of(theory.schema, goal) for goal in goals)
    met = [counting.goal(wanted) for wanted in demands if search.can_meet(wanted)]
    session = Session(z3.Context(), counting.script, SmtBudget(5_000_000), silent)
    assert list(session.unreachable(met)) == []
