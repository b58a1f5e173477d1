"""No rule is wider than the answer: what else it would forbid is asked first."""

from dataclasses import replace

import pytest

from ormcore.document import Document
from ormcore.formats.load import load
from ormcore.grid_edits import new_grid
from ormcore.language.constraints import verbalize_constraint
from ormcore.review.answering import accepted, answered, answered_as_shown
from ormcore.review.answers import contradictions
from ormcore.review.exchange.claims import claims_of, with_claims
from ormcore.review.exchange.comparison import points_of
from ormcore.review.fixes import scoping
from ormcore.review.fixes.proposals import concluded, respond
from ormcore.review.questions import listing
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.kinds.single import questions_about
from ormcore.review.report.content import review_report
from ormcore.review.situations import relation_in
from ormcore.review.verdicts import Verdicts
from ormcore.review.wording.plain import plain_question
from ormcore.tables.grid import fill_grid
from support import originals
from support.build import Build
from support.expert import first_draft, recovery
from support.experts import answers_of, given
from support.reviewing import find, policies, sheet_of
from support.shared import MODELS, needs_shared
from support.sheets import Sheets

ADMIN = "Employee Ann has Permission 'admin', but is not an Administrator."


def draft_of(original):
    return Document(first_draft(original().done())[0])


def crossed(document, shown, ticked=(), follow_ups=()):
    """The document and the response after "Can't happen", and these answers to what follows."""
    for remark, can_happen in follow_ups:
        response = respond(document, shown, False, ticked)
        assert (response.remark, response.proposals) == (remark, ())
        document = answered(document, response.deciding, can_happen)
    response = respond(document, shown, False, ticked)
    assert response.deciding is None
    return document, response


def rule_after(document, shown, ticked=(), follow_ups=()):
    document, response = crossed(document, shown, ticked, follow_ups)
    (proposal,) = response.proposals
    assert not contradictions(concluded(document, shown, False, response, proposal))
    return verbalize_constraint(proposal.schema, proposal.schema.constraints[-1]), proposal.reach


def little_table(document, shown):
    plain = plain_question(document.schema, shown)
    return (plain.headers, *(tuple(cell.text for cell in row) for row in plain.rows))


def test_one_patient_in_two_places_is_asked_about_as_two():
    document, ticked = draft_of(originals.surgery), ["allergic.1", "gives.1"]
    shown = find(sheet_of(document, "Drug"), "Rosa is allergic", "prescribes", without=["no"])
    assert little_table(document, respond(document, shown, False, ticked).deciding) == (
        ("Patient", "Is allergic to drug", "Visit prescribes drug"),
        ("Ben", "Aspirin", "—"),
        ("Rosa", "—", "Aspirin"),
    )
    narrow, reach = rule_after(document, shown, ticked, [("And with another Patient?", True)])
    assert "involves that Patient" in narrow
    assert reach == "It can still happen with another Patient."
    wide, reach = rule_after(document, shown, ticked, [("And with another Patient?", False)])
    assert "that Patient" not in wide
    assert reach == "It then can't happen with another Patient either."


@needs_shared
@pytest.mark.parametrize("in_grid", [False, True])
def test_the_clinic_bans_no_drug_for_everybody(in_grid):
    document = load(MODELS.parent / "cases" / "review" / "clinic.ormgrid")
    schema = document.schema
    drug = next(t.id for t in schema.object_types if t.name == "Drug")
    grid = fill_grid(schema, new_grid(schema, drug)) if in_grid else None
    exhibits = Sheets(replace(document, answers=()), grid).sheet(drug).exhibits
    shown = next(s for s in exhibits if "do not go together" in s.prompt)
    ticked = [part.id for part in shown.tickable if "licensed" not in part.text]
    document = replace(document, answers=())
    while follow_up := (response := respond(document, shown, False, ticked)).deciding:
        document = answered(document, follow_up, True)
    assert all("that Patient" in proposal.sentence for proposal in response.proposals)
    assert len(document.answers) == 1 and (response.proposals or in_grid)


