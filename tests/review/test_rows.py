"""Real rows answer questions, rank them, and stay out of what is kept or sent."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from ormcore import Model
from ormcore.data.checking import check_rows
from ormcore.data.matching import match
from ormcore.data.sources.opening import open_data
from ormcore.document import DataLink, Document
from ormcore.errors import InputError
from ormcore.formats.document.writer import document_bytes
from ormcore.formats.load import load
from ormcore.review.agenda.order import Agenda, opening
from ormcore.review.agenda.outcomes import answer_entry
from ormcore.review.answering import answered_as_shown
from ormcore.review.answers import contradictions
from ormcore.review.exchange.contents import Selection
from ormcore.review.exchange.page import question_page
from ormcore.review.report.text import report_text
from ormcore.review.rows.evidence import Memo, RowEvidence, stray_rows
from ormcore.schema.constraints.conditions import Has, negation
from ormcore.schema.edits.constraints import toggle_mandatory
from ormcore.schema.situation_kinds import InstanceWhere
from support.data import write_tables
from support.library import SECRET, library, library_model
from support.reviewing import policies

NO_CITY = "Can a member have no city?"
NO_MEMBER = "Can a loan refer to a member who does not exist?"
PLANTED = {
    "Can two members have the same blip?",
    "Can two loans have the same shelf and slot?",
    "Can a loan have no shelf?",
    NO_MEMBER,
    "Can a loan's status be anything but “zz_back”, “zz_lost” or “zz_open”?",
    "Can a loan's back date be before its out date?",
    "Can a loan with status “zz_back” have no back date?",
    "Can a loan with status “zz_open” have a back date?",
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return library(tmp_path_factory.mktemp("rows"))


@pytest.fixture(scope="module")
def database(path):
    with open_data(path) as opened:
        yield opened


@pytest.fixture(params=["sql", "orm"])
def document(request, path):
    return replace(load(path), data=None) if request.param == "sql" else library_model(path)


def with_counts(document, counts):
    return (document.data or DataLink(path="library.sqlite")).but(counts=counts)


def asked(document, database=None, memo=None):
    rows = database and RowEvidence(document, database, memo)
    return {entry.plain.text: entry for entry in Agenda(document, rows=rows)}


def test_what_plainly_occurs_is_not_asked_and_the_report_says_why(document, database):
    assert NO_CITY in asked(document) and NO_CITY not in asked(document, database)
    report = report_text(document, "Markdown", rows=RowEvidence(document, database))
    assert f"| Member | {NO_CITY} | Can happen | The data: 100 of 300 rows |" in report


def test_planted_rules_come_first_and_three_rows_prove_nothing(document, database):
    entries = asked(document, database)
    assert set(list(entries)[:18]) >= PLANTED
    order = list(entries)
    motto = [at for at, text in enumerate(order) if "motto" in text]
    assert motto and min(motto) > max(map(order.index, PLANTED))
    (proposed,) = entries["Can two members have the same blip?"].members[0].proposes
    assert (proposed.evidence.rows, proposed.evidence.against) == (300, 0)


def test_a_few_strays_are_a_near_miss_whose_rows_can_be_shown(document, database):
    entry = asked(document, database)[NO_MEMBER]
    assert entry.evidence == "3 of 900 loans have no such member."
    (excerpt,) = stray_rows(document, database, entry.members[0].evidence.rule, 10)
    assert excerpt.rows == (("1", "77000"), ("2", "77001"), ("3", "77002"))


def test_each_refusal_gives_a_rule_that_the_rows_keep_and_nothing_is_counted_again(
    document, database, monkeypatch
):
    memo = Memo()
    asked(document, database, memo)
    monkeypatch.setattr("ormcore.review.rows.evidence.discover", None)
    for text in sorted(PLANTED, key=NO_MEMBER.__eq__):
        outcome = answer_entry(document, asked(document, database, memo)[text], False)
        assert len(outcome.edits) == 1, text
        document = outcome.applied
    assert PLANTED.isdisjoint(asked(document, database, memo)) and not contradictions(document)
    broken = [v.counts.against for v in check_rows(match(document, database)) if v.is_broken]
    assert broken == [3]  # the loans of members who do not exist


def test_a_person_has_the_last_word(document, database):
    document = answer_entry(document, asked(document)[NO_CITY], False).kept
    agenda = Agenda(document, rows=RowEvidence(document, database))
    assert NO_CITY not in [entry.plain.text for entry in agenda]
    assert NO_CITY not in [answer.sentence for answer in agenda.answers_of_rows()]


def test_kept_counts_answer_without_the_data_and_give_way_to_other_rows(
    document, database, tmp_path
):
    counts = opening(document, 99, rows=RowEvidence(document, database)).counts
    kept = replace(document, data=with_counts(document, counts))
    assert NO_CITY not in asked(kept) and "The data: 100 of 300" in report_text(kept, "Markdown")
    with open_data(library(tmp_path, cities=False)) as other:
        assert asked(kept, other)[NO_CITY].evidence == "All 300 members have a value for city."


@pytest.mark.parametrize("can_happen", [True, False, None])
def test_no_real_value_is_kept_or_sent_unless_a_rule_is_applied(
    document, database, tmp_path, can_happen
):
    rows = RowEvidence(document, database)
    everything = Selection(top=None, everything=True)
    assert SECRET not in report_text(document, "HTML", rows=rows)
    assert SECRET not in question_page(document, everything, rows=rows)
    found = opening(document, 99, rows=rows)
    named = [entry for entry in found.entries if SECRET in entry.plain.text]
    assert len(named) == 4
    document = replace(document, data=with_counts(document, found.counts))
    document = answered_as_shown(document, named[0].shown, can_happen)
    for entry in named[1:]:
        document = answer_entry(document, entry, can_happen).kept
    saved = document_bytes(document, tmp_path / "a.ormgrid").decode()
    assert SECRET not in saved and not any(entry.id in saved for entry in named)
    assert len(document.answers) == 4 and not contradictions(document)
    assert SECRET not in "".join(asked(document, database))
    assert SECRET not in report_text(document, "HTML", rows=RowEvidence(document, database))


def test_the_page_has_real_values_where_they_are_asked_for(document, database):
    rows = RowEvidence(document, database)
    assert "zz_lost" in question_page(document, Selection(real_values=True), rows=rows)


def test_empty_cells_speak_for_no_rule(tmp_path):
    (sql := tmp_path / "yard.sql").write_text(
        "CREATE TABLE sheds (id int PRIMARY KEY);"
        "CREATE TABLE jars (id int PRIMARY KEY, shed_id int, code text, colour text);"
    )
    jars = [(n, None, None, f"c{n % 70}") for n in range(500)]
    header = ("id", "shed_id", "code", "colour")
    write_tables(tmp_path / "rows", sheds=[("id",), (1,)], jars=[header, *jars])
    with open_data(tmp_path / "rows") as empty:
        entries = asked(load(sql), empty)
    assert next(iter(entries)) == "Can a jar have no colour?"
    assert entries["Can two jars have the same code?"].evidence.endswith("500 leave it empty.")


def test_data_that_meets_nothing_is_refused(database):
    with pytest.raises(InputError, match="named like anything in the model"):
        RowEvidence(Document(policies().done()), database)


def test_the_api_takes_data(path):
    questions = {each["ask"]["text"]: each for each in Model(path).questions(data=path)}
    assert NO_CITY not in questions
    assert questions[NO_MEMBER]["proposes"][0]["evidence"]["against"] == 3


def test_counts_follow_an_edit_that_changes_which_rows_are_of_a_subtype(tmp_path):
    model = """Each Doctor is a Person(.nr).
Each Doctor has at most one Badge(.code).
Each Doctor has at most one Pager(.code).
Each Doctor has at most one Room(.code).
"""
    (path := tmp_path / "ward.txt").write_text(model)
    people = [(n, *(f"c{n}" if n < end else None for end in (30, 40, 10))) for n in range(99)]
    folder = write_tables(tmp_path / "rows", people=[("nr", "badge", "pager", "room"), *people])
    before = load(path)
    named = {fact.name: fact.role_ids[0] for fact in before.schema.fact_types}
    badge, pager, room = (named[f"DoctorHas{name}"] for name in ("Badge", "Pager", "Room"))
    doctor = before.schema.player[badge]
    lacking = InstanceWhere(about=doctor, where=negation(Has(subject=room)))
    question = SimpleNamespace(situation=lacking)
    memo, found = Memo(), []
    with open_data(folder) as database:
        for role in (pager, badge):
            document = replace(before, schema=toggle_mandatory(before.schema, role))
            found.append(RowEvidence(document, database, memo).tally(question).counts.against)
    assert found == [30, 20]
