"""A definition holds in both directions, for the checker, the examples and the prover."""

from dataclasses import replace

import pytest

from ormcore.checker import violations
from ormcore.findings.check import check
from ormcore.grid_edits import new_grid
from ormcore.tables.grid import fill_grid
from support.conditions import defined, patients

CONDITIONS = {
    "is of Gender 'F'": lambda p: p["sex"] == ["F"],
    "is of Gender 'F' or 'X'": lambda p: p["sex"] != ["M"],
    "smokes": lambda p: bool(p["smokes"]),
    "has Age above 100": lambda p: any(int(age) > 100 for age in p["age"]),
    "smokes and has Age from 13 to 19": lambda p: (
        any(13 <= int(a) <= 19 for a in p["age"]) and bool(p["smokes"])
    ),
    "was seen on Date before 1990-01-01, or smokes and is of Gender 'M'": lambda p: (
        any(day < "1990" for day in p["came"]) or (bool(p["smokes"]) and p["sex"] == ["M"])
    ),
}


def examples_of(schema, root):
    return fill_grid(schema, new_grid(schema, root)).examples


def facts_of(schema, population, key):
    """The values that a patient has in each fact type, read without the checker."""
    return {
        fact: [
            population.value_of(schema, row[-1], schema.facts[fact].roles[-1].player)
            for row in population.facts[fact]
            if row[0] == key
        ]
        for fact in ("sex", "age", "came", "smokes")
    }


@pytest.mark.parametrize("text", CONDITIONS)
def test_the_subtype_holds_exactly_those_who_meet_the_condition(text):
    schema = defined(HighRisk=text)
    examples = examples_of(schema, "HighRisk")
    population = examples.population
    meeting = {
        key
        for key in population.instances["Patient"]
        if CONDITIONS[text](facts_of(schema, population, key))
    }
    assert meeting == set(population.instances["HighRisk"]) != set()
    assert examples.unenforced == ()
    assert {case.verdict for case in examples.not_shown} <= {"conflict"}  # the unused Gender


def test_the_checker_objects_in_both_directions():
    examples = examples_of(defined(HighRisk="smokes"), "HighRisk")
    population, instances = examples.population, examples.population.instances
    too_few = {**instances, "HighRisk": instances["HighRisk"][1:]}
    too_many = {**instances, "HighRisk": instances["Patient"]}
    for wrong in (too_few, too_many):
        broken = violations(examples.view, replace(population, instances=wrong))
        assert {violation.constraint for violation in broken} == {"HighRisk.is"}


def empty_types(schema):
    return {finding.subject for finding in check(schema).findings if finding.kind == "empty"}


@pytest.mark.parametrize(
    ("one", "other", "disjoint"),
    [
        ("is of Gender 'F'", "is of Gender 'M'", True),
        ("is of Gender 'F'", "is of Gender 'F' or 'M'", False),
        ("has Age below 18", "has Age at least 18", True),
        ("has Age at most 18", "has Age at least 18", False),
        ("was seen on Date 2020-01-01", "was seen on Date 2021-01-01", False),
    ],
)
def test_a_common_subtype_is_empty_where_the_conditions_exclude_each_other(one, other, disjoint):
    schema = defined(patients().subtype("Both", "HighRisk", "Veteran"), HighRisk=one, Veteran=other)
    assert empty_types(schema) == ({"Both"} if disjoint else set())


@pytest.mark.parametrize(
    ("narrow", "wide"), [("smokes and has some Age", "smokes"), ("has Age 70", "has Age above 64")]
)
def test_meeting_a_condition_forces_membership_against_an_exclusion(narrow, wide):
    apart = patients().compare("exclusion", "HighRisk<Patient", "Veteran<Patient")
    assert empty_types(defined(apart, HighRisk=narrow, Veteran=wide)) == {"HighRisk"}


def test_a_value_that_the_type_does_not_allow_leaves_the_subtype_empty():
    assert empty_types(defined(HighRisk="is of Gender 'Q'")) == {"HighRisk"}
