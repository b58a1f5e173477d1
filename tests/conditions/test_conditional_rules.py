"""Rules that hold only where a condition does: their words, meaning, grids and edits."""

import pytest
from hypothesis import given, settings

from ormcore.checker import breaches, shows
from ormcore.document import Document
from ormcore.enforcement import enforceable
from ormcore.errors import EditError
from ormcore.examples.generate import quick_examples_for
from ormcore.findings.check import check
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import verbalize_case
from ormcore.schema.cases import Case, condition_cases
from ormcore.schema.constraints import Conditional, Has, Not
from ormcore.schema.constraints.conditions import all_of, any_of
from ormcore.schema.constraints.implication import implies, says_the_same
from ormcore.schema.edits.constraints import add_constraint
from ormcore.schema.edits.deletion import delete_fact_type, delete_type
from ormcore.schema.population import Population
from support.brute_force import examples_of, sampled_populations
from support.conditions import RULED, has, ruled, table
from support.soundness import filled
from support.strategies import conditional_schemas

SENTENCES = {
    "parcel": "A Parcel has some Sent Date if it has Status 'sent', and only then.",
    "lease": "For each Parcel, at most one Lease has that Parcel and has Status 'active'.",
    "pilot": "For each Handle, at most one Pilot has that Handle and has no Deleted At.",
    "note": "If a Note has Kind 'link' then it has no Reminder.",
    "part": "If a Part has no Whole then it has Amount 1.00.",
    "job": "If a Job has Status 'done' then it has a Finished At that is no earlier than its "
    "Started At.",
    "employee": "If an Employee has Permission 'admin' then it is an Administrator.",
    "seat": "For each Board, at most one Seat involves that Board and is the chair.",
}
each_rule = pytest.mark.parametrize("name", RULED)


@each_rule
def test_a_rule_is_worded(name):
    assert verbalize_constraint(RULED[name], RULED[name].constraint["rule"]) == SENTENCES[name]


def test_nested_conditions_are_worded_in_one_way_only():
    either = any_of([has("status", "new"), Not(part=has("started_at"))])
    rule = Conditional(id="", about="Job", then=all_of([either, Not(part=has("status", "done"))]))
    assert verbalize_constraint(RULED["job"], rule) == (
        "Each Job (has Status 'new' or has no Started At) and does not have Status 'done'."
    )


def rows(schema, *records):
    """A population of the rule's type, with a cell or None for each of its binaries in order."""
    about = schema.constraint["rule"].about
    facts = [fact for fact in schema.fact_types if not fact.id.endswith("_ref")]
    keys = tuple(f"#{at}" for at in range(len(records)))
    cells = {
        fact.id: tuple((k, row[at]) for k, row in zip(keys, records, strict=True) if row[at])
        for at, fact in enumerate(facts)
    }
    return Population({about: keys}, cells, {}, {cell: cell for row in records for cell in row})


EARLY, LATE = "2026-01-01 09:00", "2026-01-02 09:00"


@pytest.mark.parametrize(
    ("name", "records", "allowed"),
    [
        ("parcel", [("sent", "2026-01-01"), ("packed", None)], True),
        ("parcel", [("sent", None)], False),
        ("parcel", [("packed", "2026-01-01")], False),
        ("lease", [("p", "active"), ("p", "over"), ("p", "over"), ("q", "active")], True),
        ("lease", [("p", "active"), ("p", "active")], False),
        ("lease", [(None, "active"), (None, "active")], True),
        ("pilot", [("ace", None), ("ace", EARLY), ("ace", LATE)], True),
        ("pilot", [("ace", None), ("ace", None)], False),
        ("note", [("link", None), ("text", EARLY)], True),
        ("note", [("link", EARLY)], False),
        ("part", [(None, "1"), ("w", "2.5")], True),
        ("part", [(None, "2.5")], False),
        ("job", [("done", EARLY, EARLY), ("done", EARLY, LATE), ("new", LATE, EARLY)], True),
        ("job", [("done", LATE, EARLY)], False),
        ("job", [("done", EARLY, None)], False),
    ],
)
def test_the_checker_tells_allowed_rows_from_forbidden_ones(name, records, allowed):
    schema = RULED[name]
    assert allowed == (not breaches(schema, rows(schema, *records), schema.constraint["rule"]))


