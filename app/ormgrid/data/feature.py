"""Adds the Data menu, and the sign in the status bar of which data is in use."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

from ormcore.data.in_use import DataInUse, is_remote, short_name
from ormcore.document import is_url
from ormgrid.data.current import CurrentData
from ormgrid.shell.plain import menu_text, tip_text
from ormgrid.shell.widgets import open_on_press
from ormgrid.shell.window import MainWindow

_FILES = (
    "Databases and spreadsheets (*.sqlite *.sqlite3 *.db *.db3 *.csv *.tsv *.tab *.parquet "
    "*.xlsx *.xlsm *.xlsb *.xls *.ods)",
    "All files (*)",
)
_WIDEST_NAME = 220  # pixels
_INVITATION = "Real rows answer questions, fill grids, and show which rules they break."


def install(window: MainWindow) -> None:
    window.statusBar().addPermanentWidget(DataSign(window))


class DataSign(QToolButton):
    """Says which data is in use, and opens the Data menu, whose entries it keeps up to date."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window, self._workspace = window, window.workspace
        self.current = current = CurrentData(window)
        menu = window.menus["Data"]
        window.command(menu, "&Use Data in a File…", self._choose_file, "Ctrl+D")
        window.command(menu, "Use Data in a &Folder…", self._choose_folder)
        window.command(menu, "Use Data on a Ser&ver…", self._choose_server)
        menu.addSeparator()
        self._match = window.command(menu, "&Match Tables and Columns…", self._show_match)
        self._refresh = window.command(menu, "", current.refresh)
        self._stop = window.command(menu, "&Stop Using Data", current.stop)
        self.setAccessibleName("Data in use")
        self.setMenu(menu)
        self.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        open_on_press(self, menu)
        current.changed.connect(self._update)
        current.met_nothing.connect(self._show_match)
        self._update()

    def _update(self) -> None:
        link, data, current = self._workspace.document.data, self._workspace.data, self.current
        is_waiting = bool(link and not data and is_remote(link.path))
        self._match.setEnabled(data is not None)
        self._refresh.setEnabled(link is not None)
        self._refresh.setText("&Connect…" if is_waiting else "&Read the Rows Again")
        self._stop.setEnabled(link is not None)
        if link is None:
            self.setText("Use Data ▾")
            self.setToolTip(_INVITATION)
            return
        name = self.fontMetrics().elidedText(
            short_name(link.path), Qt.TextElideMode.ElideMiddle, _WIDEST_NAME
        )
        if data:
            state, more = " (reading…)" * current.opening.running, current.opening.step
        elif current.failure or not is_waiting:
            state, more = " (cannot be read)", current.failure
        else:
            state, more = " (not connected)", "It is contacted only if you choose Connect."
        self.setText(menu_text(f"Data: {name}{state} ▾"))
        self.setToolTip(tip_text(more if link.path in more else f"{link.path}. {more}".strip(". ")))

    def _choose_file(self) -> None:
        from ormgrid.shell.prompts import choose_to_open

        if path := choose_to_open(self._window, "Use Data in a File", _FILES):
            self.current.use(DataInUse(str(path)))

    def _choose_folder(self) -> None:
        from ormgrid.shell.prompts import choose_folder

        if path := choose_folder(self._window, "Use Data in a Folder of CSV or Excel Files"):
            self.current.use(DataInUse(str(path)))

    def _choose_server(self) -> None:
        from ormgrid.data.server_dialog import ask_server

        document = self._workspace.document
        known = (link.path for link in (document.data, document.source) if link)
        url = next((path for path in known if is_url(path)), "")
        if data := ask_server(self._window, "Use Data on a Server", url):
            self.current.use(data)

    def _show_match(self) -> None:
        from ormgrid.data.match_dialog import MatchDialog

        dialog = self._window.findChild(MatchDialog) or MatchDialog(self._window)
        dialog.show()
        dialog.raise_()
        dialog.activateWindow()
