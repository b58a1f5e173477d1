import csv
import io

from ormcore.compare.report.content import Report
from ormcore.compare.report.output import as_text_in
from ormcore.compare.report.roster import Roster
from ormcore.compare.results import Difference, Match, Outcome
from ormcore.document import RowCounts
from ormcore.review.wording.plain import Cell, PlainQuestion
from support.browser import browser_page

AWKWARD = "=1+1;=2 <img src=x> @ann [a](b) | x\n\x1b[2J"


def difference(text, side="old"):
    question = PlainQuestion(text, (text,), ((Cell(text, "odd"),),), text)
    return Difference(text, side, text, question=question)


def awkward():
    guess = Match("type", "a", "b", AWKWARD, AWKWARD, "spelling")
    outcome = Outcome((difference(AWKWARD), Difference(AWKWARD)), (guess,), (AWKWARD,), (AWKWARD,))
    return Report(AWKWARD, AWKWARD, outcome)


def test_it_says_the_same_only_where_that_is_proved():
    unproved = as_text_in("text", Report("a", "b", Outcome(undecided=("A rule.",))))
    assert "none found" in unproved and "same" not in unproved and "- A rule." in unproved
    guess = Match("type", "a", "b", "Client", "Customer", "structure")
    guessed = as_text_in("text", Report("a", "b", Outcome(matches=(guess,))))
    assert "if the guessed matches are right" in guessed and "Client → Customer" in guessed


def test_a_class_table_names_the_guess_that_a_clean_result_rests_on():
    guess = Match("fact", "a", "b", "Pupil passed Test", "Pupil failed Test", "structure")
    roster = Roster("a", (Report("a", "b", Outcome(matches=(guess,))),))
    for name in ("text", "markdown", "html", "csv"):
        told = as_text_in(name, roster)
        assert "none found" in told and "Pupil passed Test → Pupil failed Test" in told


def test_what_refuses_real_rows_comes_first():
    refused = {0: RowCounts(rows=9, against=0), 1: "why", 2: RowCounts(rows=9, against=4)}
    report = Report("a", "b", Outcome(tuple(map(difference, "xyz"))), refused)
    assert [(entry.title, entry.rows) for entry in report.entries] == [
        ("z", "It would refuse 4 of 9 real rows."),
        ("x", "It would refuse none of 9 real rows."),
        ("y", "Real rows were not counted: why."),
    ]


def test_markdown_fits_a_comment_and_keeps_some_of_each_group():
    many = [difference("é" * 2000, side) for side in ("new", "old") for _ in range(500)]
    text = as_text_in("markdown", Report("a", "b", Outcome((*many, Difference("A new type.")))))
    assert len(text.encode()) < 60_000
    assert "**1. é" in text and "**501. é" in text and "- A new type." in text
    assert text.count("did not fit here") == 2


def test_a_users_text_stays_text():
    assert "\x1b" not in as_text_in("text", awkward())
    markdown = as_text_in("markdown", awkward())
    assert not any(markup in markdown for markup in (" <img", "@ann", " [a]", ") |", "\x1b"))
    rows = csv.reader(io.StringIO(as_text_in("csv", awkward())))
    assert {cell[:2] for row in rows for cell in row if "=1" in cell} == {"'="}


def test_a_users_text_stays_text_in_a_browser(tmp_path):
    (tmp_path / "page.html").write_text(as_text_in("html", awkward()), encoding="utf-8")
    with browser_page() as page:
        page.goto((tmp_path / "page.html").as_uri())
        assert page.locator("img").count() == 0
        assert page.locator("td").inner_text().startswith("=1+1;=2 <img src=x>")
