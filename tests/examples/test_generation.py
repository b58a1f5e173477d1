from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ormcore.checker import violations
from ormcore.errors import Cancelled
from ormcore.examples.generate import examples_for, forget, quick_examples_for
from ormcore.examples.genpop.compose import compose
from ormcore.examples.plan import plan_for, task_for
from ormcore.examples.steps import quick, solver
from ormcore.examples.steps.pruning import pruned
from ormcore.forest import steps
from ormcore.forest.tree import Link
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.progress import silent
from ormcore.schema.constraints import (
    Cardinality,
    CountRange,
    Frequency,
    Mandatory,
    Ring,
    Uniqueness,
)
from ormcore.schema.population import label
from support.build import Build, orders
from support.clicks import grids
from support.shared import MODELS, needs_shared
from support.soundness import checked_examples, filled, least_cardinalities


def labelled(examples, fact):
    players = [role.player for role in examples.view.facts[fact].roles]
    return [
        tuple(
            label(examples.view, examples.population, *each)
            for each in zip(row, players, strict=True)
        )
        for row in examples.population.facts[fact]
    ]


@settings(max_examples=120)
@given(grids())
def test_a_population_is_sound_and_each_case_is_shown_or_explained(case):
    schema, spec = case
    checked_examples(schema, spec, least_cardinalities(schema))


@given(grids(max_extras=0))
def test_the_root_keeps_to_the_size_preference_unless_nothing_smaller_exists(case):
    schema, spec = case
    roots = examples_for(schema, spec).population.instances[spec.tree.root.type]
    if len(roots) > spec.size:
        smallest = examples_for(schema, spec.but(size=1)).population
        assert len(smallest.instances[spec.tree.root.type]) == len(roots)


@given(grids())
def test_entities_are_numbered_without_gaps(case):
    examples = examples_for(*case)
    view, numbers = examples.view, {}
    for type_id, keys in examples.population.instances.items():
        if view.types[type_id].kind == "entity":
            numbers.setdefault(view.family[type_id], set()).update(
                int(k.split("#")[1]) for k in keys
            )
    assert all(each == set(range(1, len(each) + 1)) for each in numbers.values())


@given(st.lists(st.integers(1, 5), min_size=1, max_size=4))
def test_compose_is_a_bijection(sizes):
    every = list(product(*map(range, sizes)))
    assert sorted(compose(sizes, m) for m in range(len(every))) == every


def test_the_reports_example_gives_two_instances_and_two_facts():
    build = Build().entity("A", "nr").value("B", size=2)
    build.fact("f", "A", "B", unique="0 1", mandatory="0")
    examples = filled(build.done(), "A")
    assert len(examples.population.instances["A"]) == len(examples.population.facts["f"]) == 2
    assert [each.verdict for each in examples.not_shown] == ["conflict"]
    assert "B can have only 2 instances" in examples.not_shown[0].reason


def test_a_nil_gives_way_to_facts_that_use_up_its_domain_without_a_search():
    build = Build().entity("Product", "code").value("Quarter", "integer", among=[("1", "4")])
    build.value("Sales", "integer").fact("sold", "Product", "Quarter", "Sales", unique="01")
    schema = build.add(Frequency, id="all", roles=("sold.0",), low=4, high=4).done()
    [nil] = quick_examples_for(schema, new_grid(schema, "Product")).not_shown
    assert (nil.case.kind, nil.case.roles, nil.verdict) == ("absent", ("sold.1",), "conflict")
    assert set(nil.constraints) == {"all", "sold.u01", "Quarter.values"}
    assert "Quarter has 4 values" in nil.reason


def test_a_frequency_raises_the_size_of_the_root_without_a_search():
    build = Build().entity("Player", "name").entity("Team", "name")
    build.fact("in", "Player", "Team", unique="0", mandatory="01")
    schema = build.add(Frequency, roles=("in.1",), low=11, high=11).done()
    examples = quick_examples_for(schema, new_grid(schema, "Player"))
    assert len(examples.population.facts["in"]) == 11


def test_a_value_that_a_role_refuses_shows_its_nil():
    build = Build().entity("Account", "nr").value("Debt", "integer", among=[("0", None)])
    build.fact("owes", "Account", "Debt", unique="0").among("owes.1", ("-9", "-1"))
    examples = filled(build.done(), "Account")
    assert [(each.case.kind, each.verdict) for each in examples.not_shown] == [
        ("repeat", "impossible")
    ]


def test_two_genders_serve_five_persons():
    build = Build().entity("Person", "name").value("Gender", among=["F", "M"])
    examples = filled(
        build.fact("is", "Person", "Gender", unique="0", mandatory="01").done(), "Person"
    )
    assert len(labelled(examples, "is")) == 5
    assert {gender for _, gender in labelled(examples, "is")} == {"F", "M"}