def test_a_value_is_asked_about_with_the_others_in_its_place():
    document, ask = (
        draft_of(originals.staff),
        "And with another Permission? Can any of these happen?",
    )
    shown = sheet_of(document, "Employee")[ADMIN]
    assert [
        row[1] for row in little_table(document, respond(document, shown, False).deciding)[1:]
    ] == [
        "read",
        "write",
    ]
    assert rule_after(document, shown, (), [(ask, True)])[0] == (
        "If an Employee has Permission 'admin' then that Employee is an Administrator."
    )
    assert "has some Permission" in rule_after(document, shown, (), [(ask, False)])[0]


def test_after_a_narrow_rule_no_other_example_bears_its_cross():
    document = draft_of(originals.staff)
    shown = sheet_of(document, "Employee")[ADMIN]
    document = answered(document, respond(document, shown, False).deciding, True)
    response = respond(document, shown, False)
    document = concluded(document, shown, False, response, response.proposals[0])
    sheet = Sheets(document).sheet("Employee")
    assert shown.situation not in [other.situation for other in sheet.exhibits]
    assert ADMIN in [answer.sentence for answer in document.answers]


def test_two_instances_of_one_type_are_asked_about_as_one():
    document = draft_of(originals.returns)
    shown = sheet_of(document, "Parcel")["Parcel P1 was sent by Ann and was returned to Bob."]
    rule, _ = rule_after(document, shown, (), [("And with the same Customer?", True)])
    assert rule.endswith("then that Parcel was returned to Customer₁.")


def test_two_dates_are_asked_about_the_other_way_round():
    document = draft_of(originals.leases)
    shown = next(
        s for s in sheet_of(document, "Lease").values() if relation_in(s.situation) == "overlap"
    )
    rule, _ = rule_after(document, shown, (), [("And with the two the other way round?", True)])
    assert "Date₁ is no" in rule


def test_a_key_may_hold_for_one_value_only():
    build = Build().entity("Player", "name").value("Role", among=("captain", "reserve"))
    document = Document(build.fact("has", "Player", "Role", unique="0").done())
    shown = next(
        s for s in sheet_of(document, "Player").values() if s.situation.subjects == ("has.1",)
    )
    rule, _ = rule_after(document, shown, (), [("And with another Role?", True)])
    assert rule == "At most one Player has Role 'captain'."


def test_a_mandatory_role_may_hold_for_one_listed_instance_only():
    build = Build().entity("Plan", "code", among=("paid", "free")).value("Price", "money")
    schema = build.fact("costs", "Plan", "Price", unique="0").done()
    (bare,) = (
        q
        for q in questions_about(schema, "costs")
        if q.situation.subjects == ("costs.0",) and not q.rule
    )
    shown = ExampleFinder(schema).exhibit(bare)
    rule, _ = rule_after(Document(schema), shown, (), [("And with another Plan?", True)])
    assert "'paid'" in rule


def test_a_key_may_hold_within_a_part_that_two_instances_share():
    build = Build().entity("Site", "name").entity("Room").value("Nr", "integer").value("Phone")
    build.fact("at", "Room", "Site", unique="0", mandatory="0")
    build.fact("nr", "Room", "Nr", unique="0", mandatory="0").identify("Room", "at.1", "nr.1")
    schema = build.fact("has", "Room", "Phone", unique="0").done()
    document = Document(schema)
    shown = find(sheet_of(document, "Room"), "different", "Site", "Phone")
    _, response = crossed(
        document, shown, ["has.1"], [("And with a different Site for each?", True)]
    )
    assert response.proposals[0].schema.constraints[-1].roles == ("at.1", "has.1")


def test_names_of_people_and_single_dates_need_no_follow_up():
    document = Document(policies().done())
    shown = find(sheet_of(document, "Policy"), "Rosa, is cancelled and", without=["different"])
    assert crossed(document, shown, ["sold.0", "renewed.0"])[1].proposals


