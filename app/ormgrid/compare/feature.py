"""Adds Compare With to the window, and offers the same view after a reload."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDockWidget, QToolButton

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormgrid.compare import work
from ormgrid.files.current import CurrentFile
from ormgrid.files.opening import choose_model, report_unreadable, retry_with_password
from ormgrid.review.panel import SidePanel
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import choose_folder
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job

if TYPE_CHECKING:
    from ormcore.formats.locations import ModelLocation
    from ormgrid.compare.page import ComparePage


def install(window: MainWindow) -> None:
    """Adds the commands. The page is made on first use."""
    Comparing(window)


class Comparing(QObject):
    """The ways into a comparison."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self.reading = window, Job(self)
        [self._current] = window.findChildren(CurrentFile)
        self._before_reload: Document | None = None
        choose = window.command("File", "&Compare With…", self._choose_file, "Ctrl+Shift+C")
        choose.setStatusTip("Show by examples how this model differs from another")
        others = window.menus["File"].addMenu("Com&pare With a Database")
        window.command(others, "&Folder of Migrations or Spreadsheets…", self._choose_folder)
        window.command(others, "&Server…", self._choose_server)
        self._back = window.command("File", "Show Co&mparison", self._show)
        self._offer = window.command("File", "Show &What the Reload Changed", self._since_reload)
        window.menus["File"].addSeparator()
        window.menus["File"].addSeparator()  # the exports go in before the last one
        self._current.reloaded.connect(self._reloaded)
        window.workspace.document_loaded.connect(self._forget)
        self._back.setVisible(False)
        self._offer.setVisible(False)

    @cached_property
    def page(self) -> "ComparePage":
        from ormgrid.compare.page import ComparePage

        page = ComparePage(self._window.workspace)
        self._panel.addWidget(page)  # without a parent, it would outlive the window
        page.ended.connect(self._panel.show_selection)
        return page

    @cached_property
    def offer_button(self) -> QToolButton:
        button = QToolButton()
        button.setDefaultAction(self._offer)
        self._window.statusBar().addPermanentWidget(button)
        return button

    @property
    def _panel(self) -> SidePanel:
        [panel] = self._window.findChildren(SidePanel)
        return panel

    def _choose_file(self) -> None:
        self._read(choose_model(self._window, "Compare With"))

    def _choose_folder(self) -> None:
        self._read(choose_folder(self._window, "Compare With Migrations or Spreadsheets"))

    def _choose_server(self) -> None:
        from ormgrid.files.servers import choose_server

        self._read(choose_server(self._window, "Compare With a Server's Schema"))

    def _read(self, place: "ModelLocation | None") -> None:
        if place is None:
            return

        def failed(error: OrmgridError) -> None:
            if not retry_with_password(self._current, place, error, lambda _, url: self._read(url)):
                report_unreadable(self._current, place.name, error)

        done = after_dialogs(self._window, partial(self._begin, name=place.name))
        self.reading.start(Call(work.read_model, place), done, failed)
        show_progress(self._window, self.reading, f"Reading {place.name}")

    def _begin(self, other: Document, name: str) -> None:
        self.page.begin(other, name)
        self._back.setVisible(True)
        self._show()

    def _show(self) -> None:
        for dock in self._window.findChildren(QDockWidget):
            if dock.isAncestorOf(self._panel):
                dock.show()
        self._panel.begin(self.page)

    def _reloaded(self, before: Document, at_once: bool) -> None:
        if at_once or before.schema != self._window.workspace.schema:
            self._before_reload = before
            self._offer.setVisible(True)
            self.offer_button.show()
        if at_once:
            self._since_reload()

    def _since_reload(self) -> None:
        self.offer_button.hide()
        if self._before_reload:
            self._begin(self._before_reload, "the last version")

    def _forget(self) -> None:
        self.reading.cancel()
        if self._before_reload:
            self.offer_button.hide()
        self._before_reload = None
        self._back.setVisible(False)
        self._offer.setVisible(False)
