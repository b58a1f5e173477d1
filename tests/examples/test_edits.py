"""An edit fills only the umbrellas that it touches, and gives what a fresh fill would."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ormcore.errors import EditError
from ormcore.examples import checking
from ormcore.examples.generate import examples_for, forget, quick_examples_for
from ormcore.examples.genpop import gen_pop
from ormcore.forest import steps
from ormcore.forest.tree import Link
from ormcore.grid_edits import carried_over, new_grid
from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.edits.constraints import (
    add_constraint,
    remove_constraint,
    toggle_mandatory,
    toggle_uniqueness,
)
from ormcore.schema.elements import Sample, SampleInstance
from ormcore.schema.model import Schema
from support.build import Build
from support.clicks import possible_clicks
from support.soundness import checked_examples, least_cardinalities
from support.strategies import schemas


def with_type(schema, type_id, **changes):
    types = (t.but(**changes) if t.id == type_id else t for t in schema.object_types)
    return schema.but(object_types=tuple(types))


def edited(draw, schema, spec):
    """The schema and the grid after one click on either."""
    kind = draw(st.sampled_from(["dot", "bar", "remove", "examples", "rename", "tree", "size"]))
    role = draw(st.sampled_from(list(schema.roles)))
    player = schema.player[role]
    with suppress(EditError):
        if kind == "dot":
            schema = toggle_mandatory(schema, role)
        elif kind == "bar":
            schema = toggle_uniqueness(schema, [role])
        elif kind == "remove" and schema.constraints:
            schema = remove_constraint(schema, draw(st.sampled_from(list(schema.constraint))))
        elif kind == "examples":
            schema = with_type(schema, player, examples=("2", "1"))
        elif kind == "rename":
            schema = with_type(schema, player, name=f"{player} Year")
        elif kind == "size":
            spec = spec.but(size=draw(st.integers(2, 6)))
        else:
            clicks = possible_clicks(schema, spec.tree)
            step, *rest = draw(st.sampled_from(clicks[draw(st.sampled_from(list(clicks)))]))
            spec = spec.but(tree=step(schema, spec.tree, *rest))
    return schema, carried_over(schema, spec)


def fresh_fill(schema, spec):
    forget()
    return examples_for(Schema.model_validate(schema.model_dump()), spec)


@settings(max_examples=settings().max_examples // 2)
@given(schemas(max_types=6, max_facts=6, max_extras=2, max_arity=2), st.data())
def test_examples_after_edits_are_those_of_a_fresh_fill(schema, data):
    forget()
    root = data.draw(st.sampled_from([t for t in schema.types if schema.roles_of(t)]))
    grids = [(schema, new_grid(schema, root, depth=3))]
    for _ in range(3):
        grids.append(edited(data.draw, *grids[-1]))
    kept = [checked_examples(*grid, least_cardinalities(grid[0])) for grid in grids]
    assert kept[1:] == [fresh_fill(*grid) for grid in grids[1:]]


def company():
    """Three tables: Project, and below it Office and Client."""
    build = Build().entity("Project", "nr").entity("Office", "code").entity("Client", "name")
    build.value("Floor", "integer").value("Phone").value("City").value("Motto")
    build.fact("at", "Project", "Office", unique="0").fact("for", "Project", "Client", unique="0")
    build.fact("on", "Office", "Floor", unique="0").fact("rings", "Client", "Phone", unique="0")
    return build.fact("in", "Client", "City", unique="0").done()


@pytest.fixture
def work(monkeypatch):
    """The roots of the umbrellas that are filled, and of those that are checked."""
    done = {"filled": [], "checked": []}
    fill, check = gen_pop.fill_umbrella, checking.check_umbrella
    tables = {"at": "Project", "on": "Office", "rings": "Client"}

    def filling(rows, umbrella, roots):
        done["filled"].append(umbrella.root)
        fill(rows, umbrella, roots)

    def checking_(view, share, population):
        done["checked"] += [root for fact, root in tables.items() if fact in share.subjects]
        return check(view, share, population)

    monkeypatch.setattr(gen_pop, "fill_umbrella", filling)
    monkeypatch.setattr(checking, "check_umbrella", checking_)
    forget()
    return done


ULM = SampleInstance(key="ulm", types=("City",), value="Ulm")
FLOORS = ValueConstraint(id="low", subject="on.1", ranges=(ValueRange(low="40", high="90"),))


@pytest.mark.parametrize(
    ("edit", "touched"),
    [
        (lambda schema: toggle_mandatory(schema, "on.0"), ["Office"]),
        (lambda schema: toggle_uniqueness(schema, ["rings.1"]), ["Client"]),
        (lambda schema: add_constraint(schema, FLOORS), ["Office"]),
        (lambda schema: with_type(schema, "City", examples=("Ulm", "Graz")), ["Client"]),
        (lambda schema: schema.but(sample=Sample(instances=(ULM,))), ["Client"]),
        (lambda schema: with_type(schema, "Motto", name="Slogan"), []),
    ],
)
def test_an_edit_fills_and_checks_only_the_umbrellas_that_it_touches(work, edit, touched):
    schema = company()
    spec = new_grid(schema, "Project", depth=2)
    examples_for(schema, spec)
    assert work["filled"] == work["checked"] == ["Project", "Office", "Client"]
    work.update(filled=[], checked=[])
    examples = examples_for(edit(schema), spec)
    assert work == {"filled": touched, "checked": touched}
    assert examples == fresh_fill(edit(schema), spec)


def test_a_new_column_fills_only_its_own_umbrella(work):
    schema = company()
    spec = new_grid(schema, "Project", depth=2)
    client = next(node.id for node in spec.tree.nodes if node.type == "Client")
    city = next(node.id for node in spec.tree.nodes if node.type == "City")
    narrow = steps.remove(schema, spec.tree, city)
    examples_for(schema, spec.but(tree=narrow))
    work.update(filled=[], checked=[])
    examples_for(schema, spec.but(tree=steps.extend(schema, narrow, [(client, Link(role="in.0"))])))
    assert work == {"filled": ["Client"], "checked": ["Client"]}


def test_umbrellas_are_filled_whole_whatever_the_order_of_the_clicks(work):
    schema = company()
    tree = steps.extend(schema, steps.new_tree(schema, "Project"), [(0, Link(role="at.0"))])
    office = next(node.id for node in tree.nodes if node.type == "Office")
    late = [(office, Link(role="on.0")), (0, Link(role="for.0"))]
    grids = (steps.extend(schema, tree, picks) for picks in (late, late[::-1]))
    one, other = (fresh_fill(schema, new_grid(schema, "Project").but(tree=t)) for t in grids)
    assert work["filled"] == ["Project", "Office"] * 2
    assert one.population == other.population


def test_a_quick_fill_that_gives_up_leaves_nothing_half_done():
    build = Build().entity("A", "nr").entity("B", "nr").fact("f", "A", "B", unique="0")
    schema = build.done()
    spec = new_grid(schema, "A", size=2)
    forget()
    assert quick_examples_for(schema, spec) is None
    assert examples_for(schema, spec) == fresh_fill(schema, spec)
