"""The expert's page in real browsers."""

import json
import time
from dataclasses import replace

import pytest

from ormcore.document import Document
from ormcore.formats.answers import load_answers
from ormcore.formats.load import load
from ormcore.resource_files import resource_path
from ormcore.review.agenda.summaries import sheets_named
from ormcore.review.answers import contradictions
from ormcore.review.exchange.claims import claims_of, with_claims
from ormcore.review.exchange.comparison import points_of
from ormcore.review.exchange.contents import Selection
from ormcore.review.exchange.page import question_page
from ormcore.review.situations import occurring, repeat, unplayed
from ormcore.schema.edits.deletion import delete_fact_type
from ormcore.schema.situation_kinds import Profile
from support import originals
from support.browser import chromium_tabs, firefox_tabs, wait_for
from support.build import Build
from support.expert import first_draft
from support.experts import asked, policies

LIBRARY = load(resource_path("sql/Library.sql"))
SHARED_CARD = asked(LIBRARY, "repeat", "members/card_number:1")
SHARED_MEMBER = asked(LIBRARY, "repeat", "loans/member_id:1")
NO_MEMBER = asked(LIBRARY, "absent", "loans/member_id:0")
LOANS_AND_MEMBERS = Selection(sheets=tuple(sheets_named(LIBRARY, ["loans", "members"], "")))
PAGE = question_page(LIBRARY, LOANS_AND_MEMBERS)
POLICIES, POLICY = policies(), Selection(sheets=("Policy",))
UNSOLD, NOTHING = asked(POLICIES, "absent", "sold.0"), asked(POLICIES, "absent", "cancelled.0")
AIM = """(selector, text) => {
  if (document.body.matches(".settling")) return null;
  const found = [...document.querySelectorAll(selector)]
    .find((each) => each.checkVisibility() && each.textContent.includes(text));
  found?.scrollIntoView({ block: "center" });
  const box = found?.getBoundingClientRect();
  return box && [box.x + box.width / 2, box.y + box.height / 2];
}"""


def item(situation, kind="card"):
    """The selector of the card, or the line, that answers a question."""
    return f"article.{kind}[data-ids~='{situation.id}']"


LIMIT = f"{item(SHARED_MEMBER.situation)} .limit input"


def imported(document, file):
    claims = claims_of(document, [file])
    document = with_claims(document, claims)
    return document, points_of(document, claims)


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
        self.click(f"{item(shown.situation)} button", name)

    def tick(self, shown, part):
        self.click(f"{item(shown.situation)} [value='{part}']")

    def choose(self, situation, cell, words):
        self.click(f"{item(situation, 'fact')} [data-cell='{cell}']")
        self.click(f"{item(situation, 'fact')} [data-mark]", words)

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


def test_a_cross_shows_on_its_line_and_the_rest_is_accepted_around_it(open_tab):
    tab = open_tab()
    tab.mark(SHARED_CARD, "Can't happen")
    tab.press("Skip")
    tab.press("Skip")
    assert "never shared" in tab.text(f"{item(SHARED_CARD.situation, 'fact')} .changed")
    tab.press("The rest is right")
    answers = tab.answers().values()
    judged = [(a.situation, a.can_happen) for a in answers if not a.with_the_rest]
    assert judged == [(SHARED_CARD.situation, False)] and len(answers) > 8


def test_other_words_on_a_line_import_as_that_rule(open_tab):
    tab = open_tab(question_page(POLICIES, POLICY._replace(top=0)))
    line = item(UNSOLD.situation, "fact")
    assert UNSOLD.sentence not in tab.text(line)
    tab.choose(UNSOLD.situation, 1, "at least one")
    assert f"Allowed: {UNSOLD.sentence}" in tab.text(line) and tab.count() == 1
    tab.press("The rest is right")
    assert "bears on this" in tab.text(".alone")
    file = tab.save()
    assert NOTHING.situation not in {answer.situation for answer in file.answers}
    document, points = imported(POLICIES, file)
    for _ in list(points):
        document = points[0].options[0].document
        points = points_of(document, [point.claim for point in points[1:]])
    assert document.schema.is_mandatory("sold.0") and not contradictions(document)
    assert document.schema.keys("sold") == [{"sold.0", "sold.1"}]


def test_what_cannot_be_all_that_a_policy_has_is_unticked(open_tab):
    tab = open_tab(question_page(POLICIES, POLICY._replace(top=0)))
    tab.click(".alone label", "none")
    [answer] = tab.save().answers
    assert (answer.situation, answer.can_happen) == (NOTHING.situation, False)