def test_the_reports_domain_needs_no_solver_and_shows_every_case():
    schema = orders()
    examples = quick_examples_for(schema, new_grid(schema, "Customer", depth=3))
    assert examples.not_shown == examples.unenforced == ()


def test_generating_can_be_cancelled_before_any_solver_runs():
    def cancel(step):
        raise Cancelled

    schema = orders()
    with pytest.raises(Cancelled):
        examples_for(schema, new_grid(schema, "Product", size=9), cancel)


def test_extending_a_grid_keeps_its_rows_and_labels():
    schema = orders()
    spec = new_grid(schema, "Customer")
    order = next(node.id for node in spec.tree.nodes if node.type == "Order")
    wider = spec.but(tree=steps.extend(schema, spec.tree, [(order, Link(role="dated.0"))]))
    assert labelled(examples_for(schema, wider), "places") == labelled(
        examples_for(schema, spec), "places"
    )


def test_changing_a_constraint_keeps_the_rows_of_other_fact_types():
    schema = orders()
    looser = schema.but(constraints=tuple(c for c in schema.constraints if c.id != "dated.u0"))
    before, after = (filled(each, "Customer", depth=3) for each in (schema, looser))
    assert labelled(before, "dated") != labelled(after, "dated")
    assert all(labelled(before, fact) == labelled(after, fact) for fact in ("places", "has", "for"))


@pytest.mark.parametrize("kind", ["exclusion", "subset", "equality"])
def test_a_constraint_between_two_columns_keeps_the_other_columns_of_their_table(kind):
    build = Build().entity("Order", "nr").entity("Customer", "name").value("Date", "date")
    build.fact("by", "Order", "Customer", unique="0", mandatory="0").value("Note")
    build.fact("shipped", "Order", "Date", unique="0").fact("cancelled", "Order")
    build.fact("noted", "Order", "Note").fact("paid", "Order")
    before = filled(build.done(), "Order")
    after = filled(build.compare(kind, "shipped.0", "cancelled.0").done(), "Order")
    assert all(labelled(before, fact) == labelled(after, fact) for fact in ("by", "noted", "paid"))


def test_a_problem_outside_the_view_does_not_thin_the_examples():
    build = Build().entity("A", "nr").value("B").value("Two", size=2).fact("f", "A", "B")
    schema = build.fact("g", "A", "Two", unique="0 1", mandatory="0").done()
    tree = steps.extend(schema, steps.new_tree(schema, "A"), [(0, Link(role="f.0"))])
    examples = examples_for(schema, new_grid(schema, "A").but(tree=tree))
    assert len(examples.population.instances["A"]) == 5


@pytest.mark.parametrize("size", [1, 3, 12])
def test_the_root_has_as_many_instances_as_preferred(size):
    assert len(filled(orders(), "Customer", size=size).population.instances["Customer"]) == size


def test_a_case_that_needs_more_roots_blames_the_size_preference():
    (missing,) = filled(orders(), "Customer", size=1).not_shown
    assert (missing.case.kind, missing.verdict) == ("absent", "size")


def test_a_constraint_may_demand_more_roots_than_preferred():
    build = (
        Build().entity("Player", "nr").entity("Team", "nr").fact("in", "Player", "Team", unique="0")
    )
    examples = filled(build.add(Frequency, roles=("in.1",), low=7, high=7).done(), "Player")
    assert len(examples.population.facts["in"]) == 7


def test_a_wide_exclusion_gives_each_of_its_roles_two_roots():
    build = Build().entity("Payment", "nr")
    for name in "abcdef":
        build.fact(name, "Payment")
    build.compare("exclusion", *(f"{name}.0" for name in "abcdef"))
    examples = filled(build.done(), "Payment")
    assert len(examples.population.instances["Payment"]) == 12
    assert examples.not_shown == ()


def test_a_cycle_that_forces_one_to_one_is_explained_with_its_constraints():
    build = Build().entity("A", "nr").entity("B", "nr")
    build.fact("f", "A", "B", unique="0", mandatory="01").fact(
        "g", "B", "A", unique="0", mandatory="01"
    )
    examples = filled(build.done(), "A")
    assert [each.verdict for each in examples.not_shown] == ["impossible"] * 2
    assert all({"f.u0", "g.u0"} <= set(each.constraints) for each in examples.not_shown)
    assert len(examples.population.facts["f"]) == 5


