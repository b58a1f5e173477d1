"""Sheets: their order, and accepting the rest."""

import pytest

from ormcore.document import Answer, Document
from ormcore.formats.load import load
from ormcore.review.answering import accepted, answered
from ormcore.review.answers import contradictions, with_answer
from ormcore.review.sheets import Review
from ormcore.review.situations import relation_in, unplayed
from ormcore.schema.constraints import Frequency, Mandatory, Ring, Uniqueness, ValueComparison
from ormcore.schema.situation_kinds import Profile
from support.build import Build, orders
from support.expert import recovery
from support.reviewing import find, policies, sheet_of
from support.shared import MODELS, needs_shared
from support.sheets import Sheets


def with_rest_accepted(document, type_id):
    return accepted(document, Sheets(document).sheet(type_id).exhibits)


def open_texts(document, type_id):
    return [shown.full_text for shown in Sheets(document).sheet(type_id, answered=False).exhibits]


def test_the_most_relevant_type_comes_first_and_values_get_no_sheet():
    assert Sheets(Document(orders())).types == ["Line Info", "Order", "Customer", "Product"]


def test_accepting_the_rest_confirms_what_is_forbidden_and_edits_nothing():
    document = Document(orders())
    exhibits = Sheets(document).sheet("Order").exhibits
    after = accepted(document, exhibits)
    assert after.schema is document.schema and not contradictions(after)
    assert [answer.can_happen for answer in after.answers] == [shown.allowed for shown in exhibits]
    assert {shown.allowed for shown in exhibits} == {True, False}


def test_accepting_the_rest_does_not_go_against_a_cross_that_has_no_rule_yet():
    document = Document(policies().done())
    exhibits = sheet_of(document, "Policy")
    document = answered(document, exhibits["Policy 1 was sold by no Agent."], False)
    can_happen = [a.sentence for a in accepted(document, exhibits.values()).answers if a.can_happen]
    assert can_happen and not [text for text in can_happen if "no Agent" in text]


def test_what_an_earlier_answer_settles_is_not_asked():
    document = Document(policies().done())
    bare = find(sheet_of(document, "Policy"), "no Agent, is not cancelled and")
    assert "Policy 1 was sold by no Agent." in open_texts(document, "Policy")
    assert "Policy 1 was sold by no Agent." not in open_texts(
        answered(document, bare, True), "Policy"
    )


def test_free_text_answers_a_question_and_contradicts_nothing():
    document = Document(policies().done())
    shown = sheet_of(document, "Policy")["Policy 1 was sold by no Agent."]
    document = answered(document, shown, None, comment="Only before 2020.")
    assert shown.sentence not in open_texts(document, "Policy") and not contradictions(document)


def test_an_answer_of_version_1_still_answers_its_question():
    old = Answer(situation=unplayed(("sold.0",)), can_happen=True, sentence="Not so.")
    document = Document(policies().done(), answers=(old,))
    assert "Policy 1 was sold by no Agent." not in open_texts(document, "Policy")


def test_a_simulated_expert_brings_back_each_kind_of_constraint():
    build = policies().subtype("Fleet", "Policy").subtype("Single", "Policy")
    build.fact("starts", "Policy", "Date", unique="0", mandatory="0", reading="{0} starts on {1}")
    build.fact("leads", "Agent", "Agent").fact("checks", "Policy", "Agent")
    build.compare("exclusion", "cancelled.0", "renewed.0").compare("subset", "renewed.0", "sold.0")
    build.compare("exclusion", "Fleet<Policy", "Single<Policy")
    build.compare("exclusion", "sold.0 sold.1", "checks.0 checks.1")
    build.add(Mandatory, roles=("Fleet<Policy", "Single<Policy"))
    build.add(Uniqueness, roles=("sold.1", "starts.1"))
    build.add(Ring, roles=("leads.0", "leads.1"), properties=("acyclic",))
    build.add(ValueComparison, roles=("starts.1", "renewed.1"), operator="<")
    tally, lost, false = recovery(build.add(Frequency, roles=("checks.0",), high=3).done())
    assert (lost, false) == ([], []) and tally["main removed"] == 7


def test_the_measure_of_recovery_notices_what_stays_lost():
    build = (
        Build().entity("A").entity("B").fact("f", "A", "B").add(Frequency, roles=("f.0",), low=2)
    )
    assert len(recovery(build.done())[1]) == 1 and recovery(build.done(), everything=True)[1] == []


@needs_shared
@pytest.mark.parametrize("name", ["CinemaBookings", "Orienteering", "MultipleSubtyping"])
def test_real_models_are_recovered(name):
    tally, lost, false = recovery(load(MODELS / "activefacts" / f"{name}.orm").schema)
    assert (lost, false) == ([], []) and tally["added"] >= 2


@needs_shared
def test_a_broken_join_is_told_by_where_its_two_ends_lead():
    document = load(MODELS / "activefacts" / "CinemaBookings.orm")
    asked = [shown for sheet in Sheets(document).open_sheets() for shown in sheet.exhibits]
    (shown,) = (s for s in asked if relation_in(s.situation) == "outside" and not s.allowed)
    booking, seat = shown.sentence.split(", but ")[1].split(", while ")
    assert "is for Session" in booking and "is in Row" in seat
    assert "not true" not in shown.sentence and "some" not in shown.sentence
    assert booking.split()[-1] != seat.removesuffix(".").split()[-1]  # two cinemas


def test_the_likely_faults_of_a_schema_follow_the_answers_that_it_has_now():
    build = Build().entity("Pet")
    for name in ("barks", "purrs", "sings"):
        build.fact(name, "Pet", reading=f"{{0}} {name}")
    document = Document(build.done())

    def groups(document):
        listed = Review(document).likely_faults("Pet")
        return [question.parts for question in listed if not question.pattern.absences]

    [(barks, purrs, sings)] = groups(document)
    refused = with_answer(document, Profile.of([barks, purrs]).sorted(), False, "It does both.")
    assert refused.schema is document.schema
    assert groups(refused) == [(barks, sings), (purrs, sings)]
    assert groups(document) == [(barks, purrs, sings)]