def test_marks_that_rule_out_an_example_only_together_leave_it_open(open_tab):
    build = Build().entity("Order", "nr", "integer")
    for state in ("paid", "sent", "void"):
        build.fact(state, "Order", reading=f"{{0}} is {state}")
    document = Document(build.done())
    tab = open_tab(question_page(document, Selection(None, ("Order",), everything=True)))
    only_sent = Profile.of(["sent.0"], ["paid.0", "void.0"])
    tab.click(f"{item(only_sent)} button", "Can't happen")
    tab.click(f"{item(only_sent)} [value='paid.0']")  # what is sent is paid
    tab.click(f"{item(Profile.of(['paid.0'], ['sent.0', 'void.0']))} button", "Can happen")
    tab.press("Skip")
    tab.choose(unplayed(["sent.0"]), 1, "always")  # and so each is paid
    assert "bears on this" in tab.text(item(unplayed(["paid.0"]), "fact"))
    assert "bears on this" not in tab.text(item(unplayed(["void.0"]), "fact"))


def test_a_later_mark_or_tick_reopens_what_was_accepted(open_tab):
    tab = open_tab(question_page(POLICIES, POLICY._replace(top=None, everything=True)))
    tab.press("Skip")
    tab.press("The rest is right")
    tab.press("Back")
    tab.press("Back")
    tab.mark(NOTHING, "Can't happen")
    assert tab.answers()[UNSOLD.situation].with_the_rest
    tab.tick(NOTHING, "sold.0")
    assert UNSOLD.situation not in tab.answers()
    tab.tick(NOTHING, "renewed.0")
    assert UNSOLD.situation in tab.answers()  # it may be unsold, if it is renewed


def test_the_expert_answers_the_follow_up_and_the_modeller_only_applies(open_tab):
    document = Document(first_draft(originals.staff().done())[0])
    tab = open_tab(question_page(document, Selection(None, everything=True)))
    card = "article.card:has(.follow)"
    tab.click(f"{card}[data-text*='permission but not'] button", "Can't happen")
    assert tab.count() == 0
    tab.click(".follow button", "Can happen")
    rule = tab.text(".rule:not(.folded) b")
    assert "'admin'" in rule and tab.count() == 1
    _, [point] = imported(document, tab.save())
    [option] = point.options
    assert option.button == "Apply" and rule in option.text and not contradictions(option.document)
    tab.press("That is not my reason")
    kept, [point] = imported(document, tab.save())
    assert (point.kind, point.options, contradictions(kept)) == ("comment", (), [])
    tab.press("Clear")
    tab.press("Save answers")
    assert "Nothing to save" in tab.dialog()


def test_one_question_covers_the_ticked_tables_and_imports_as_one_edit(open_tab, tmp_path):
    table = "CREATE TABLE {} (id int PRIMARY KEY, created_at timestamp);"
    names = ["barns", "carts", "gates", "hens", "pens", "sheds", "wells"]
    (tmp_path / "farm.sql").write_text("\n".join(map(table.format, names)))
    document = load(tmp_path / "farm.sql")
    card = item(unplayed(["wells/created_at:0"]))
    tab = open_tab(question_page(document))
    tab.click(f"{card} button", "Can't happen")
    tab.click(f"{card} button", "and 3 more")
    tab.click(f"{card} label", "wells")
    assert "And for wells?" in tab.text(card) and len(tab.answers()) == 6
    tab.click(f"{card} .unticked button", "Can happen")
    file = tab.save()
    tab.tab.run("() => localStorage.clear()")
    again = open_tab(question_page(document), "again.html")
    again.load(tab.saved)
    assert "And for wells?" in again.text(card) and again.count() == 1
    _, [point] = imported(document, file)
    after = point.options[0].document
    assert [n for n in names if after.schema.is_mandatory(f"{n}/created_at:0")] == names[:-1]
    assert {a.author for a in after.answers} == {"answers"} and not contradictions(after)


@pytest.mark.parametrize("pause", [0, 0.3])
def test_a_double_tap_accepts_one_sheet_and_undo_takes_it_back(open_tab, pause):
    tab = open_tab()

    def tap_twice(*target):
        spot = tab.aim(*target)
        tab.tab.click_at(*spot)
        time.sleep(pause)
        tab.tab.click_at(*spot)

    tap_twice(f"{item(NO_MEMBER.situation)} button", "Can't")
    tap_twice("button", "Skip")
    tap_twice("button", "The rest is right")
    assert tab.text(".sheet:not(.folded) h2") == "Member"
    assert SHARED_CARD.situation not in tab.answers()
    tab.press("Undo")
    assert list(tab.answers()) == [NO_MEMBER.situation]