def test_a_type_that_only_a_proof_shows_empty_leaves_the_rest_filled():
    build = Build().entity("Shop", "nr").entity("Part", "nr").value("Colour")
    build.fact("sells", "Shop", "Part").fact("painted", "Shop", "Colour", unique="0")
    build.fact("inside", "Part", "Part", mandatory="0")
    build.add(Ring, id="acyclic", roles=("inside.0", "inside.1"), properties=("acyclic",))
    examples = filled(build.done(), "Shop", depth=2)
    assert examples.population.instances["Part"] == ()
    assert len(examples.population.facts["painted"]) > 1
    assert {(each.verdict, "acyclic" in each.constraints) for each in examples.not_shown} == {
        ("impossible", True)
    }


def test_pruning_keeps_all_that_does_not_depend_on_a_fault():
    schema = orders()
    examples = filled(schema, "Customer", depth=3)
    whole, view = examples.population, examples.enforced
    task = task_for(schema, plan_for(schema, new_grid(schema, "Customer", 3)), silent)
    (undated, _), *dated = whole.facts["dated"]
    rest = pruned(task, replace(whole, facts={**whole.facts, "dated": tuple(dated)}))
    lines = [row for row in whole.facts["has"] if row[0] != undated]
    assert violations(view, rest) == []
    assert (len(rest.facts["dated"]), len(rest.facts["has"])) == (len(dated), len(lines))


@needs_shared
def test_a_large_view_with_a_contradiction_in_it_gives_up_on_nothing():
    schema = load(MODELS / "activefacts" / "Metamodel.orm").schema
    root = next(each.id for each in schema.object_types if each.name == "Object Type")
    examples = filled(schema, root, depth=2)
    assert len(examples.shown) > 0.8 * len(examples.cases)
    assert {each.verdict for each in examples.not_shown} == {"impossible"}
    assert all(set(each.constraints) <= set(schema.constraint) for each in examples.not_shown)


def test_an_external_key_shows_each_part_repeated_and_never_both():
    build = Build().entity("Room").entity("Building", "nr").value("Number", "integer")
    build.fact("in", "Room", "Building", unique="0", mandatory="0")
    build.fact("has", "Room", "Number", unique="0", mandatory="0").identify("Room", "in.1", "has.1")
    examples = filled(build.done(), "Room")
    buildings, numbers = (dict(labelled(examples, fact)) for fact in ("in", "has"))
    assert len({(buildings[room], numbers[room]) for room in numbers}) == 5
    assert len(set(buildings.values())) < 5 > len(set(numbers.values()))


def test_a_unary_under_an_external_key_selects_the_rows_that_must_differ():
    build = (
        Build().entity("Phone", "nr").entity("Person", "name").fact("main", "Phone", mandatory="0")
    )
    build.fact("of", "Phone", "Person", unique="0", mandatory="0")
    examples = filled(build.add(Uniqueness, roles=("of.1", "main.0")).done(), "Phone")
    assert len({person for _, person in labelled(examples, "of")}) == 5


def test_deontic_constraints_and_large_minimums_are_listed_and_not_enforced():
    build = Build().entity("A", "nr").entity("B", "nr").fact("f", "A", "B")
    build.add(Mandatory, id="ought", roles=("f.0",), deontic=True)
    build.add(Cardinality, id="many", subject="B", ranges=(CountRange(low=1000),))
    examples = filled(build.done(), "A")
    reasons = {each.constraint: each.reason for each in examples.unenforced}
    assert "deontic" in reasons["ought"]
    assert "1000" in reasons["many"]
    assert examples.not_shown == ()


def test_a_least_cardinality_that_nothing_reaches_is_listed():
    build = Build().entity("A", "nr").value("Two", size=2)
    build.fact("f", "A", "Two", unique="0 1", mandatory="0")
    build.add(Cardinality, id="three", subject="A", ranges=(CountRange(low=3),))
    examples = filled(build.done(), "A", may_miss=["three"])
    assert [each.constraint for each in examples.unenforced] == ["three"]


def test_a_draft_that_the_checker_rejects_never_reaches_the_user(monkeypatch):
    genuine = quick.gen_pop

    def careless(*arguments):
        draft = genuine(*arguments)
        return replace(draft, facts={**draft.facts, "places": draft.facts["places"][1:]})

    forget()
    monkeypatch.setattr(quick, "gen_pop", careless)
    examples = filled(orders(), "Customer", size=7)
    forget()
    assert examples.not_shown == ()


def test_without_the_solver_a_grid_is_still_sound_and_says_what_it_lacks(monkeypatch):
    build = Build().entity("A", "nr").entity("B", "nr").fact("f", "A", "B", unique="0")
    monkeypatch.setattr(solver, "SOLVER_STEPS", (solver.prune,))
    forget()
    examples = filled(build.done(), "A", size=2)
    forget()
    assert [entry.verdict for entry in examples.not_shown] == ["gave_up"]
