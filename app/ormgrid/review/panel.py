"""The side panel: the selection's examples, or a review, or the sample population."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QStackedWidget, QWidget

from ormgrid.review.invitation import Invitation
from ormgrid.review.overview import Overview, fact_to_try, subject_to_show, types_in_grid
from ormgrid.workspace import Workspace

if TYPE_CHECKING:
    from ormgrid.review.sample_page import SamplePage
    from ormgrid.review.start_page import StartPage
    from ormgrid.review.subject_page import SubjectPage
    from ormgrid.review.type_page import TypePage


class SidePanel(QStackedWidget):
    """The pages of the side panel. All but the overview are made on first use."""

    review_begun = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName("Allowed and forbidden")
        self.setMinimumWidth(260)
        self.commands: list[QAction] = []  # the last one exports the report
        self._workspace, self._reviewing = workspace, False
        self._among: tuple[str, ...] = ()  # the types under review; none stands for all
        self.invitation = Invitation(workspace, partial(self.review, True))
        self.overview = Overview(workspace, self.commands)
        self.addWidget(self.overview)
        self.overview.subject_found.connect(self.show_selection)
        workspace.selection_changed.connect(self._follow_selection)
        workspace.document_loaded.connect(lambda: self._turn_to(self.overview))

    def sizeHint(self) -> QSize:
        return QSize(320, 400)

    @cached_property
    def subject_page(self) -> "SubjectPage":
        from ormgrid.review.subject_page import SubjectPage

        page = SubjectPage(self._workspace, self.commands)
        page.subject_lost.connect(self.show_selection)
        return page

    @cached_property
    def start_page(self) -> "StartPage":
        from ormgrid.review.start_page import StartPage

        page = StartPage(self._workspace, self.commands[-1])
        page.ended.connect(self.show_selection)
        page.other_wanted.connect(self.review_by_type)
        return page

    @cached_property
    def type_page(self) -> "TypePage":
        from ormgrid.review.type_page import TypePage

        page = TypePage(self._workspace, self.commands[-1])
        page.ended.connect(self.show_selection)
        page.other_wanted.connect(self._start_here)
        return page

    @cached_property
    def sample_page(self) -> "SamplePage":
        from ormgrid.review.sample_page import SamplePage

        page = SamplePage(self._workspace)
        page.ended.connect(self.show_selection)
        return page

    def show_selection(self) -> None:
        self._turn_to(self.subject_page if subject_to_show(self._workspace) else self.overview)

    def review(self, whole_schema: bool) -> None:
        """Opens the likeliest faults of the whole schema, or of the types in the grid."""
        self._among = () if whole_schema else types_in_grid(self._workspace)
        self._start_here()

    def review_by_type(self) -> None:
        """Opens what the schema says of each type, within any review that is under way."""
        self._among = self._among if self._reviewing else ()
        self.begin(self.type_page)
        self.type_page.begin(self._among)

    def _start_here(self) -> None:
        self.begin(self.start_page)
        self.start_page.begin(self._among, None if self._among else self.invitation.take())

    def begin(self, page: QWidget) -> None:
        """Turns to a page that stays while the selection changes."""
        self._turn_to(page, reviewing=True)
        self.review_begun.emit()
        page.setFocus()

    def show_sample(self) -> None:
        self._turn_to(self.sample_page)

    def try_a_row(self) -> None:
        self._workspace.select(fact_to_try(self._workspace))
        self.show_selection()
        self.subject_page.focus_trial()

    def _follow_selection(self) -> None:
        if not self._reviewing:
            self.show_selection()

    def _turn_to(self, page: QWidget, reviewing: bool = False) -> None:
        self._reviewing = reviewing
        self.invitation.stand_aside(reviewing)
        if self.indexOf(page) < 0:
            self.addWidget(page)
        self.setCurrentWidget(page)
