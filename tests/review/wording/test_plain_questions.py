"""Each kind of situation as a question and a little table, and those of real models as a whole."""

import re
from functools import cache

import pytest

from ormcore.captions.caption import prefix_of
from ormcore.document import Document
from ormcore.formats.load import load
from ormcore.review.agenda.order import opening
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.kinds.conditions import question_on
from ormcore.review.questions.kinds.profiles import profile_question
from ormcore.review.questions.kinds.same_values import same_values_question
from ormcore.review.questions.question import Question
from ormcore.review.sheets import Review
from ormcore.review.situations import occurring, repeat, unplayed
from ormcore.review.wording.asking import across_tables, limit_text, question_text
from ormcore.review.wording.plain import plain_question
from ormcore.schema.constraints import Frequency
from ormcore.schema.constraints.conditions import Has, Not, ValueRange, all_of
from ormcore.schema.situation_kinds import Dangling, InstanceWhere, OutOfBounds, Profile, Twins
from support.build import Build
from support.reviewing import shop
from support.shared import MODELS, needs_shared
from support.sheets import Sheets

LIBRARY = """
CREATE TABLE members (id int PRIMARY KEY, card_number int, email varchar(80), deleted_at timestamp);
CREATE TABLE loans (
    id int PRIMARY KEY, member_id int, status varchar(20), returned_on date, fine decimal(6, 2),
    updated_at timestamp, ends_at timestamp, starts_at timestamp, created_at timestamp
);
CREATE TABLE books (id int PRIMARY KEY, pages int CHECK (pages > 0), created_at timestamp);
"""
REAL = ["Insurance", "Warehousing", "CinemaTickets", "Supervision", "Orienteering", "Genealogy"]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "library.sql"
    path.write_text(LIBRARY)
    return load(path).schema


def type_named(schema, name):
    return next(each.id for each in schema.object_types if each.name == name)


def column(schema, owner, words, *values):
    """The test that an instance of a type has the fact whose reading or value has some words."""
    for role in schema.roles_of(type_named(schema, owner)):
        fact = schema.fact_of[role.id]
        far = next(other for other in fact.roles if other.id != role.id)
        if words in f"{fact.readings[0].text} {schema.name_of(far.player)}".lower():
            ranges = tuple(ValueRange(low=value, high=value) for value in values)
            return Has(subject=role.id, value_role=far.id, ranges=ranges)
    raise LookupError(words)


def asked(schema, situation):
    shown = Review(Document(schema)).exhibit_of(situation)
    return plain_question(
        schema, shown or ExampleFinder(schema).exhibit(question_on(schema, situation))
    )


def marks(plain):
    return [[cell.mark for cell in row] for row in plain.rows]


def test_a_shared_value(library):
    plain = asked(library, repeat([column(library, "Member", "card").valued]))
    assert plain.text == (
        "Can two members have the same card number, counting those marked as deleted?"
    )
    assert plain.headers == ("Member", "Card number")
    assert marks(plain) == [["", "shared"]] * 2 and plain.rows[0][1] == plain.rows[1][1]


def test_a_rule_that_depends_on_a_status(library):
    lacking = Not(part=Has(subject=column(library, "Loan", "returned").subject))
    where = all_of([column(library, "Loan", "status", "returned"), lacking])
    plain = asked(library, InstanceWhere(about=type_named(library, "Loan"), where=where))
    assert plain.text == "Can a returned loan have no return date?"
    assert plain.as_lines() == ["Loan  Status    Return date", "L1    returned  —"]


def test_a_reference_to_nothing(library):
    roles = (column(library, "Loan", "member").valued,)
    plain = asked(library, Dangling(roles=roles, target=type_named(library, "Member")))
    assert plain.text == "Can a loan refer to a member who does not exist?"
    assert marks(plain) == [["", "dangling"]] and plain.rows[0][1].text.startswith("no member ")


def test_a_key_among_live_rows_that_ignores_case(library):
    live = Not(part=Has(subject=column(library, "Member", "deleted").subject))
    agree = (column(library, "Member", "email"),)
    twins = Twins(about=type_named(library, "Member"), agree=agree, where=live, but_for_case=True)
    plain = asked(library, twins)
    assert plain.text == (
        "Can two members that are not deleted have the same email, apart from capital letters?"
    )
    assert marks(plain) == [["", "shared", "missing"]] * 2


def test_a_value_out_of_bounds(library):
    fine = column(library, "Loan", "fine").valued
    plain = asked(library, OutOfBounds(subject=fine, ranges=(ValueRange(low="0"),)))
    assert plain.text == "Can a loan's fine be negative?" and plain.rows[0][1].text[0] == "-"


def test_a_value_that_a_rule_forbids_is_somebodys(library):
    sheet = Sheets(Document(library)).sheet(type_named(library, "Book"))
    (shown,) = (each for each in sheet.exhibits if each.situation.kind == "value")
    assert re.fullmatch(r"(Some Book|Book B1) has Pages 0\.", shown.sentence)
    assert plain_question(library, shown).text == "Can a book's pages be 0?"


def test_one_column_of_several_tables(library):
    review = Review(Document(library))
    roles = (column(library, owner, "created").subject for owner in ("Loan", "Book"))
    questions = [review.exhibit_of(unplayed([role])).question for role in roles]
    assert across_tables(library, questions) == "Can a row have no creation time?"


