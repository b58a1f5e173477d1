import pytest

from ormcore.grid_edits import new_grid
from ormcore.language.constraints import verbalize_constraint
from ormcore.tables.grid import fill_grid
from ormcore.tables.sentences import rules_of
from support.conditions import RULED


def group_of(schema, fact):
    grid = fill_grid(schema, new_grid(schema, schema.constraint["rule"].about))
    return next(group for table in grid.tables for group in table.groups if group.fact == fact)


@pytest.mark.parametrize(
    ("name", "fact", "words"),
    [
        ("parcel", "sent_date", "at most one; required if Parcel has Status 'sent', else none"),
        ("parcel", "status", "exactly one"),
        ("note", "due", "any number; none if Note has Kind 'link'"),
        ("lease", "parcel", "may be shared; unique if Lease has Status 'active'"),
        ("pilot", "handle", "may be shared; unique if Pilot has no Deleted At"),
    ],
)
def test_a_header_says_where_a_column_is_required_or_unique(name, fact, words):
    schema = RULED[name]
    group = group_of(schema, fact)
    assert words in (group.columns[0].count, group.columns[0].sharing)
    assert verbalize_constraint(schema, schema.constraint["rule"]) in rules_of(schema, group)


def test_a_rule_that_may_be_broken_changes_no_header():
    schema = RULED["lease"]
    soft = schema.with_constraints(c.but(deontic=c.id == "rule") for c in schema.constraints)
    assert group_of(soft, "parcel").columns[0].sharing == "may be shared"
