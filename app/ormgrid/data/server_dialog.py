"""Asks for the URL of a database server, or for its password. Neither is stored here."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from ormcore.data.in_use import DataInUse
from ormcore.document import is_url
from ormcore.errors import OrmgridError
from ormgrid.shell.plain import plain_label
from ormgrid.shell.theme import colours

_EXAMPLE = "postgresql://user@host:5432/database"
_FORMS = f"Write it as {_EXAMPLE} or mysql://user@host:3306/database."
_PROMISE = "ormgrid only reads from the server, and keeps the password in memory only."


def ask_server(
    parent: QWidget, title: str, location: str = "", fault: str = ""
) -> DataInUse | None:
    """The server that the user names, or None. `fault` is why the last attempt failed."""
    dialog = ServerDialog(parent, title, location)
    dialog.say(fault)
    return dialog.answer()


def ask_password(parent: QWidget, data: DataInUse) -> DataInUse | None:
    """The same server with the password that the user gives, after it has refused. Or None."""
    was_given = "password" in dict(data.secrets)
    dialog = ServerDialog(parent, "Password", data.location)
    dialog.url.setReadOnly(True)
    dialog.password.setPlaceholderText("")
    dialog.password.setFocus()
    dialog.say("The server refused that password." if was_given else "The server wants a password.")
    given = dialog.answer()
    return given and replace(data, secrets=tuple(dict(data.secrets + given.secrets).items()))


class ServerDialog(QDialog):
    """A URL and a password. A password that is pasted as part of the URL is hidden at once."""

    def __init__(self, parent: QWidget, title: str, location: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(560)
        self._typed_before = location
        self._secrets: dict[str, str] = {}  # the other ones that the URL had, as sslpassword
        self._data: DataInUse | None = None
        self.url = QLineEdit(location, placeholderText=_EXAMPLE)
        self.password = QLineEdit(placeholderText="If not in ~/.pgpass or ~/.my.cnf")
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        self.fault = plain_label()
        self.fault.setStyleSheet(f"color: {colours().bad.name()}")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Connect", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self._connect)
        buttons.rejected.connect(self.reject)
        self.url.textEdited.connect(self._notice_paste)
        self.url.editingFinished.connect(self._hide_password)
        layout = QFormLayout(self)
        layout.addRow(plain_label(f"A PostgreSQL, MySQL or MariaDB database. {_PROMISE}"))
        layout.addRow("&URL:", self.url)
        layout.addRow("&Password:", self.password)
        layout.addRow(self.fault)
        layout.addRow(buttons)

    def answer(self) -> DataInUse | None:
        self.exec()
        self.deleteLater()
        return self._data

    def say(self, fault: str) -> None:
        self.fault.setText(fault)
        self.fault.setVisible(bool(fault))
        width = max(self.width(), self.minimumWidth())
        self.resize(width, self.heightForWidth(width))

    def _notice_paste(self, text: str) -> None:
        # While it is being typed, an @ may still turn out to be part of the password.
        was_pasted, self._typed_before = abs(len(text) - len(self._typed_before)) > 1, text
        if was_pasted:
            self._hide_password()

    def _hide_password(self) -> None:
        try:
            data = DataInUse.typed(self.url.text())
        except OrmgridError:
            return
        if data.secrets:
            self._secrets |= dict(data.secrets)
            self.password.setText(self._secrets.pop("password", self.password.text()))
            self.url.setText(data.location)
            self._typed_before = data.location

    def _connect(self) -> None:
        self._hide_password()
        if not is_url(self.url.text()):
            self.say(_FORMS)
            return
        try:
            data = DataInUse.typed(self.url.text(), self.password.text() or None)
        except OrmgridError as error:
            self.say(str(error))
        else:
            self._data = replace(data, secrets=(*self._secrets.items(), *data.secrets))
            self.accept()
