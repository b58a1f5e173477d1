from ormcore.checker import violations
from ormcore.examples.repair.patterns import Absence, Pattern, steps_of
from ormcore.examples.repair.search import ExampleSearch, Goal, completed
from ormcore.examples.supplies import Supplies
from ormcore.schema.constraints import Ring, RoleSequence
from ormcore.schema.joins import join_of
from ormcore.schema.population import Population, empty_population
from support.build import Build, orders


def join(schema, *roles):
    return join_of(schema, RoleSequence(roles=roles))


def search_for(schema, pattern, excused=()):
    return ExampleSearch(schema, Supplies(schema, schema), Goal(pattern, excused))


def test_a_planted_fact_comes_with_all_that_the_rules_ask_for():
    schema = orders()
    search = search_for(schema, Pattern(steps_of([(join(schema, "places.0", "places.1"), (0, 1))])))
    assert search.near(None) and not violations(schema, search.best.population)
    assert all(len(search.best.population.facts[f]) == 1 for f in ("places", "dated", "has", "of"))


def test_an_absence_is_kept_though_a_rule_asks_for_the_fact():
    schema = orders()
    steps = steps_of([(join(schema, "places.1"), [0])])
    pattern = Pattern(steps, (Absence(join(schema, "dated.0"), (0,)),))
    strict, lenient = search_for(schema, pattern), search_for(schema, pattern, ["dated.m0"])
    assert not strict.near(None) and lenient.near(None) and lenient.best.broken == ("dated.m0",)
    strict.solve(lenient=False)
    assert not strict.sound


def test_the_solver_takes_over_where_adding_facts_is_not_enough():
    build = Build().entity("A").fact("r", "A", "A", unique="0 1", mandatory="01")
    schema = build.add(Ring, roles=("r.0", "r.1"), properties=("asymmetric",)).done()
    search = search_for(schema, Pattern(steps_of([(join(schema, "r.0", "r.1"), (0, 1))])))
    if not search.near(None):
        search.solve(lenient=False)
    rows = search.best.population.facts["r"]
    assert search.sound and len(rows) >= 3 and tuple(search.best.binding.values()) in rows


def test_a_completion_keeps_what_was_there():
    schema = Build().entity("A").entity("B").fact("f", "A", "B", mandatory="0").done()
    start = Population({"A": ("A#1",), "B": ()}, empty_population(schema).facts)
    assert completed(schema, Supplies(schema, schema), start).facts["f"] == (("A#1", "B#1"),)