def test_another_reason_is_kept_and_claims_nothing_more():
    document = draft_of(originals.staff)
    shown = sheet_of(document, "Employee")[ADMIN]
    before = set(sheet_of(document, "Employee"))
    after = answered_as_shown(document, shown, False, "Ann has left")
    after = accepted(after, sheet_of(after, "Employee").values())
    assert (after.answers[0].can_happen, after.answers[0].comment) == (False, "Ann has left")
    assert after.schema is document.schema and not contradictions(after)
    assert Verdicts(after.schema, after.answers[:1]).can_happen(shown.situation) is None
    assert set(sheet_of(replace(after, answers=after.answers[:1]), "Employee")) == before


@pytest.mark.parametrize("original", originals.ORIGINALS)
def test_an_honest_expert_gets_no_false_rule(original):
    tally, lost, false = recovery(original().done(), everything=True)
    assert (lost, false) == ([], []) and tally["added"]


@pytest.mark.parametrize("original", originals.ORIGINALS[1:])
def test_without_follow_ups_the_expert_catches_a_false_rule(original, monkeypatch):
    monkeypatch.setattr(scoping, "particulars", lambda schema, shown: ())
    # A question on the status itself would bring the narrow rule without a follow-up.
    monkeypatch.setattr(listing, "status_questions", lambda schema, type_id: ())
    assert recovery(original().done())[2]


def imported_cross():
    document = draft_of(originals.staff)
    cross = given(sheet_of(document, "Employee")[ADMIN], False)
    claims = claims_of(document, [answers_of("Office", cross)])
    return with_claims(document, claims), claims


def test_an_imported_cross_gets_the_same_follow_up():
    document, claims = imported_cross()
    [point] = points_of(document, claims)
    assert [option.button for option in point.options] == ["Can happen", "Can't happen"]
    [point] = points_of(point.options[0].document, claims)
    [option] = point.options
    assert "has Permission 'admin' then" in option.text and not contradictions(option.document)
    assert [a.author for a in option.document.answers if a.sentence == ADMIN] == ["Office"]


def test_an_imported_cross_kept_for_another_reason_is_not_reported_as_confirmed():
    [point] = points_of(*imported_cross())
    sections = {s.title: s.rows for s in review_report(point.other_reason.document).sections}
    assert sections["Confirmed"] == sections["Contradicted"] == ()
    asked = "Can an employee have a permission but not be an administrator?"
    assert sections["Answered for one example, and not checked"] == (
        ("Employee", asked, ADMIN, "Can't happen", "Office"),
    )


def test_the_spare_role_of_a_longer_fact_is_asked_about():
    build = Build().entity("Envoy", "name").entity("Country", "name")
    build.fact("serves", "Envoy", "Country", unique="0", reading="{0} serves in {1}")
    build.fact("sent", "Envoy", "Country", "Country", unique="0", reading="{0} is from {1} to {2}")
    assert recovery(build.compare("subset", "sent.0 sent.2", "serves.0 serves.1").done())[2] == []


def test_instances_that_only_captions_show_are_asked_about_as_one():
    build = Build().entity("Product", "name")
    for item, head in (("Purchase", "Supplier"), ("Sale", "Shop")):
        build.entity(head, "name").entity(item)
        build.fact(f"{item} at", item, head, unique="0", mandatory="0", reading="{0} is at {1}")
        build.fact(
            f"{item} of", item, "Product", unique="0", mandatory="0", reading="{0} is of {1}"
        )
        build.identify(item, f"{item} at.1", f"{item} of.1")
    schema = build.fact("fills", "Purchase", "Sale", unique="01").done()
    (twice,) = (
        q
        for q in questions_about(schema, "fills")
        if q.situation.kind == "repeat" and q.situation.subjects == ("fills.0",)
    )
    document, shown = Document(schema), ExampleFinder(schema).exhibit(twice)
    while follow_up := (response := respond(document, shown, False)).deciding:
        document = answered(document, follow_up, response.remark == "And with the same Product?")
    assert any(answer.can_happen for answer in document.answers) and not response.proposals