def test_two_tabs_share_their_answers(open_tab):
    first, second = open_tab(), open_tab()
    second.mark(NO_MEMBER, "Can't happen")
    first.tab.to_front()
    first.press("Continue the answers without a name")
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
    shared = repeat(["sold.1"])
    answers = {
        UNSOLD.id: {"can_happen": False, "with_the_rest": False},
        NOTHING.id: {"can_happen": True, "with_the_rest": True},
        shared.id: {"can_happen": True, "ticked": [], "at_most": 5, "comment": "Adults"},
    }
    kept = json.dumps({"author": "Ann", "sheet": "Copy", "answers": answers})
    tab = open_tab(question_page(POLICIES, POLICY))
    tab.tab.run("kept => localStorage.setItem('ormgrid answers: Policies', kept)", kept)
    tab.tab.reload()
    assert tab.count() == 0
    tab.press("Continue as Ann")
    said = {t: (a.can_happen, a.at_most, a.comment) for t, a in tab.answers().items()}
    assert said == {
        UNSOLD.situation: (False, None, ""),
        shared: (True, 5, "Adults"),
    }
    assert tab.tab.run("() => localStorage.getItem('ormgrid answers: Policies')") == kept


def test_a_limit_is_saved_as_typed_or_says_why_not(open_tab):
    tab = open_tab()
    tab.mark(SHARED_MEMBER, "Can happen")
    for typed in ("1", "2.5", "10.000", "1e3", "-4", "9" * 12, "a few"):
        tab.fill(LIMIT, typed)
        assert f"“{typed}” is saved as a comment" in tab.text(item(SHARED_MEMBER.situation))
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
    assert "A limit goes with" in tab.text(item(SHARED_MEMBER.situation))


def test_a_saved_file_loads_whole_in_another_browser(open_tab, tmp_path):
    tab = open_tab()
    tab.name("Zoe")
    tab.mark(SHARED_MEMBER, "Can happen")
    tab.fill(LIMIT, "2.5")
    tab.mark(NO_MEMBER, "Not sure")
    tab.mark(SHARED_CARD, "Can't happen")
    tab.press("That is not my reason")
    tab.press("Skip")
    tab.press("The rest is right")
    saved = tab.save()
    tab.tab.run("() => localStorage.clear()")
    fewer = replace(LIBRARY, schema=delete_fact_type(LIBRARY.schema, "loans/due_on"))
    other = open_tab(question_page(fewer, LOANS_AND_MEMBERS), "later.html")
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
    first, second = (
        tab.tab.run("n => document.getElementById(n).dataset.text", f"item-{n}") for n in "12"
    )
    tab.keys("j", "y", "ArrowDown", "u", "c", *"ny", "Escape", "j", "u", "Control+z")
    tab.keys("/", *"EACH member email")
    assert tab.text("#matches") == "1 question"
    tab.keys("Enter", "n", "Enter", "o")  # "exactly one" is the first choice
    assert tab.text("article:focus .number") in ("3.", "4.")
    said = {a.question: (a.can_happen, a.comment) for a in tab.answers().values()}
    assert (said[first], said[second]) == ((True, ""), (None, "ny"))
    assert tab.answers()[unplayed(["members/email:0"])].can_happen is False


def test_a_browser_that_keeps_nothing_says_so_and_still_saves(open_tab):
    tab = open_tab()
    tab.tab.run("() => { Storage.prototype.setItem = () => { throw new Error('full') } }")
    tab.mark(NO_MEMBER, "Can't happen")
    assert "will not keep your progress" in tab.text("header")
    assert list(tab.answers()) == [NO_MEMBER.situation]


def test_a_page_that_hides_the_schema_holds_none_of_its_verdicts(open_tab):
    html = question_page(POLICIES, POLICY._replace(hide_schema=True))
    assert '"allowed"' not in html and '"rule"' not in html
    tab = open_tab(html)
    tab.press("Skip")
    assert "at most one" not in tab.text("main") and "The rest" not in tab.text("main")
    tab.choose(UNSOLD.situation, 1, "any number")
    assert {a.situation: a.can_happen for a in tab.save().answers} == {
        UNSOLD.situation: True,
        repeat(["sold.0"]): True,
    }


def test_a_file_of_version_1_loads_and_its_other_answers_are_passed_on(open_tab, tmp_path):
    answers = [
        {
            "kind": "repeat",
            "subjects": SHARED_CARD.situation.roles,
            "sentence": "One card.",
            "can_happen": False,
        },
        {"kind": "count", "subjects": ["gone:0"], "detail": "3", "sentence": "Three."},
    ]
    old = {"ormgrid_answers": 1, "model": "Library", "author": "Zoe", "answers": answers}
    (tmp_path / "old.json").write_text(json.dumps(old))
    tab = open_tab()
    assert "of Zoe" in tab.load(tmp_path / "old.json") and tab.count() == 1
    saved = tab.save()
    assert saved.ormgrid_answers == 2
    assert [a.situation for a in saved.answers] == [SHARED_CARD.situation, occurring(["gone:0"], 3)]
