import json

import pytest

from ormcore.checker import violations
from ormcore.grid_edits import new_grid
from ormcore.language.constraints import verbalize_constraint
from ormcore.schema.constraints import ValueRange, subjects_of
from ormcore.schema.subtype_rules import definition_of
from ormcore.tables.grid import fill_grid
from support.ossie import SHOP, read


def requiring(owner, expression):
    """The document with one more rule, and the constraints that the rule adds."""
    indent, key = ("    ", "name") if owner.islower() else ("  ", "concept")
    line = f"{indent[2:]}- {key}: {owner}\n"
    document = read(SHOP.replace(line, f"{line}{indent}requires: [{json.dumps(expression)}]\n", 1))
    known = read(SHOP).schema.constraint
    return document, [each for each in document.schema.constraints if each.id not in known]


@pytest.mark.parametrize(
    ("owner", "expression", "kind", "subjects"),
    [
        ("Store", "Store.opens", "mandatory", "Store.opens#0"),
        (
            "Store",
            "EXISTS (Store.opens) or Store.closes",
            "mandatory",
            "Store.opens#0 Store.closes#0",
        ),
        ("Outlet", "Outlet.closes", "subset", "Outlet#is#Store Store.closes#0"),
        ("Outlet", "NOT Store.supplies", "exclusion", "Outlet#is#Store Store.supplies#0"),
        ("Store", "Store.opens < Store.closes", "value_comparison", "Store.opens#1 Store.closes#1"),
        ("closes", "Date >= Store.opens", "value_comparison", "Store.closes#1 Store.opens#1"),
        ("Store", "Store.opens >= DATE '2030-01-01'", "value", "Store.opens#1"),
        ("sells", "Price BETWEEN 1 AND 9.5", "value", "Item.sells#2"),
        ("sells", "Item.active", "subset", "Item.sells#0 Item.active#0"),
        (
            "sells",
            "Item.offered(Store)",
            "subset",
            "Item.sells#0 Item.sells#1 Item.offered#0 Item.offered#1",
        ),
        (
            "offered",
            "NOT Item.store(Store)",
            "exclusion",
            "Item.offered#0 Item.offered#1 Item.store#0 Item.store#1",
        ),
        (
            "offered",
            "Item.store.supplies(Store)",
            "subset",
            "Item.offered#0 Item.offered#1 Item.store#0 Store.supplies#1",
        ),
    ],
)
def test_a_rule_becomes_a_constraint_that_the_examples_obey(owner, expression, kind, subjects):
    document, (added,) = requiring(owner, expression)
    assert (added.kind, " ".join(subjects_of(added)), document.notes) == (kind, subjects, ())
    schema = document.schema
    root = "Outlet" if owner == "Outlet" else "Store"
    examples = fill_grid(schema, new_grid(schema, root, 2)).examples
    assert added.id in examples.enforced.constraint
    assert violations(examples.enforced, examples.population) == []


def test_not_true_is_false():
    _, (added,) = requiring("Code", "Code <> TRUE")
    assert added.ranges == (ValueRange(low="false", high="false"),)


def test_listed_values_stay_as_typed():
    _, (added,) = requiring("Code", "Code IN ('no', 'O''Neil') OR Code == 007")
    assert added.ranges == tuple(
        ValueRange(low=each, high=each) for each in ("no", "O'Neil", "007")
    )


@pytest.mark.parametrize(
    ("owner", "expression"),
    [
        ("Code", "LENGTH(Code) == 3"),
        ("Code", "Code >= '90000'"),
        ("Code", "Code LIKE 'A%'"),
        ("sells", "Price * 2 < 10"),
        ("sells", "Price -2 < 10"),
        ("sells", "Item.active OR Item.unknown"),
        ("Item", "Item.offered == 'A' OR Item.active"),
        ("Store", "(" * 500 + "Store.opens" + ")" * 500),
    ],
    ids=range(8),
)
def test_any_other_rule_is_listed_as_it_stands(owner, expression):
    document, (added,) = requiring(owner, expression)
    assert (added.kind, added.text) == ("opaque", expression)
    assert "not enforced" in document.notes[0].message


def test_what_can_be_enforced_of_a_conjunction_is():
    _, added = requiring("sells", "Item.active AND Item.unknown")
    assert [constraint.kind for constraint in added] == ["subset", "opaque"]


@pytest.mark.parametrize(
    ("expression", "length", "unenforced"),
    [
        ("LENGTH(Code) <= 2", 2, False),
        ("3 > len(Code)", 2, False),
        ("CHAR_LENGTH(Code) BETWEEN 1 AND 4", 4, False),
        ("LENGTH(Code) = 3", 3, True),
        ("LENGTH(Code) >= 2", None, True),
    ],
)
def test_a_greatest_length_is_that_of_the_data_type(expression, length, unenforced):
    document, added = requiring("Code", expression)
    assert document.schema.types["Code"].data_type.length == length
    assert [constraint.kind for constraint in added] == ["opaque"] * unenforced


