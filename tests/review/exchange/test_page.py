"""The expert's page in real browsers."""

import json
import time
from dataclasses import replace

import pytest

from ormcore.document import Document
from ormcore.formats.answers import load_answers
from ormcore.formats.load import load
from ormcore.resource_files import resource_path
from ormcore.review.exchange.page import question_page
from ormcore.review.sheets import Review
from ormcore.review.situations import occurring
from ormcore.schema.edits.deletion import delete_fact_type
from ormcore.schema.situation_kinds import Profile
from support.browser import chromium_tabs, firefox_tabs, wait_for
from support.build import Build
from support.experts import asked

LIBRARY = load(resource_path("sql/Library.sql"))
CARD, EVERYTHING_SHARED = "members/card_number:1", "members/is_blocked:0"
SHARED_CARD = asked(LIBRARY, "repeat", CARD)
TWINS = asked(LIBRARY, "repeat", CARD, EVERYTHING_SHARED)
SHARED_MEMBER = asked(LIBRARY, "repeat", "loans/member_id:1")
NO_MEMBER = asked(LIBRARY, "absent", "loans/member_id:0")
LIMIT = f"#{SHARED_MEMBER.id} .limit input"
PAGE = question_page(LIBRARY)
AIM = """(selector, text) => {
  if (document.body.matches(".settling")) return null;
  const found = [...document.querySelectorAll(selector)]
    .find((each) => each.checkVisibility() && each.textContent.includes(text));
  found?.scrollIntoView({ block: "center" });
  const box = found?.getBoundingClientRect();
  return box && [box.x + box.width / 2, box.y + box.height / 2];
}"""


class Expert:
    """Somebody at one tab."""

    def __init__(self, tab, path):
        self.tab, self.path = tab, path

    def aim(self, selector, text=""):
        return wait_for(lambda: self.tab.run(AIM, selector, text))

    def click(self, selector, text=""):
        self.tab.click_at(*self.aim(selector, text))

    def press(self, name):
        self.click("button", name)

    def keys(self, *keys):
        for key in keys:
            self.tab.press(key)

    def fill(self, selector, text):
        self.click(selector)
        self.keys("Control+a", *text)

    def text(self, selector):
        return self.tab.run("(s) => document.querySelector(s)?.innerText ?? ''", selector)

    def mark(self, shown, name):
        self.click(f"#{shown.id} button", name)

    def tick(self, shown, part):
        self.click(f"#{shown.id} [value='{part}']")

    def name(self, author):
        self.fill("#author", author)
        self.keys("Tab")

    def dialog(self):
        return wait_for(lambda: self.text("dialog[open]"))

    def count(self):
        return int(self.text("#count").split()[0])

    def save(self, name="answers.json"):
        self.saved = self.path.with_name(name)
        self.tab.download(lambda: self.press("Save answers"), self.saved)
        assert self.dialog().startswith("Saved")
        self.press("OK")
        return load_answers(self.saved)

    def answers(self):
        return {answer.situation: answer for answer in self.save().answers}

    def load(self, path):
        self.tab.choose_file("#file", path)
        text = self.dialog()
        self.press("OK")
        return text


@pytest.fixture(scope="module", params=[chromium_tabs, firefox_tabs], ids=["chromium", "firefox"])
def new_tab(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("browser")) as opened:
        yield opened


@pytest.fixture
def open_tab(new_tab, tmp_path):
    tabs = []

    def opened(html=PAGE, name="questions.html"):
        (tmp_path / name).write_text(html, encoding="utf-8")
        tabs.append(new_tab((tmp_path / name).as_uri()))
        return Expert(tabs[-1], tmp_path / name)

    yield opened
    for tab in tabs:
        tab.run("() => localStorage.clear()")
        tab.close()


def test_accepting_the_rest_leaves_open_what_a_mark_puts_in_doubt(open_tab):
    tab = open_tab()
    tab.press("Skip")
    tab.mark(SHARED_CARD, "Can't happen")
    tab.press("Accept the rest")
    assert "bears on this" in tab.text(f"#{TWINS.id}")
    answers = tab.answers()
    assert TWINS.situation not in answers and len(answers) == 14
    assert [a.situation for a in answers.values() if not a.with_the_rest] == [SHARED_CARD.situation]


def test_marks_that_rule_out_an_example_only_together_leave_it_open(open_tab):
    build = Build().entity("Order", "nr", "integer")
    for state in ("paid", "sent", "void"):
        build.fact(state, "Order", reading=f"{{0}} is {state}")
    document = Document(build.compare("exclusion", "paid.0", "void.0").done())
    shown = {s.situation: s for sheet in Review(document).open_sheets() for s in sheet.exhibits}
    only_sent = shown[Profile.of(["sent.0"], ["paid.0", "void.0"])]
    sent_and_void = shown[Profile.of(["sent.0", "void.0"])]
    tab = open_tab(question_page(document))
    tab.mark(only_sent, "Can't happen")
    assert "bears on this" not in tab.text(f"#{sent_and_void.id}")
    tab.tick(only_sent, "paid.0")  # what is sent is paid, and what is paid is not void
    tab.press("Accept the rest")
    assert set(shown) - set(tab.answers()) == {sent_and_void.situation}


