"""Which questions on an ORM model come first, and the rule that each leads to."""

import pytest

from ormcore.document import Document
from ormcore.review.agenda.order import opening
from ormcore.review.fixes.proposals import respond
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.ranking.scoring import likelihood
from ormcore.review.sheets import Review
from support.build import Build
from support.reviewing import assert_truthful


def club():
    """A model without a slip, to which each case adds one."""
    build = Build().entity("Member", "id", "counter").entity("Team", "id", "counter")
    build.value("Date", "date").value("Motto")
    build.fact("in", "Member", "Team", unique="0", mandatory="0", reading="{0} plays for {1}")
    return build.fact("motto", "Team", "Motto", unique="0", reading="{0} has {1}")


def having(build, name, kind="text", unique="0", mandatory="0", owner="Member", **fields):
    build.value(name, kind, **fields)
    return build.fact(name.lower(), owner, name, unique=unique, mandatory=mandatory, reading=HAS)


def dated(build, verb, unique="0", mandatory=""):
    reading = f"{{0}} {verb} on {{1}}"
    return build.fact(verb, "Member", "Date", unique=unique, mandatory=mandatory, reading=reading)


def linked(build, name, reading, player="Team", owner="Member", unique="0", mandatory=""):
    if player not in build.types:
        build.entity(player, "id", "counter")
    return build.fact(name, owner, player, unique=unique, mandatory=mandatory, reading=reading)


HAS = "{0} has {1}"
STATES = ("pending", "suspended", "expelled")
SLIPS = {
    "an optional name": lambda b: having(b, "Name", mandatory=""),
    "one by nature": lambda b: dated(b, "was born", unique="01", mandatory="0"),
    "an identifier by name": lambda b: having(b, "Passport Number"),
    "a number of its own": lambda b: having(b, "Member Nr", "integer"),
    "no key at all": lambda b: linked(b, "f", "{0} supports {1}", "Cause", unique=""),
    "several owners": lambda b: linked(b, "f", "{0} belongs to {1}", "Branch", unique="01"),
    "an optional owner": lambda b: linked(b, "f", "{0} belongs to {1}", "Branch"),
    "bounds: price": lambda b: having(b, "Fee", "money"),
    "bounds: calendar": lambda b: having(b, "Renewal Month", "integer"),
    "bounds: percentage": lambda b: having(b, "Attendance Percentage", "unspecified"),
    "a status without its fact": lambda b: dated(
        having(b, "Status", among=STATES), "was suspended"
    ),
    "a chosen one": lambda b: b.fact("f", "Member", unique="0", reading="{0} is the main contact"),
    "against the order of the names": lambda b: dated(
        dated(b, "starts", mandatory="0"), "ends", mandatory="0"
    ),
    "in no subtype": lambda b: b.subtype("Junior", "Member").subtype("Senior", "Member"),
    "a second without a first": lambda b: having(
        having(b, "Address Line 1", mandatory=""), "Address Line 2", mandatory=""
    ),
    "opposites together": lambda b: dated(dated(b, "was approved"), "was rejected"),
    "several alternatives": lambda b: linked(
        linked(b, "f", "{0} is paid by {1}", "Firm"), "g", "{0} is paid by {1}", "School"
    ),
    "no way to reach": lambda b: having(
        having(b, "Phone", mandatory=""), "Email", unique="0 1", mandatory=""
    ),
    "a number within an owner": lambda b: having(b, "Shirt Number", "integer"),
    "ring: loop": lambda b: linked(b, "f", "{0} coaches {1}", "Member"),
    "reads both ways": lambda b: linked(b, "f", "{0} is married to {1}", "Member", unique="0 1"),
    "subset: one among many": lambda b: linked(
        linked(b, "f", "{0} chairs {1}", "Board"), "g", "{0} sits on {1}", "Board", unique="01"
    ),
    "exclusion: a start and an end": lambda b: linked(
        linked(b, "f", "{0} moved from {1}", "Town", mandatory="0"),
        "g", "{0} moved to {1}", "Town", mandatory="0",
    ),
}  # fmt: skip


def listed(schema):
    review = Review(Document(schema))
    return [question for type_id in review.types for question in review.questions(type_id)]


def features_of(build):
    return {feature for question in listed(build.done()) for feature in question.features}


@pytest.mark.parametrize("feature", SLIPS)
def test_a_slip_is_among_the_first_two_questions_and_its_answer_brings_the_rule(feature):
    document = Document(SLIPS[feature](club()).done())
    first = [entry.shown for entry in opening(document, 2).entries]
    (shown, *_) = (shown for shown in first if feature in shown.question.features)
    assert_truthful(shown)
    response = respond(document, shown, False, shown.question.parts)
    if not response.deciding:
        assert forbidding_constraints(response.proposals[0].schema, shown.situation)


@pytest.mark.parametrize("feature", SLIPS)
def test_every_question_has_a_sentence_as_its_reason(feature):
    for question in listed(SLIPS[feature](club()).done()):
        assert question.why.endswith(".") and question.why[0] not in " {", question.why


def test_a_model_without_a_slip_has_no_likely_fault():
    assert max(likelihood("question", q.features) for q in listed(club().done())) < 0.1


@pytest.mark.parametrize(
    ("feature", "build"),
    [
        ("an optional name", lambda b: having(b, "Middle Name", mandatory="")),
        ("one by nature", lambda b: having(b, "Nick Name", unique="01")),
        ("an identifier by name", lambda b: having(b, "Passport Number", unique="0 1")),
        ("a name within an owner", lambda b: having(b, "Family Name")),
        ("out of bounds", lambda b: having(b, "Fee", "money", among=[("0", None)])),
        ("out of bounds", lambda b: having(b, "Balance", "money")),
        ("out of bounds", lambda b: having(b, "Month", "text")),
        ("a status without its fact", lambda b: dated(having(b, "Status", among=STATES), "joined")),
    ],
)
def test_what_only_looks_like_a_slip_is_no_evidence(feature, build):
    assert feature not in features_of(build(club()))


@pytest.mark.parametrize("as_entity", [False, True])
def test_a_month_in_several_roles_is_asked_about_once(as_entity):
    build = (
        club().entity("Month", "nr", "integer") if as_entity else club().value("Month", "integer")
    )
    linked(linked(build, "f", "{0} pays in {1}", "Month"), "g", "{0} rests in {1}", "Month")
    document = Document(build.done())
    (shown,) = (e.shown for e in opening(document).entries if e.shown.situation.kind == "bounds")
    edited = respond(document, shown, False).proposals[0].schema
    assert [(r.low, r.high) for r in edited.constraints[-1].ranges] == [("1", "12")]
    assert all(question.rule for question in listed(edited) if question.situation.kind == "bounds")


def test_a_wide_type_gets_few_hinted_questions():
    build = club()
    for number in range(1, 21):
        having(having(build, f"Slot{number}x 1", mandatory=""), f"Slot{number}x 2", mandatory="")
        dated(build, f"saw{'e' * number}")
    asked = [q for q in listed(build.done()) if q.likely]
    assert sum(q.situation.kind == "comparison" for q in asked) <= 6
    assert sum("a second without a first" in q.features for q in asked) <= 3
