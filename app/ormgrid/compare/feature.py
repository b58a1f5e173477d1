"""Adds Compare With to the window, and offers the same view after a reload."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QToolButton

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormgrid.compare import work
from ormgrid.files.current import CurrentFile
from ormgrid.files.opening import choose_model, report_unreadable
from ormgrid.review.panel import SidePanel
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job

if TYPE_CHECKING:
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
        choose = window.command("File", "&Compare With…", self._choose, "Ctrl+Shift+C")
        choose.setStatusTip("Show by examples how this model differs from another")
        self._back = window.command("File", "Show Co&mparison", self._show)
        self._offer = window.command("File", "Show &What the Reload Changed", self._since_reload)
        window.menus["File"].addSeparator()
        self._current.reloaded.connect(self._reloaded)
        window.workspace.document_loaded.connect(self._forget)
        self._back.setVisible(False)
        self._offer.setVisible(False)

    @cached_property
    def page(self) -> "ComparePage":
        from ormgrid.compare.page import ComparePage

        page = ComparePage(self._window.workspace)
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

    def _choose(self) -> None:
        if (path := choose_model(self._window, "Compare With")) is None:
            return

        def failed(error: OrmgridError) -> None:
            report_unreadable(self._current, path.name, error)

        done = after_dialogs(self._window, lambda other: self._begin(other, path.name))
        self.reading.start(Call(work.read_model, path), done, failed)
        show_progress(self._window, self.reading, f"Reading {path.name}")

    def _begin(self, other: Document, name: str) -> None:
        self.page.begin(other, name)
        self._back.setVisible(True)
        self._show()

    def _show(self) -> None:
        panel = self._panel
        dock = panel.parentWidget().parentWidget()
        dock.show()
        panel.begin(self.page)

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