def test_a_later_mark_or_tick_reopens_what_was_accepted(open_tab):
    tab = open_tab()
    tab.press("Skip")
    tab.press("Accept the rest")
    tab.press("Back")
    assert "Accepted with the rest" in tab.text(f"#{TWINS.id}")
    tab.mark(TWINS, "Can't happen")
    assert tab.count() == 15
    tab.tick(TWINS, CARD)
    assert SHARED_CARD.situation not in tab.answers() and tab.count() == 14
    tab.tick(TWINS, "members/name:1")
    assert tab.count() == 15  # two may share a card, if their names differ


@pytest.mark.parametrize("pause", [0, 0.3])
def test_a_double_tap_accepts_one_sheet_and_undo_takes_it_back(open_tab, pause):
    tab = open_tab()
    for target, count in (((f"#{NO_MEMBER.id} button", "Can't"), 1), (("button", "Accept"), 16)):
        spot = tab.aim(*target)
        tab.tab.click_at(*spot)
        time.sleep(pause)
        tab.tab.click_at(*spot)
        assert tab.count() == count
    assert tab.text(".sheet:not(.folded) h2") == "Member"
    tab.press("Undo")
    assert list(tab.answers()) == [NO_MEMBER.situation]


def test_two_tabs_share_their_answers(open_tab):
    first, second = open_tab(), open_tab()
    second.mark(NO_MEMBER, "Can't happen")
    first.tab.to_front()
    first.press("Continue the answers without a name")
    first.press("Skip")
    first.mark(SHARED_CARD, "Can't happen")
    second.tab.to_front()
    second.mark(SHARED_MEMBER, "Not sure")
    second.tab.reload()
    expected = {
        NO_MEMBER.situation: False,
        SHARED_CARD.situation: False,
        SHARED_MEMBER.situation: None,
    }
    for tab in (second, first):
        tab.tab.to_front()
        assert {situation: a.can_happen for situation, a in tab.answers().items()} == expected


def test_the_next_person_neither_inherits_nor_destroys_answers(open_tab):
    ann = open_tab()
    ann.name("Ann")
    ann.mark(NO_MEMBER, "Can't happen")
    ann.name("Cy")  # takes over her tab
    ann.press("I am someone else")
    assert ann.count() == 0
    bob = open_tab()
    assert "Continue as Ann" in bob.dialog() and bob.count() == 0
    bob.press("Start with no answers")
    bob.name("Bob")
    bob.mark(NO_MEMBER, "Can happen")
    bobs = bob.save()
    bob.press("Someone else?")
    bob.press("Continue as Ann")
    said = [(f.author, [a.can_happen for a in f.answers]) for f in (bobs, bob.save())]
    assert said == [("Bob", [True]), ("Ann", [False])]


def test_another_model_of_the_same_name_starts_empty(open_tab):
    tab = open_tab()
    tab.name("Ann")
    tab.mark(NO_MEMBER, "Can't happen")
    other = replace(LIBRARY, schema=delete_fact_type(LIBRARY.schema, "books/pages"))
    tab.path.write_text(question_page(other), encoding="utf-8")
    tab.tab.reload()
    assert "another page" in tab.dialog()
    assert tab.count() == 0 and tab.tab.run("() => document.getElementById('author').value") == ""


def test_progress_that_release_0_1_kept_is_offered_without_its_contradictions(open_tab):
    answers = {
        SHARED_CARD.id: {"can_happen": False, "with_the_rest": False},
        TWINS.id: {"can_happen": True, "with_the_rest": True},
        SHARED_MEMBER.id: {"can_happen": True, "ticked": [], "at_most": 5, "comment": "Adults"},
    }
    kept = json.dumps({"author": "Ann", "sheet": "Copy", "answers": answers})
    tab = open_tab()
    tab.tab.run("kept => localStorage.setItem('ormgrid answers: Library', kept)", kept)
    tab.tab.reload()
    assert tab.count() == 0
    tab.press("Continue as Ann")
    said = {t: (a.can_happen, a.at_most, a.comment) for t, a in tab.answers().items()}
    assert said == {
        SHARED_CARD.situation: (False, None, ""),
        SHARED_MEMBER.situation: (True, 5, "Adults"),
    }
    assert tab.tab.run("() => localStorage.getItem('ormgrid answers: Library')") == kept


