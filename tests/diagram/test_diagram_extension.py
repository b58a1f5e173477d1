import pytest

from ormcore.diagram.extension import extended_by_role
from ormcore.errors import EditError
from ormcore.grid_edits import new_grid
from support.build import Build, orders


def hung(schema, root, depth, role):
    """The type that the new edge starts at, and its role."""
    spec = new_grid(schema, root, depth)
    tree = extended_by_role(schema, spec, role).tree
    edge = next(each for each in tree.edges if each not in spec.tree.edges)
    return tree.node[edge.parent].type, edge.link.role


@pytest.mark.parametrize("role", ["dated.0", "dated.1"])
def test_either_role_hangs_the_fact_type_from_the_player_in_the_grid(role):
    assert hung(orders(), "Customer", 1, role) == ("Order", "dated.0")


def test_the_role_of_a_ring_decides_the_direction():
    schema = Build().value("A").fact("f", "A", "A").done()
    assert [hung(schema, "A", 0, role)[1] for role in ("f.0", "f.1")] == ["f.0", "f.1"]


def test_a_column_of_the_player_wins_over_one_that_inherits_the_role():
    build = Build().value("Top").subtype("Sub", "Top").value("X").fact("f", "Sub", "Top")
    schema = build.fact("g", "Top", "X").done()
    spec = extended_by_role(schema, new_grid(schema, "Sub", 0), "f.0")
    tree = extended_by_role(schema, spec, "g.0").tree
    assert [tree.node[e.parent].type for e in tree.edges if e.link.role == "g.0"] == ["Top"]


def test_an_objectification_is_extended_by_its_own_roles():
    schema = Build().value("A").value("B").fact("f", "A", "B").entity("F", objectifies="f").done()
    assert hung(schema, "F", 0, "f.1") == ("F", "f.1")


def test_without_a_grid_one_is_started_at_the_player():
    spec = extended_by_role(orders(), None, "places.1")
    assert (spec.name, spec.tree.root.type, spec.tree.edges[0].link.role) == (
        "Order",
        "Order",
        "places.1",
    )


@pytest.mark.parametrize(
    ("role", "reason"),
    [
        ("places.0", "already shows “Customer places Order”"),
        ("places.1", "already shows"),
        ("for.0", "needs a column of Line Info or Quantity"),
        ("Order_ref.0", "reference mode"),
    ],
)
def test_refusals(role, reason):
    with pytest.raises(EditError, match=reason):
        extended_by_role(orders(), new_grid(orders(), "Customer"), role)
