"""The window writes the page, a browser fills it in, and the window imports the answers."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from ormcore.formats.document.writer import save_document
from ormcore.grid_edits import with_schema
from ormcore.review.exchange.contents import Selection
from ormcore.review.exchange.page import question_page
from ormcore.schema.edits.object_types import rename_type
from ormgrid.cli.main import main
from ormgrid.exchange.dialog import AnswersDialog
from support.browser import browser_page
from support.dialogs import answering
from support.editing import steps
from support.experts import all_together, policies
from support.window import action

PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}
POLICY = Selection(sheets=("Policy",))
MARKUP = "</script><img src=x onerror=\"document.title='broken'\">"


def question(page, shown):
    return page.locator(f"article.card[data-ids='{shown.id}']")


def send(qtbot, window, path, top=None, hide_schema=False):
    """Sends the likeliest faults and the sheet of Policy."""

    def choose():
        dialog = QApplication.activeModalWidget()
        assert dialog.selection() == Selection()
        dialog.top.setValue(0)
        assert not dialog.write.isEnabled()
        dialog.top.selectAll()
        qtbot.keyClicks(dialog.top, str(top or 20))
        qtbot.keyClicks(dialog.search, "poli")
        rows = map(dialog.sheets.item, range(dialog.sheets.count()))
        [policy] = (item for item in rows if not item.isHidden())
        box = dialog.sheets.visualItemRect(policy).center()
        box.setX(10)
        qtbot.mouseClick(dialog.sheets.viewport(), Qt.MouseButton.LeftButton, pos=box)
        dialog.hide_schema.setChecked(hide_schema)
        qtbot.mouseClick(dialog.write, Qt.MouseButton.LeftButton)

    with answering(qtbot, path):
        QTimer.singleShot(0, choose)
        action(window, "Send Questions to an Expert").trigger()
    qtbot.waitUntil(path.exists, timeout=60_000)


def save(page, path):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save answers").first.tap()
    download.value.save_as(path)


def compared(qtbot, window):
    qtbot.waitUntil(lambda: window.findChild(AnswersDialog) is not None, timeout=60_000)
    dialog = window.findChild(AnswersDialog)
    qtbot.waitUntil(lambda: not dialog.job.running, timeout=60_000)
    return dialog


def texts(dialog):
    return "\n".join(label.text() for label in dialog.findChildren(QLabel))


def test_an_expert_on_a_phone_finds_a_forgotten_exclusion(qtbot, window, tmp_path):
    document, page_path, answers = policies(), tmp_path / "q.html", tmp_path / "a.json"
    window.workspace.load(document)
    send(qtbot, window, page_path)

    with browser_page(**PHONE) as page:
        page.goto(page_path.as_uri())
        page.get_by_label("Your name").fill("Sales")
        everything = question(page, all_together(document))
        everything.get_by_role("button", name="Can't happen").tap()
        everything.get_by_label("is cancelled", exact=True).check()
        everything.get_by_role("button", name="Comment").tap()
        page.keyboard.type(MARKUP)
        page.reload()  # it keeps all of that
        everything.get_by_role("checkbox", name="was renewed").check()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.get_by_role("button", name="Skip").tap()
        page.get_by_role("button", name="The rest is right").tap()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        count = page.locator("article").count()
        lines = page.locator(".summary article").count()
        page.get_by_role("button", name="Back").tap()
        assert page.locator(".summary article.accepted").count() == lines > 0
        assert lines < int(page.locator("#count").text_content().split()[0]) < count
        save(page, answers)

    with answering(qtbot, answers):
        action(window, "Import Answers").trigger()
    dialog = compared(qtbot, window)
    assert "questions from Sales" in texts(dialog) and MARKUP in texts(dialog)
    assert window.workspace.schema is document.schema
    [apply] = [button for button in dialog.findChildren(QPushButton) if button.text() == "Apply"]
    qtbot.mouseClick(apply, Qt.MouseButton.LeftButton)
    [rule] = [c for c in window.workspace.schema.constraints if c.kind == "exclusion"]
    assert {sequence.roles for sequence in rule.sequences} == {("cancelled.0",), ("renewed.0",)}
    assert "Nothing to decide" in texts(compared(qtbot, window))
    assert steps(window) == ["Import answers", "Follow an imported answer"]
    dialog.close()


def test_names_stay_text_on_the_page(tmp_path):
    document = policies()
    document = with_schema(
        document, rename_type(document.schema, "Policy", MARKUP).but(name=MARKUP)
    )
    (tmp_path / "q.html").write_text(question_page(document, POLICY), encoding="utf-8")
    with browser_page() as page:
        page.goto((tmp_path / "q.html").as_uri())
        assert page.title() == f"Questions about {MARKUP}" and page.locator("img").count() == 0
        assert MARKUP in page.locator("#sheets option").nth(1).text_content()
        assert page.locator(".accept").first.text_content().startswith("The rest is right")


@pytest.mark.parametrize("scripts", [True, False])
def test_the_page_prints_whole_and_without_scripts_says_what_to_do(tmp_path, scripts):
    (tmp_path / "q.html").write_text(question_page(policies(), POLICY), encoding="utf-8")
    with browser_page(java_script_enabled=scripts) as page:
        page.goto((tmp_path / "q.html").as_uri())
        count = page.locator("article").count()
        assert page.get_by_text("cannot take answers").is_visible() != scripts
        assert (page.locator("button:visible:not([data-cell])").count() > 0) == scripts
        assert (page.locator("article:visible").count() < count) == scripts
        page.emulate_media(media="print")
        assert page.locator("article:visible").count() == count
        cards = page.locator("article.card").count()
        assert page.locator(".answering button:visible").count() == 3 * cards > 0
        assert page.locator(".written:visible").count() == count
        assert page.locator(".parts:visible").count() == page.locator(".parts").count() > 0


def test_the_window_and_the_command_can_hide_what_the_schema_says(qtbot, window, tmp_path):
    model, paths = tmp_path / "p.ormgrid", [tmp_path / "window.html", tmp_path / "command.html"]
    window.workspace.load(policies())
    send(qtbot, window, paths[0], top=3, hide_schema=True)
    save_document(policies(), model)
    chosen = ["--top", "3", "--sheet", "Policy", "--hide-schema"]
    assert main(["questions", str(model), *chosen, "-o", str(paths[1])]) == 0
    assert main(["questions", str(model), "--hide-schema"]) == 2
    hidden = question_page(policies(), POLICY._replace(top=3, hide_schema=True))
    assert [path.read_text(encoding="utf-8") for path in paths] == [hidden, hidden]


def test_a_file_that_is_no_answers_file_imports_nothing(qtbot, window, tmp_path):
    window.workspace.load(policies())
    (tmp_path / "a.json").write_text("[]")
    with answering(qtbot, tmp_path / "a.json", "OK") as said:
        action(window, "Import Answers").trigger()
    assert "a.json" in said[1] and steps(window) == []


def test_the_command_writes_the_same_page(tmp_path):
    save_document(policies(), tmp_path / "p.ormgrid")
    assert main(["questions", str(tmp_path / "p.ormgrid"), "-o", str(tmp_path / "q.html")]) == 0
    assert (tmp_path / "q.html").read_text(encoding="utf-8") == question_page(policies())
