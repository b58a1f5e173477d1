import pytest

from ormcore.enforcement import why_unenforceable
from ormcore.schema.constraints import JoinPath, PathStep
from support.norma_xml import Orm, joined, library, pathed, refs, tag, values


def firm():
    orm = (
        Orm()
        .entity("Person")
        .entity("Boss")
        .entity("Team")
        .entity("Site")
        .subtype("Boss", "Person")
    )
    orm.fact("in", "Person", "Team").fact("at", "Team", "Site").fact("likes", "Person", "Site")
    return orm.old_unary("smokes", "Person")


def path_of(sequence, orm=None):
    orm = (orm or firm()).constraint("Subset", "c", "likes.0 likes.1", sequence)
    return orm.schema().constraint["c"].sequences[1].path


def join(*steps, outputs):
    made = (PathStep(predicate=s[0], variables=s[1], object=s[2] if s[2:] else None) for s in steps)
    return JoinPath(steps=tuple(made), outputs=outputs)


CHAIN = pathed(">in.0", "in.1", ">at.0", "at.1")
ENDS = {"in.0": "root", "at.1": "at.1"}


def branches(*paths):
    return tag("SubPaths", *(tag("SubPath", each) for each in paths))


def test_the_obvious_path_is_left_out():
    assert path_of(joined("Person", ENDS, CHAIN)) is None


def test_a_root_that_is_a_subtype_narrows_the_join():
    expected = join(("in", (0, 1)), ("at", (1, 2)), ("Boss", (0,)), outputs=(0, 2))
    assert path_of(joined("Boss", ENDS, CHAIN)) == expected


def test_a_step_down_a_subtype_arrow_narrows_the_join():
    path = pathed(">Boss.super", "Boss.sub", ">in.0", "in.1", ">at.0", "at.1")
    expected = join(("in", (0, 1)), ("at", (1, 2)), ("Boss", (0,)), outputs=(0, 2))
    assert path_of(joined("Person", ENDS, path)) == expected


def test_branches_start_where_their_parent_ends():
    split = branches(pathed(">smokes.0", "smokes.1"), CHAIN)
    expected = join(("smokes", (0,)), ("in", (0, 1)), ("at", (1, 2)), outputs=(0, 2))
    assert path_of(joined("Person", ENDS, split)) == expected


def test_a_branch_may_stay_in_the_fact_type_of_its_parent():
    split = branches(pathed("in.1", ">at.0", "at.1"), pathed(">smokes.0"))
    expected = join(("in", (0, 1)), ("at", (1, 2)), ("smokes", (0,)), outputs=(0, 2))
    assert path_of(joined("Person", ENDS, pathed(">in.0"), split)) == expected


def test_an_object_unifier_closes_a_loop():
    same = tag("ObjectUnifiers", refs("ObjectUnifier", "PathedRole", ["at-at.1", "at-likes.1"]))
    split = branches(CHAIN, pathed(">likes.0", "likes.1"))
    expected = join(("in", (0, 1)), ("at", (1, 2)), ("likes", (0, 2)), outputs=(0, 2))
    assert path_of(joined("Person", ENDS, split, same)) == expected


def test_a_link_is_a_step_to_the_objectifying_instance():
    path = library().schema().constraint["shelved"].sequences[1].path
    assert path == join(("borrows", (0, 1), 2), ("stands", (1, 3)), outputs=(2, 3))


def test_two_links_of_one_instance_are_one_fact():
    split = branches(pathed(">Loan.link0", "Loan.proxy0"), pathed(">Loan.link1", "borrows.1"))
    both = joined("Loan", {"borrows.0": "Loan.proxy0", "borrows.1": "borrows.1"}, split)
    frequency = library().constraint("Frequency", "c", both).schema().constraint["c"]
    assert (frequency.roles, frequency.path) == (("borrows.0", "borrows.1"), None)


@pytest.mark.parametrize(
    ("roles", "expected"),
    [
        ("Loan.link1 Loan.proxy1", join(("borrows", (0, 1), 2), outputs=(2, 1))),
        ("Loan.link1 stands.1", join(("borrows", (0, 1), 2), ("stands", (1, 3)), outputs=(2, 3))),
    ],
)
def test_link_roles_without_a_stated_path(roles, expected):
    schema = library().constraint("Subset", "c", "empties.0 empties.1", roles).schema()
    assert schema.constraint["c"].sequences[1].path == expected


def test_a_key_over_link_roles_is_never_taken_for_a_key_of_the_fact_type():
    schema = library().constraint("Uniqueness", "c", "Loan.link0 Loan.proxy0").schema()
    assert schema.keys("borrows") == [frozenset(["borrows.0", "borrows.1"])]
    assert why_unenforceable(schema, schema.constraint["c"])


CONDITION = CHAIN.replace('"SameFactType" />', f'"SameFactType">{values("A")}</PathedRole>', 1)


@pytest.mark.parametrize(
    ("sequence", "reason"),
    [
        (joined("Person", ENDS, pathed(">in.0", IsNegated="true")), "a negation"),
        (joined("Person", ENDS, pathed(">in.0", Purpose="PostOuterJoin")), "an outer join"),
        (joined("Person", ENDS, branches(CHAIN), SplitIsNegated="true"), "a negation"),
        (
            joined(
                "Person", ENDS, branches(CHAIN, pathed(">smokes.0")), SplitCombinationOperator="Or"
            ),
            "a choice between branches",
        ),
        (joined("Person", ENDS, CONDITION), "a condition on values"),
        (
            joined("Person", ENDS, CHAIN, refs("Conditions", "CalculatedCondition", ["x"])),
            "a calculated condition",
        ),
        (
            joined("Person", ENDS, CHAIN).replace('<PathedRole ref="at-at.1"', "<Constant"),
            "a calculated value",
        ),
        (
            joined("Person", ENDS, CHAIN).replace('ref="in-at.1"', ""),
            "a role that it does not reach",
        ),
    ],
    ids=lambda value: "" if "<" in value else value,
)
def test_more_than_an_inner_join_is_unsupported(sequence, reason):
    assert path_of(sequence) == JoinPath(unsupported=reason)
