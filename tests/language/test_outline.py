import re

import pytest
from hypothesis import given

from ormcore.formats.document.bundled import bundled_models
from ormcore.formats.load import load
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import verbalize_case
from ormcore.language.outline import around, matching, outline
from ormcore.schema.cases import significant_cases
from ormcore.schema.constraints import Mandatory, Uniqueness
from ormcore.schema.constraints.implication import implying
from ormgrid.cli.main import main
from support.build import Build, orders
from support.shared import needs_shared, shared_models
from support.strategies import schemas

LEFTOVER = re.compile(r"\{\d+\}|\w- |\s-[^\W\d]|\b[a-z]+-[A-Z]|  | [,.]( |$)")
MODELS = [each for kind in ("orm", "fbm", "yaml") for each in shared_models(f"*/*.{kind}")]


def every_sentence(schema):
    lines = [line for each in outline(schema) for line in each.sentences]
    lines += [verbalize_case(schema, each) for each in significant_cases(schema)]
    return lines


def flawed(schema):
    """A rule that is quoted from the source file may hold anything."""
    lines = [each for each in every_sentence(schema) if " rule " not in each]
    return [each for each in lines if LEFTOVER.search(each) or not each.endswith(".")]


@needs_shared
@pytest.mark.parametrize("path", MODELS)
def test_no_sentence_of_a_shared_model_has_a_placeholder_or_a_binding_hyphen(path):
    schema = load(path).schema
    assert flawed(schema) == []
    assert [each.title for each in outline(schema) if LEFTOVER.search(each.title)] == []


@given(schemas())
def test_every_constraint_of_a_random_schema_is_said(schema):
    assert flawed(schema) == []
    text = " ".join(line for each in outline(schema) for line in each.sentences)
    merged = text.replace("exactly one", "at most one") + text.replace("exactly one", "some")
    for constraint in schema.constraints:
        on_unary = (
            constraint.kind == "uniqueness" and not schema.fact_of[constraint.roles[0]].roles[1:]
        )
        simple = constraint.kind == "mandatory" and len(constraint.roles) == 1
        if not (simple or on_unary) and not implying(schema, constraint):
            assert verbalize_constraint(schema, constraint) in text + merged


def test_a_type_says_what_it_is_and_how_it_is_identified():
    schema = (
        Build()
        .entity("Person", "nr", independent=True)
        .subtype("Employee", "Person")
        .value("Age", "integer", size=3)
        .fact("works", "Employee")
        .entity("Job", objectifies="works")
        .done()
    )
    assert {
        s.title: s.sentences for s in outline(schema, ["Person", "Employee", "Age", "Job"])
    } == {
        "Person(.nr)": (
            "Person is an entity type.",
            "Each Person is identified by their Person_nr.",
            "Person is independent: an instance need not play any role.",
        ),
        "Employee": (
            "Employee is an entity type.",
            "Each Employee is a Person.",
            "Each Employee is identified as a Person.",
        ),
        "Age": (
            "Age is a value type.",
            "The data type of Age is whole number.",
            "Age has at most 3 values.",
        ),
        "Job": (
            "Job is an entity type.",
            "Each Job stands for one fact “Employee works”.",
            "Each Job is identified by its Employee.",
        ),
    }


def test_a_constraint_across_fact_types_is_said_once():
    schema = orders()
    lines = [line for s in outline(schema, around(schema, "Line Info")) for line in s.sentences]
    assert sum(line.startswith("For each Order and Product") for line in lines) == 1


def test_a_search_keeps_whole_sections_by_title_and_single_sentences_otherwise():
    found = {each.title: each.sentences for each in matching(outline(orders()), "placed EXACTLY")}
    assert found == {
        "Customer places Order": ("Each Order is placed by exactly one Customer.",),
        "Order was placed on Date": ("Each Order was placed on exactly one Date.",),
    }
    assert len(matching(outline(orders()), "customer places")[0].sentences) == 2


def test_the_command_prints_the_whole_schema(capsys):
    assert main(["verbalize", str(bundled_models()[0])]) == 0
    printed = capsys.readouterr().out
    assert "\nCustomer places Order\n" in printed
    assert "\n  Each Order is placed by exactly one Customer.\n" in printed


def test_a_duplicate_key_is_said_once_and_a_wider_one_not_at_all():
    build = Build().entity("Visit").value("Remark")
    build.fact("has", "Visit", "Remark", unique="0 01", mandatory="0")
    schema = build.add(Uniqueness, roles=("has.0",)).add(Mandatory, roles=("has.0",)).done()
    assert outline(schema, ["has"])[0].sentences == ("Each Visit has exactly one Remark.",)
