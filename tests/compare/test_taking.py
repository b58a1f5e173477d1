"""Allow it and Forbid it: the edits by which one schema takes the other's rule."""

from dataclasses import replace

import pytest

from ormcore.compare.engine import compare
from ormcore.schema.constraints import Mandatory
from support.versions import read

TEAMS = """
Member(.nr) plays for Team(.name)
Member captains Team
If some Member captains some Team then that Member plays for that Team.
"""


def table(columns):
    return read(f"CREATE TABLE t (id int PRIMARY KEY, b int, {columns});", "schema.sql")


def allowing(strict, loose):
    """The strict document once it allows the one example that only the loose one does."""
    [found] = (each for each in compare(strict, loose).differences if each.group == "allowed")
    return replace(strict, schema=found.edits["old"].applied_to(strict.schema))


@pytest.mark.parametrize(
    ("strict", "loose"),
    [
        ("c int UNIQUE", "c int, UNIQUE (b, c)"),
        ("c int UNIQUE", "c int); CREATE UNIQUE INDEX i ON t (c) WHERE (b > 2"),
        ("c int CHECK (c < b)", "c int CHECK (c <= b)"),
        ("c int NOT NULL", "c int CHECK (c IS NOT NULL OR b IS NOT NULL)"),
        ("c smallint CHECK (c <= 32767)", "c int"),
    ],
)
def test_allowing_an_example_allows_no_more_than_the_other_schema(strict, loose):
    assert compare(allowing(table(strict), table(loose)), table(loose)).verdict == "same"


def test_an_equality_leaves_the_subset_that_both_have():
    loose = read(TEAMS)
    rules = (c.but(kind="equality") if c.kind == "subset" else c for c in loose.schema.constraints)
    strict = replace(loose, schema=loose.schema.with_constraints(rules))
    assert compare(allowing(strict, loose), loose).verdict == "same"


def test_no_implied_constraint_takes_the_place_of_a_mandatory_that_is_given_up():
    loose = read("Member(.nr) plays for Team(.name)")
    [fact] = (each for each in loose.schema.fact_types if "Plays" in each.name)
    member, team = fact.role_ids

    def having(*rules):
        rules = [*loose.schema.constraints, Mandatory(id="i", roles=[team], implied=True), *rules]
        return replace(loose, schema=loose.schema.with_constraints(rules))

    taken = allowing(having(Mandatory(id="m", roles=[member])), having())
    assert compare(taken, having()).verdict == "same"


def test_other_columns_of_the_same_value_type_keep_their_check():
    def tables(**checks):
        script = "CREATE TABLE {} (id int PRIMARY KEY, age int {});"
        return read("".join(script.format(*each) for each in checks.items()), "schema.sql")

    check = "CHECK (age > 0)"
    strict = tables(cats=check, dogs=check, eels=check)
    taken = allowing(strict, tables(cats=check, dogs=""))
    assert compare(taken, tables(cats=check, dogs="", eels=check)).verdict == "same"