@pytest.mark.parametrize("twice", [False, True])
def test_dates_that_are_not_asked_about_are_in_order(twice):
    build = Build().entity("Visit", "nr", "integer").entity("Day", "ymd", "date")
    verbs = ["was updated", "ends", "starts", "was created"]
    for verb in verbs:
        build.fact(verb, "Visit", "Day", unique="0", reading=f"{{0}} {verb} on {{1}}")
    schema = build.done()
    question = profile_question(schema, "Visit", Profile.of(f"{verb}.0" for verb in verbs))
    if twice:
        question = same_values_question(schema, "Visit", [f"{verb}.1" for verb in verbs])
    plain = plain_question(schema, ExampleFinder(schema).exhibit(question))
    day = dict(zip(plain.headers, (cell.text for cell in plain.rows[0]), strict=True))
    assert day["Creation day"] < day["Start day"] < day["End day"]
    assert day["Creation day"] < day["Update day"]


@pytest.mark.parametrize(
    ("present", "absent", "words"),
    [
        (["Buyer", "Seller"], [], "both a buyer and a seller"),
        (["Buyer"], ["Seller", "Agent"], "a buyer but not a seller or an agent"),
        ([], ["Buyer", "Seller"], "neither a buyer nor a seller"),
    ],
)
def test_subtypes_are_kinds_and_not_details(present, absent, words):
    build = Build().entity("Party").subtype("Buyer", "Party").subtype("Seller", "Party")
    schema = build.subtype("Agent", "Party").done()
    arrows = ([schema.arrows_from(name)[0].id for name in names] for names in (present, absent))
    question = Question(Profile.of(*arrows), "Party")
    assert question_text(schema, question) == f"Can a party be {words}?"


def test_a_limit_says_of_what():
    schema = shop().done()
    assert limit_text(schema, ["places.0"]) == "One customer can place at most how many orders?"
    assert limit_text(schema, ["places.1"]).startswith("At most how many customers can place")


def test_many_facts_are_counted_and_not_listed():
    schema = Build().entity("Class").entity("Pupil")
    schema = schema.fact("has", "Class", "Pupil", reading="{0} has {1}").done()
    rule = Frequency(id="most", roles=("has.0",), high=30)
    schema = schema.with_constraints([*schema.constraints, rule])
    shown = Review(Document(schema)).exhibit_of(occurring(["has.0"], 31))
    plain = plain_question(schema, shown)
    assert plain.text == "Can a class have exactly 31 pupils?" and len(plain.rows) == 3
    assert "31 different Pupils" in shown.sentence and "31" in plain.note


@cache
def questions_of(model):
    document = load(MODELS / "activefacts" / f"{model}.orm")
    exhibits = [shown for sheet in Sheets(document).open_sheets() for shown in sheet.exhibits]
    return [(plain_question(document.schema, shown), shown) for shown in exhibits]


@needs_shared
@pytest.mark.parametrize("model", REAL)
def test_real_questions_are_short_and_their_tables_little(model):
    lengths = sorted(len(plain.text.split()) for plain, _ in questions_of(model))
    assert lengths[len(lengths) // 2] <= 15 and lengths[-1] <= 50
    for plain, shown in questions_of(model):
        assert re.fullmatch(r"(Can|If|When|For) [^{}_]*\?", plain.text)
        assert len(plain.headers) <= 5 and all(len(r) == len(plain.headers) for r in plain.rows)
        assert all(cell.text for row in plain.rows for cell in row), plain
        assert sum(cell.mark == "missing" for row in plain.rows for cell in row) <= 3
        assert not re.search(r"is listed|having no|: none", shown.full_text)


@needs_shared
@pytest.mark.parametrize("model", REAL)
def test_different_questions_read_differently(model):
    first = {}
    for plain, shown in questions_of(model):
        assert first.setdefault(plain, shown.id) == shown.id, plain


@needs_shared
@pytest.mark.parametrize("model", REAL)
def test_a_handle_is_of_one_type_and_a_type_has_one_handle(model):
    pairs = set()
    for _, shown in questions_of(model):
        captions = (shown.example.captions[key] for key in shown.example.told_keys)
        pairs |= {(prefix_of(c.name), c.type) for c in captions if c.kind == "handle"}
    assert len(pairs) == len(dict(pairs)) == len({type_id for _, type_id in pairs})


@needs_shared
def test_a_manager_is_not_called_after_the_company():
    managing = [s.sentence for _, s in questions_of("Supervision") if "supervises" in s.sentence]
    assert managing and not any("(Acme" in sentence for sentence in managing)


def test_a_step_against_its_reading_is_a_plain_relative_clause():
    build = Build().entity("Pupil", "nr").entity("Tutor", "nr").entity("Topic", "nr")
    build.fact("has", "Pupil", "Tutor", unique="0", reading="{0} is taught by {1}")
    build.fact("likes", "Pupil", "Topic", unique="0", reading="{0} likes {1}")
    build.fact("knows", "Tutor", "Topic", unique="0", reading="{0} knows {1}")
    entries = opening(Document(build.done()), 200, everything=True).entries
    texts = [entry.plain.text for entry in entries if entry.plain.text.startswith("Can a pupil")]
    assert any(re.search("a topic that .* tutor knows", text) for text in texts), texts
    assert not any("that is one where" in text for text in texts)