@each_rule
def test_a_grid_shows_both_sides_without_a_solver(name):
    schema = RULED[name]
    root = schema.constraint["rule"].about
    assert quick_examples_for(schema, new_grid(schema, root))
    examples = filled(schema, root)
    assert not examples.unenforced and len(condition_cases(schema)) > 1
    assert all(shows(schema, examples.population, case) for case in condition_cases(schema))
    assert all("domain is too small" in missing.reason for missing in examples.not_shown)


@each_rule
def test_the_check_has_nothing_against_an_ordinary_rule(name):
    assert not check(RULED[name]).findings


def test_a_conditional_key_is_no_key_of_its_fact_type():
    schema = RULED["lease"]
    assert schema.keys("parcel") == [frozenset(["parcel.0"])]
    assert Case("parcel", "repeat", ("parcel.1",)) in filled(schema, "Lease").shown


def test_a_side_that_cannot_occur_is_listed_with_its_reason():
    build = table("Parcel", status=["packed", "sent"], sent_date="date")
    schema = ruled(build, where=has("status", "packed"), then=Not(part=has("sent_date")))
    (missing,) = (m for m in filled(schema, "Parcel").not_shown if m.case.fact == "rule")
    assert verbalize_case(schema, missing.case) == "Some Parcel has Status 'packed'."
    assert missing.verdict == "impossible" and {"rule", "sent_date.m0"} <= {*missing.constraints}


@settings(max_examples=15)
@given(conditional_schemas())
def test_a_random_grid_is_sound_and_calls_nothing_impossible_that_occurs(schema):
    examples = filled(schema, "P")
    assert all(verbalize_constraint(schema, rule) for rule in schema.constraints)
    impossible = [m.case for m in examples.not_shown if m.verdict == "impossible"]
    view = enforceable(examples.view)[0]
    assert not examples_of(view, impossible, sampled_populations(view, 15, most=2))


@each_rule
def test_a_rule_is_saved_and_goes_with_what_it_reads(name, tmp_path):
    schema = RULED[name]
    save_document(Document(schema=schema), tmp_path / "a.ormgrid")
    assert load(tmp_path / "a.ormgrid").schema == schema
    rule = schema.constraint["rule"]
    for fact in {schema.fact_of[h.valued].id for h in rule.reads if h.valued in schema.roles}:
        assert "rule" not in delete_fact_type(schema, fact).constraint
    assert "rule" not in delete_type(schema, rule.about).constraint


def test_a_rule_follows_from_a_stronger_one_and_is_not_added_twice():
    schema = RULED["parcel"]
    both = schema.constraint["rule"]
    one_way = both.but(id="", both_ways=False)
    turned = one_way.but(where=Not(part=both.then), then=Not(part=both.where))
    assert implies(schema, both, one_way) and not implies(schema, one_way, both)
    assert says_the_same(schema, one_way, turned)
    with pytest.raises(EditError, match="already"):
        add_constraint(schema, both.but(id="", where=both.then, then=both.where))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"about": None}, "which type"),
        ({"where": Has(subject="status.1")}, "not about its type"),
        ({"where": Has(subject="status.0", value_role="sent_date.1")}, "not about its type"),
        ({"unique": (has("status"),)}, "both a key"),
        ({"then": has("status", "sent")}, "limits nothing"),
    ],
)
def test_a_senseless_rule_is_refused_with_its_cause(changes, cause):
    schema = RULED["parcel"]
    with pytest.raises(EditError, match=cause):
        add_constraint(schema, schema.constraint["rule"].but(id="", **changes))
