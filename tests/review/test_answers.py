from dataclasses import replace

import pytest

from ormcore.document import Answer, Document
from ormcore.formats.document.writer import save_document
from ormcore.review.answers import contradictions, earlier_answers, with_answer, without_answer
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.situations import repeat, unplayed
from ormcore.review.upgrade import unpacked
from ormcore.schema.edits.constraints import toggle_mandatory, toggle_uniqueness
from ormcore.schema.situation_kinds import OneValue
from ormgrid.cli.main import main
from support.build import Build, orders
from support.reviewing import reviewed
from support.sheets import Sheets

SEVERAL_ORDERS = repeat(("places.0",))
ORDER_OF_NOBODY = unplayed(("places.1",))


def test_a_later_edit_contradicts_an_answer():
    document = with_answer(Document(orders()), SEVERAL_ORDERS, True, "Ann places two.")
    document = with_answer(document, ORDER_OF_NOBODY, False, "Nobody places it.")
    assert contradictions(document) == []

    stricter = toggle_uniqueness(document.schema, ["places.0"])
    (found,) = contradictions(replace(document, schema=stricter))
    assert found.subject == "places"
    assert [stricter.constraint[each].roles for each in found.constraints] == [("places.0",)]
    assert "“Ann places two” can happen" in found.message and "at most one Order" in found.message

    (found,) = contradictions(replace(document, schema=toggle_mandatory(orders(), "places.1")))
    assert found.answer.sentence == "Nobody places it." and found.constraints == ()


def test_rules_that_forbid_a_case_only_together_count():
    build = Build().entity("A").entity("B").fact("f", "A", "B", unique="0", mandatory="01")
    schema = build.fact("g", "B", "A", unique="0", mandatory="01").done()
    shared = repeat(("f.1",))
    assert contradictions(with_answer(Document(schema), shared, False, "Two share a B.")) == []
    (found,) = contradictions(with_answer(Document(schema), shared, True, "Two share a B."))
    assert "g.u0" in found.constraints


def test_a_data_type_counts_as_forbidding_a_value():
    many = OneValue(subject="Quantity", value="many")
    assert contradictions(with_answer(Document(orders()), many, False, "x")) == []
    (found,) = contradictions(with_answer(Document(orders()), many, True, "x"))
    assert "whole number" in found.message


def test_a_second_answer_replaces_the_first_and_can_be_forgotten():
    document = with_answer(Document(orders()), SEVERAL_ORDERS, True, "first")
    document = with_answer(document, SEVERAL_ORDERS, False, "second")
    assert [each.sentence for each in earlier_answers(document, "places", [])] == ["second"]
    assert earlier_answers(document, "places", [SEVERAL_ORDERS]) == []
    assert without_answer(document, SEVERAL_ORDERS).answers == ()


@pytest.mark.parametrize(
    ("kind", "subjects", "detail"),
    [
        ("absent", ("deleted.0",), ""),
        ("absent", ("Customer",), ""),
        ("absent", (), ""),
        ("count", ("places.0",), "many"),
        ("ring", ("places.0", "places.1"), "spiral"),
        ("weather", ("places.0",), ""),
    ],
)
def test_an_answer_that_no_longer_applies_is_no_problem(kind, subjects, detail):
    answer = Answer(situation=unpacked(kind, subjects, detail), can_happen=False, sentence="x")
    assert contradictions(Document(orders(), answers=(answer,))) == []


def test_a_disputed_answer_is_open_again():
    document = Document(orders())
    document = reviewed(document, lambda situation: not forbidding_constraints(orders(), situation))
    assert not any(Sheets(document).open_exhibits("Order")) and document.schema == orders()
    edited = replace(document, schema=toggle_uniqueness(document.schema, ["places.0"]))
    assert SEVERAL_ORDERS in [
        shown.situation for shown in Sheets(edited).open_exhibits("Order")
    ] + [shown.situation for shown in Sheets(edited).open_exhibits("Customer")]


def test_a_contradicted_answer_fails_the_check_command(tmp_path, capsys):
    path = tmp_path / "shop.ormgrid"
    for can_happen, status in ((True, 0), (False, 1)):
        save_document(with_answer(Document(orders()), SEVERAL_ORDERS, can_happen, "Two!"), path)
        assert main(["check", str(path)]) == status
        assert ("Two!" in capsys.readouterr().out) == bool(status)
