"""Rules for certain values in keys, routes and rings, and the answers behind narrow rules."""

from dataclasses import replace
from functools import cache

import pytest

from ormcore.document import Document
from ormcore.formats.document.writer import save_document
from ormcore.formats.load import load
from ormcore.language.constraints import verbalize_constraint
from ormcore.review.answering import answered
from ormcore.review.answers import contradictions
from ormcore.review.exchange.answers_file import GivenAnswer
from ormcore.review.exchange.claims import claims_of, with_claims
from ormcore.review.exchange.comparison import points_of
from ormcore.review.fixes.proposals import respond
from ormcore.review.report.content import review_report
from ormcore.review.wording.plain import plain_question
from ormcore.schema.constraints import RoleSequence, SetComparison
from ormcore.schema.edits.constraints import remove_constraint
from support import originals
from support.expert import Expert, first_draft
from support.experts import answers_of, given
from support.reviewing import find, sheet_of


@cache
def reviewed(original):
    """The document after an honest review of a draft, and the rules that it gained."""
    schema = original().done()
    draft, removed = first_draft(schema)
    document = Expert(schema, removed).review(Document(draft), everything=True)
    return document, [c for c in document.schema.constraints if c.id not in draft.constraint]


@pytest.mark.parametrize("original", originals.FOR_CERTAIN_VALUES)
def test_a_rule_for_certain_values_is_not_made_one_for_all(original):
    schema, (document, added) = original().done(), reviewed(original)
    assert [verbalize_constraint(document.schema, rule) for rule in added] == [
        verbalize_constraint(schema, rule) for rule in first_draft(schema)[1]
    ]


def test_the_key_still_comes_where_no_other_values_go_together():
    document = Document(first_draft(originals.duties().done())[0])
    shown = find(sheet_of(document, "Employee"), "has both")
    follow_up = respond(document, shown, False).deciding
    assert follow_up.sentence.count("'write'") == 2
    plain = plain_question(document.schema, follow_up)
    assert [row[0].text for row in plain.rows] == ["Ann", "Ann", "or Ann", "Ann"]
    (proposal,) = respond(answered(document, follow_up, False), shown, False).proposals
    assert "at most one Permission" in proposal.sentence


@pytest.mark.parametrize("original", [*originals.ORIGINALS, *originals.FOR_CERTAIN_VALUES])
def test_deleting_any_rule_that_an_answer_gave_contradicts_that_answer(original, tmp_path):
    document, added = reviewed(original)
    save_document(document, tmp_path / "a.ormgrid")
    document = load(tmp_path / "a.ormgrid")
    assert added and not contradictions(document)
    for rule in added:
        without = replace(document, schema=remove_constraint(document.schema, rule.id))
        assert any(found.answer.can_happen is False for found in contradictions(without)), rule


def test_a_wider_rule_in_the_place_of_a_narrow_one_keeps_the_cross():
    document, (narrow,) = reviewed(originals.staff)
    (cross,) = (answer for answer in document.answers if answer.narrowed_to)
    sides = tuple(RoleSequence(roles=(role,)) for role in cross.situation.subjects)
    schema = remove_constraint(document.schema, narrow.id)
    wide = SetComparison(id="wide", kind="subset", sequences=sides)
    assert not contradictions(
        Document(schema.with_constraints([*schema.constraints, wide]), answers=(cross,))
    )


def test_the_report_confirms_the_answer_behind_a_narrow_rule():
    document, _ = reviewed(originals.staff)
    (cross,) = (answer for answer in document.answers if answer.narrowed_to)
    sections = review_report(document).sections
    assert [s.title for s in sections if any(cross.sentence in row for row in s.rows)] == [
        "Confirmed"
    ]


def test_the_same_cross_imported_again_stays_narrow():
    document, _ = reviewed(originals.staff)
    (cross,) = (answer for answer in document.answers if answer.narrowed_to)
    again = GivenAnswer(situation=cross.situation, sentence=cross.sentence, can_happen=False)
    document = with_claims(document, claims_of(document, [answers_of("Sales", again)]))
    assert not contradictions(document)
    assert [a.narrowed_to for a in document.answers if a.narrowed_to] == [cross.narrowed_to]


def test_a_narrow_rule_from_an_import_is_checked_too():
    document = Document(first_draft(originals.staff().done())[0])
    shown = find(sheet_of(document, "Employee"), "'admin', but is not an Administrator")
    claims = claims_of(document, [answers_of("Sales", given(shown, False))])
    document = with_claims(document, claims)
    for button in ("Can happen", "Apply"):
        (point,) = points_of(document, claims)
        document = next(way.document for way in point.options if way.button == button)
    assert not contradictions(document)
    without = remove_constraint(document.schema, document.schema.constraints[-1].id)
    (found,) = contradictions(replace(document, schema=without))
    assert found.answer.sentence == shown.full_text and "Sales" in found.answer.author
