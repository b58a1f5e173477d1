"""The pane that edits the selected object type or fact type."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from ormcore.language.readings import title_of
from ormgrid.editor.inspector.fact_form import FactForm
from ormgrid.editor.inspector.type_form import TypeForm
from ormgrid.editor.schema_menu import subject_of
from ormgrid.editor.widgets.panes import Notice, Page
from ormgrid.editor.widgets.rows import wrapping_label
from ormgrid.workspace import Workspace

_EMPTY = "Type a fact type in the field at the top. Then select a type or a fact type to edit it."


class Inspector(Page):
    """The page that holds the form for the selection, and says why an edit was refused."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._subject: str | None = None
        self._title = wrapping_label()
        font = self._title.font()
        font.setBold(True)
        self._title.setFont(font)
        self.notice = Notice("Why the change was refused")
        self._type_form, self._fact_form = TypeForm(workspace), FactForm(workspace)
        self._scroll = QScrollArea(widgetResizable=True)
        self._lay_out()
        for form in (self._type_form, self._fact_form):
            form.refused.connect(self._refuse)
            form.finished.connect(self.refresh)
        workspace.document_changed.connect(self._drop_if_gone)

    def _lay_out(self) -> None:
        forms = QWidget()
        inner = QVBoxLayout(forms)
        inner.setContentsMargins(0, 0, 8, 8)
        inner.addWidget(self._type_form)
        inner.addWidget(self._fact_form)
        inner.addStretch()
        self._scroll.setWidget(forms)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 10, 2, 0)
        for widget in (self._title, self.notice, self._scroll):
            layout.addWidget(widget)

    def refresh(self) -> None:
        schema, subject = self._workspace.schema, subject_of(self._workspace)
        self._title.setText(title_of(schema, subject) if subject else "Nothing is selected")
        self.notice.say("" if subject else _EMPTY)
        self.notice.setVisible(not subject)
        self._type_form.setVisible(subject in schema.types)
        self._fact_form.setVisible(subject in schema.facts)
        if subject:
            form = self._type_form if subject in schema.types else self._fact_form
            form.show_subject(subject)
            _tab_in_reading_order(form)
        if subject != self._subject:
            self._subject = subject
            self._scroll.verticalScrollBar().setValue(0)

    def _drop_if_gone(self) -> None:
        """Until the next refresh, a form would take clicks for what is no longer there."""
        schema = self._workspace.schema
        if self._subject not in schema.types and self._subject not in schema.facts:
            self._type_form.hide()
            self._fact_form.hide()

    def _refuse(self, reason: str) -> None:
        """A refused text stays, to be corrected. A refused tick or choice springs back."""
        if not isinstance(self.focusWidget(), QLineEdit):
            self.refresh()
        self.notice.say(reason, refusing=True)
        self.notice.show()


def _tab_in_reading_order(form: QWidget) -> None:
    """Qt puts a row that is made later at the end of the whole window's tab order."""
    tab = Qt.FocusPolicy.TabFocus.value
    fields = [child for child in form.findChildren(QWidget) if child.focusPolicy().value & tab]
    for first, second in pairwise(field for field in fields if field.window() is form.window()):
        QWidget.setTabOrder(first, second)
