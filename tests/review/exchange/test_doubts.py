"""What a mark puts in doubt, held against the rule that the mark leads to."""

import pytest

from ormcore.document import Document
from ormcore.formats.load import load
from ormcore.resource_files import resource_path
from ormcore.review.answering import answered
from ormcore.review.answers import contradictions
from ormcore.review.exchange.doubts import contradicted_acceptances, doubts_among
from ormcore.review.fixes.proposals import respond
from ormcore.review.situations import ring_shape
from ormcore.schema.constraints.conditions import Has, all_of, negation
from ormcore.schema.situation_kinds import InstanceWhere, Twins
from support.build import Build
from support.experts import asked, given, policies
from support.sheets import Sheets


def exhibits_of(document):
    return [shown for sheet in Sheets(document).open_sheets() for shown in sheet.exhibits]


def doubted_by(document, mark, ticked=()):
    doubts = doubts_among(document.schema, [mark], exhibits_of(document))
    return {other.situation for _, other, clash in doubts if clash.holds_with(ticked)}


def ring():
    return Document(Build().entity("Part", "nr").fact("holds", "Part", "Part", unique="01").done())


DOCUMENTS = {
    "library": load(resource_path("sql/Library.sql")),
    "policies": policies(),
    "ring": ring(),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_what_is_not_in_doubt_outlives_the_edit_that_a_mark_asks_for(name):
    document, edits = DOCUMENTS[name], 0
    exhibits = exhibits_of(document)
    for mark in (
        shown for shown in exhibits if shown.situation.spelling[0] in ("repeat", "absent")
    ):
        for ticked in [(part.id,) for part in mark.tickable] or [()]:
            proposals = respond(document, mark, not mark.allowed, ticked).proposals
            doubted = doubted_by(document, mark, ticked) | {mark.situation}
            for proposal in proposals[:1]:
                after, edits = Document(proposal.schema), edits + 1
                for other in (shown for shown in exhibits if shown.situation not in doubted):
                    after = answered(after, other, other.allowed) if other.allowed else after
                assert [c.message for c in contradictions(after)] == [], (mark.sentence, ticked)
    assert edits > 1


@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_import_doubts_what_the_page_does(name):
    document = DOCUMENTS[name]
    exhibits = exhibits_of(document)
    for mark in exhibits[::3]:
        ticked = tuple(part.id for part in mark.tickable[:2])
        rest = [given(s, s.allowed, with_the_rest=True) for s in exhibits if s is not mark]
        answers = [given(mark, not mark.allowed, ticked=ticked), *rest]
        doubted = contradicted_acceptances(document.schema, answers)
        assert set(doubted) == doubted_by(document, mark, ticked), mark.sentence


def test_allowing_a_forbidden_example_doubts_the_rules_that_it_breaks():
    build = Build().entity("Part", "nr").fact("holds", "Part", "Part", unique="1")
    document = Document(build.done())
    twice = asked(document, "repeat", "holds.1")
    shortcut = Sheets(ring()).exhibit_of(ring_shape(("holds.0", "holds.1"), "shortcut"))
    answers = [given(shortcut, True), given(twice, False, with_the_rest=True)]
    assert list(contradicted_acceptances(document.schema, answers)) == [twice.situation]


def test_an_unrelated_question_on_the_same_fact_type_is_not_in_doubt():
    document = DOCUMENTS["library"]
    card = "members/card_number:1"
    twins = asked(document, "repeat", card, "members/is_blocked:0")
    assert doubted_by(document, asked(document, "repeat", card)) == {twins.situation}
    assert doubted_by(document, twins) == set()


def test_a_key_that_ignores_case_doubts_a_shared_value_and_no_other():
    document = DOCUMENTS["library"]
    name = Has(subject="members/name:0", value_role="members/name:1")
    member = document.schema.player[name.subject]
    twins = Sheets(document).exhibit_of(Twins(about=member, agree=(name,), but_for_case=True))
    doubted = doubted_by(document, twins)
    assert asked(document, "repeat", name.value_role).situation in doubted
    assert all(name.value_role in situation.subjects for situation in doubted)


def test_a_rule_on_a_condition_doubts_the_examples_that_meet_it():
    document = DOCUMENTS["policies"]
    where = all_of([Has(subject="cancelled.0"), negation(Has(subject="sold.0"))])
    mark = Sheets(document).exhibit_of(InstanceWhere(about="Policy", where=where))
    doubted = doubted_by(document, mark)
    assert doubted and all("cancelled.0" in s.present and "sold.0" in s.absent for s in doubted)
