"""The offer to make a type of some columns, above the grid."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QPushButton, QWidget

from ormcore.data.splitting import Repeat, split_off
from ormgrid.shell.plain import menu_text, plain_label
from ormgrid.shell.prompts import Role, ask
from ormgrid.shell.theme import colours, faded
from ormgrid.shell.window import MainWindow


class OfferBar(QWidget):
    """Says what the rows show, and makes the type as one undo step."""

    declined = Signal()

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window = window
        self._offer: Repeat | None = None
        self.setAccessibleName("Offer of a new type")
        self.text = plain_label()
        self.accept, self.decline = QPushButton("Make It a Type"), QPushButton("Not Now")
        self.accept.clicked.connect(lambda: window.attempt(self._make))
        self.decline.clicked.connect(self.declined)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 6, 12, 6)
        row.addWidget(self.text, 1)
        row.addWidget(self.accept)
        row.addWidget(self.decline)
        page = window.centralWidget()
        column = page.layout() if page else None
        assert page and isinstance(column, QBoxLayout)
        self._page = page
        column.insertWidget(0, self)

    def offer(self, offer: Repeat | None) -> None:
        """Shows an offer, or hides the bar."""
        self._offer = offer
        if offer:
            self.text.setText(f"{offer.observation} {offer.question}")
            self.accept.setText(menu_text(offer.action))
        elif self.isAncestorOf(self.window().focusWidget()):
            self._page.setFocus()
        self.setVisible(offer is not None)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), faded(colours().lit, 0.55))

    def _make(self) -> None:
        workspace, offer = self._window.workspace, self._offer
        if offer is None:
            return
        document, losses = split_off(workspace.document, offer)
        choices = {menu_text(offer.action): Role.AcceptRole, "Cancel": Role.RejectRole}
        lead = "These rules speak of the columns where they are now, and would go:"
        if losses and ask(self._window, offer.question, lead, choices, losses) == "Cancel":
            return
        step = offer.action if offer.joins else f"Make {offer.name} a Type"
        workspace.apply(menu_text(step), document)
        odd = " Problems lists the rows that differ." * any(o.against for o in offer.others)
        now = "has these columns now" if offer.joins else "is now a type of its own"
        workspace.message.emit(f"{offer.name} {now}.{odd}")