def test_a_limit_is_saved_as_typed_or_says_why_not(open_tab):
    tab = open_tab()
    tab.mark(SHARED_MEMBER, "Can happen")
    for typed in ("1", "2.5", "10.000", "1e3", "-4", "9" * 12, "a few"):
        tab.fill(LIMIT, typed)
        assert f"“{typed}” is saved as a comment" in tab.text(f"#{SHARED_MEMBER.id}")
    tab.fill(LIMIT, "10.000")
    [answer] = tab.save().answers
    assert (answer.at_most, answer.comment) == (None, "Limit as typed: “10.000”")
    tab.fill(LIMIT, " 12 ")
    tab.tab.wheel_at(*tab.aim(LIMIT))
    tab.keys("ArrowUp")
    tab.tab.reload()
    [answer] = tab.save().answers
    assert (answer.at_most, answer.comment) == (12, "")
    tab.mark(SHARED_MEMBER, "Not sure")
    assert "A limit goes with" in tab.text(f"#{SHARED_MEMBER.id}")


def test_a_saved_file_loads_whole_in_another_browser(open_tab, tmp_path):
    tab = open_tab()
    tab.name("Zoe")
    tab.mark(SHARED_MEMBER, "Can happen")
    tab.fill(LIMIT, "2.5")
    tab.mark(NO_MEMBER, "Not sure")
    tab.press("Accept the rest")
    tab.mark(TWINS, "Can't happen")
    tab.tick(TWINS, CARD)
    saved = tab.save()
    tab.tab.run("() => localStorage.clear()")
    fewer = replace(LIBRARY, schema=delete_fact_type(LIBRARY.schema, "loans/due_on"))
    other = open_tab(question_page(fewer), "later.html")
    (tmp_path / "wrong.json").write_text('{"ormgrid_answers": 1, "answers": [null]}')
    assert "wrong.json" in other.load(tmp_path / "wrong.json") and other.count() == 0
    assert "answers of Zoe" in other.load(tab.saved)
    other.load(tab.saved)  # a second time changes nothing
    again = other.save("again.json")
    assert (again.author, set(again.answers)) == ("Zoe", set(saved.answers))


def test_loading_a_file_keeps_the_answers_on_the_page(open_tab):
    tab = open_tab()
    tab.name("Ann")
    tab.mark(NO_MEMBER, "Can happen")
    tab.save("early.json")
    tab.mark(NO_MEMBER, "Can't happen")
    assert "different answer (1)" in tab.load(tab.saved)
    assert tab.answers()[NO_MEMBER.situation].can_happen is False


def test_the_keyboard_answers_searches_and_undoes(open_tab):
    tab = open_tab()
    tab.keys("j", "y", "ArrowDown", "n", "c", *"ny", "Escape", "j", "u", "Control+z")
    tab.keys("/", *"BOTH have card")
    assert tab.text("#matches") == "1 question"
    tab.keys("Enter", "n", "o")
    assert tab.text("article:focus .number") == "3."
    assert {t: (a.can_happen, a.comment) for t, a in tab.answers().items()} == {
        SHARED_MEMBER.situation: (True, ""),
        NO_MEMBER.situation: (False, "ny"),
        SHARED_CARD.situation: (False, ""),
    }


def test_a_browser_that_keeps_nothing_says_so_and_still_saves(open_tab):
    tab = open_tab()
    tab.tab.run("() => { Storage.prototype.setItem = () => { throw new Error('full') } }")
    tab.mark(NO_MEMBER, "Can't happen")
    assert "will not keep your progress" in tab.text("header")
    assert list(tab.answers()) == [NO_MEMBER.situation]


def test_a_page_that_hides_the_schema_holds_none_of_its_verdicts(open_tab):
    html = question_page(LIBRARY, hide_schema=True)
    assert "rules this out" not in html and '"allowed"' not in html
    tab = open_tab(html)
    assert "Accept" not in tab.text("main")
    tab.mark(NO_MEMBER, "Can't happen")
    tab.press("Skip")
    assert list(tab.answers()) == [NO_MEMBER.situation]


def test_a_file_of_version_1_loads_and_its_other_answers_are_passed_on(open_tab, tmp_path):
    answers = [
        {"kind": "repeat", "subjects": [CARD], "sentence": "One card.", "can_happen": False},
        {"kind": "count", "subjects": ["gone:0"], "detail": "3", "sentence": "Three."},
    ]
    old = {"ormgrid_answers": 1, "model": "Library", "author": "Zoe", "answers": answers}
    (tmp_path / "old.json").write_text(json.dumps(old))
    tab = open_tab()
    assert "of Zoe" in tab.load(tmp_path / "old.json") and tab.count() == 1
    saved = tab.save()
    assert saved.ormgrid_answers == 2
    assert [a.situation for a in saved.answers] == [SHARED_CARD.situation, occurring(["gone:0"], 3)]
