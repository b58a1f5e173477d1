import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from ormcore.data.in_use import DataInUse
from ormgrid.compare.feature import Comparing
from ormgrid.review.little_table import LittleTable
from support.comparing import NEW, OLD, club_data, written
from support.dialogs import answering
from support.window import action, finish_reading, open_path, settled


class Driver:
    def __init__(self, qtbot, window, folder):
        self.qtbot, self.window, self.folder = qtbot, window, folder
        self.feature, self.workspace = window.findChild(Comparing), window.workspace
        self.page = self.feature.page

    def begin(self, old=OLD, new=NEW):
        open_path(self.qtbot, self.window, written(self.folder, "new.sql", new))
        settled(self.qtbot, self.window)
        with answering(self.qtbot, written(self.folder, "old.sql", old)):
            action(self.window, "Compare With").trigger()
        self.qtbot.waitUntil(self.page.isVisible, timeout=60_000)
        return self.wait()

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.page.busy, timeout=60_000)
        return self

    @property
    def lines(self):
        listed = self.page.listing.list
        return [listed.item(row).text() for row in range(listed.count())]

    @property
    def card(self):
        return " ".join(label.text() for label in self.page.card.findChildren(QLabel))

    def click(self, widget):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        return self.wait()

    def choose(self, words):
        listed = self.page.listing.list
        [row] = (at for at, line in enumerate(self.lines) if words in line)
        place = listed.visualItemRect(listed.item(row)).center()
        self.qtbot.mouseClick(listed.viewport(), Qt.MouseButton.LeftButton, pos=place)
        return self.wait()

    def pick(self, text):
        box = self.page.card.partner
        self.qtbot.keyClicks(box, text[0])
        return self.wait()

    def marked(self, cells):
        tables = self.workspace.preview.tables
        return {tables[c.table].leaves[c.leaf].type for c in cells}


@pytest.fixture
def driver(qtbot, window, tmp_path):
    return Driver(qtbot, window, tmp_path)


def names(driver, cells):
    return set(map(driver.workspace.schema.name_of, driver.marked(cells)))


def test_differences_come_or_are_crossed_out_in_the_grid(qtbot, driver):
    workspace = driver.begin().workspace
    before = workspace.document
    assert driver.lines[:2] == ["NEWLY ALLOWED (1)", "Can two teams have the same name?"]
    assert "Name" in names(driver, workspace.preview.came) and not workspace.preview.struck
    driver.choose("same card")
    assert "Card" in names(driver, workspace.preview.struck) and not workspace.preview.came
    assert "Rule in this model: For each Card" in driver.card
    driver.choose("Log")
    assert "Msg" in names(driver, workspace.preview.came)
    qtbot.keyClick(driver.page.listing.list, Qt.Key.Key_Escape)
    assert workspace.preview is None and driver.page.isVisible()
    qtbot.keyClick(driver.page.listing.list, Qt.Key.Key_Escape)
    assert not driver.page.isVisible() and workspace.document is before
    action(driver.window, "Show Comparison").trigger()
    assert driver.page.isVisible()


def test_either_rule_can_be_taken_and_undone(driver):
    workspace, page = driver.begin().workspace, driver.page
    start = workspace.schema
    driver.click(page.card.buttons["old"])
    assert "Name" in names(driver, workspace.preview.struck) and not workspace.preview.came
    driver.choose("same card").click(page.card.buttons["old"])
    assert sum(line.startswith("✓") for line in driver.lines) == 2
    driver.choose("same name").click(page.card.buttons["new"])
    assert [line for line in driver.lines if "✓" in line] == [
        "✓ Can two members have the same card?"
    ]
    workspace.undo_stack.undo()
    assert page.card.buttons["old"].isChecked() and not page.card.buttons["new"].isChecked()
    driver.click(page.again)
    assert page.summary.text() == "1 difference: 1 in structure."
    workspace.undo_stack.setIndex(0)
    assert workspace.schema is start
    assert driver.wait().page.summary.text().startswith("3 differences")
    assert (driver.folder / "old.sql").read_text() == OLD


def test_swapping_turns_the_groups_round_and_still_edits_the_open_model(driver):
    page = driver.begin().click(driver.page.swap).page
    assert driver.lines[:2] == ["NEWLY ALLOWED (1)", "Can two members have the same card?"]
    driver.choose("same card").click(page.card.buttons["new"]).click(page.again)
    assert not any("same card" in line for line in driver.lines)