def test_a_length_in_one_role_does_not_limit_a_type_that_plays_others():
    document, (added,) = requiring("Store", "LENGTH(Store.no) <= 2")
    assert (added.kind, document.schema.types["Code"].data_type.length) == ("opaque", None)


@pytest.mark.parametrize(
    ("roles", "subject"),
    [
        ("{concept: Price, name: rebate}, concept: Price", "Item.sells#2"),
        ("concept: Price, {concept: Price, name: rebate}", "Item.sells#1"),
        ("concept: Store, {concept: Price, name: net}", "Item.sells#2"),
        ("{concept: Price, name: net}, {concept: Price, name: gross}", None),
    ],
)
def test_the_name_of_a_concept_means_its_unnamed_or_only_role(roles, subject):
    text = SHOP.replace("[concept: Store, concept: Price]", f"[{roles}]")
    rule = read(f"{text}    requires: [Price > 9]\n").schema.constraint["Item.sells#requires1"]
    assert getattr(rule, "subject", None) == subject


def test_a_timestamp_may_have_an_offset():
    text = SHOP.replace("[Decimal]", "[DateTime]").replace(", Price <= 500", "")
    schema = read(text.replace("0 < Price", "Price >= '2030-01-01T00:00:00+02:00'")).schema
    population = fill_grid(schema, new_grid(schema, "Price")).examples.population
    stamps = [population.values[key] for key in population.instances["Price"]]
    assert stamps and all("2030-01-01" <= stamp < "3000" for stamp in stamps)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (["EXISTS ( Store.closes )"], "closes on some Date"),
        (["Store.opens", "Store.closes"], "opens on some Date or closes on some Date"),
        (["Store.opens AND Store.no = 'A'"], "opens on some Date and has Code 'A'"),
        (["Store.supplies.closes"], None),
        (["Store.opens", "NOT Store.closes"], "opens on some Date or closes on no Date"),
    ],
)
def test_a_simple_derived_by_defines_the_subtype(rules, words):
    line = "- concept: Outlet\n"
    schema = read(SHOP.replace(line, f"{line}  derived_by: {json.dumps(rules)}\n")).schema
    definition = definition_of(schema, "Outlet")
    assert bool(schema.types["Outlet"].derivation) == (words is None)
    sentence = definition and verbalize_constraint(schema, definition)
    assert sentence == (words and f"Each Outlet is by definition a Store that {words}.")


@pytest.mark.parametrize(
    ("owner", "expression", "sentence"),
    [
        (
            "Store",
            "Store.no != 'A' OR Store.opens",
            "If a Store has Code 'A' then it opens on some Date.",
        ),
        (
            "Store",
            "(Store.no IN ('A', 'B')) == EXISTS (Store.closes)",
            "A Store closes on some Date if it has Code 'A' or 'B', and only then.",
        ),
        (
            "Store",
            'NOT (Store.no = "A" AND Store.supplies)',
            "If a Store has Code 'A' then it supplies no Store.",
        ),
        (
            "Store",
            "CASE WHEN Store.no = 'A' THEN Store.opens IS NULL END",
            "If a Store has Code 'A' then it opens on no Date.",
        ),
        (
            "Outlet",
            "Outlet.opens > '2030-01-01'",
            "Each Outlet does not open on Date on or before 2030-01-01.",
        ),
        ("closes", "Store.no = 'A'", "If a Store closes on some Date then it has Code 'A'."),
    ],
)
def test_a_rule_that_depends_on_a_value_is_a_conditional_rule(owner, expression, sentence):
    document, (added,) = requiring(owner, expression)
    assert (verbalize_constraint(document.schema, added), document.notes) == (sentence, ())


@pytest.mark.parametrize("name", ["Order", "Case", "Select", "Interval", "Left", "Values"])
def test_a_word_of_sql_is_a_name_like_any_other(name):
    rule = f"{name}.order < {name}.end"
    text = SHOP.replace("- concept: Store\n", f"- concept: Store\n  requires: [{rule}]\n")
    text = text.replace("Store", name).replace("name: opens", "name: order")
    schema = read(text.replace("name: closes", "name: end")).schema
    assert schema.constraint[f"{name}#requires1"].kind == "value_comparison"


def test_a_chain_of_comparisons_is_a_range():
    _, (added,) = requiring("sells", "1 < Price <= 9")
    assert added.ranges == (ValueRange(low="1", high="9", low_open=True),)


def test_two_tests_of_existence_are_not_compared_by_their_values():
    _, (added,) = requiring("Store", "EXISTS (Store.opens) == EXISTS (Store.closes)")
    assert added.both_ways and {has.subject for has in added.reads} == {
        "Store.opens#0",
        "Store.closes#0",
    }