def test_a_guess_is_shown_and_can_be_corrected(driver):
    driver.begin(new=OLD.replace("phone", "phones_no").replace("card ", "cards_no "))
    driver.choose("Member has Phone →").pick("(nothing)")
    assert not any("Member has Phone →" in line for line in driver.lines)
    driver.choose("Only the old schema has “Member has Phone”")
    driver.page.card.partner.setFocus()
    driver.qtbot.keyClick(driver.page.card.partner, Qt.Key.Key_End)
    assert "You matched these" in driver.wait().choose("Member has Phone →").card


@pytest.mark.parametrize(
    ("button", "summary"), [(0, "They mean the same."), (1, "2 differences: 2 in structure.")]
)
def test_a_possible_rename_can_be_confirmed_or_denied(driver, button, summary):
    page = driver.begin(new=OLD.replace("phone", "passport")).choose("or replaced by it").page
    assert driver.click(page.card.verdicts[button]).page.summary.text() == summary


def test_with_data_it_counts_the_rows_that_would_be_refused(driver):
    driver.begin().choose("same card")
    driver.workspace.use_data(DataInUse(str(club_data(driver.folder))))
    assert "It would refuse 2 of 5 real rows." in driver.wait().card
    assert "Can two members have the same card?  (2 real rows)" in driver.lines


def test_the_search_narrows_the_list(qtbot, driver):
    qtbot.keyClicks(driver.begin().page.listing.search, "CARD")
    assert driver.lines == ["NEWLY FORBIDDEN (1)", "Can two members have the same card?"]


def test_it_can_be_cancelled_and_run_again(qtbot, driver):
    page = driver.begin().page
    qtbot.mouseClick(page.swap, Qt.MouseButton.LeftButton)
    assert page.again.text() == "Cancel"
    assert driver.click(page.again).page.summary.text() == "Cancelled."
    assert driver.click(page.again).page.summary.text().startswith("3 differences")


def test_another_document_ends_it(driver):
    driver.begin()
    action(driver.window, "New").trigger()
    assert not driver.page.isVisible() and driver.workspace.preview is None
    assert not action(driver.window, "Show Comparison").isVisible()


def test_an_unreadable_file_is_one_message(qtbot, driver):
    with answering(qtbot, written(driver.folder, "empty.sql", ""), "OK") as texts:
        action(driver.window, "Compare With").trigger()
    assert "the file is empty" in texts[1] and not driver.page.isVisible()
    assert driver.window.isAncestorOf(driver.page)


def test_a_changed_source_can_be_reloaded_and_compared(qtbot, window, driver):
    open_path(qtbot, window, written(driver.folder, "schema.sql", OLD))
    with answering(qtbot, "Reload and Compare"):
        written(driver.folder, "schema.sql", NEW)
    qtbot.waitUntil(driver.page.isVisible, timeout=60_000)
    assert driver.wait().lines[1] == "Can two teams have the same name?"


def test_a_plain_reload_offers_the_comparison(qtbot, window, driver):
    open_path(qtbot, window, written(driver.folder, "schema.sql", OLD))
    with answering(qtbot, "Reload"):
        written(driver.folder, "schema.sql", NEW)
    finish_reading(qtbot, window)
    qtbot.waitUntil(driver.feature.offer_button.isVisible)
    assert not driver.page.isVisible()
    assert driver.click(driver.feature.offer_button).lines[1].endswith("same name?")


def test_a_folder_of_migrations_can_be_the_other_side(qtbot, window, driver):
    open_path(qtbot, window, written(driver.folder, "schema.sql", NEW))
    with answering(qtbot, written(driver.folder, "db/1_start.sql", OLD).parent):
        action(window, "Folder of Migrations or Spreadsheets").trigger()
    qtbot.waitUntil(driver.page.isVisible, timeout=60_000)
    assert driver.wait().page.title.text() == "db → this model"
    assert driver.lines[1] == "Can two teams have the same name?"


def test_a_match_that_cannot_be_is_refused_and_the_comparison_stays(qtbot, driver):
    driver.begin(new=OLD.replace("phone text", "vip boolean NOT NULL"))
    lines = driver.choose("Only the old schema").lines
    with qtbot.waitSignal(driver.workspace.refused, timeout=60_000):
        driver.pick("Member is vip")
    assert driver.wait().lines == lines


def test_the_card_names_what_the_grid_marks(driver):
    driver.begin()
    for words in ("same card", "same name"):
        preview = driver.choose(words).workspace.preview
        [table] = (t for t in driver.page.card.findChildren(LittleTable) if not t.isHidden())
        marked = preview.struck | preview.came | preview.lit
        in_grid = {preview.tables[c.table].rows[c.row][c.leaf].text for c in marked}
        assert {text for row in table.lines[1:] for text, _ in row} == in_grid
