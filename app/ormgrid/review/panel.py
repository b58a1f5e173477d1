"""The side panel: the selection's examples, or a review, or the sample population."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QStackedWidget

from ormcore.review.steps import ReviewScope
from ormgrid.review.following import FollowingPage
from ormgrid.review.overview import Overview, fact_to_try, subject_to_show
from ormgrid.workspace import Workspace

if TYPE_CHECKING:
    from ormgrid.review.guide import Guide
    from ormgrid.review.sample_page import SamplePage
    from ormgrid.review.sheet_page import SheetPage
    from ormgrid.review.subject_page import SubjectPage


class SidePanel(QStackedWidget):
    """The pages of the side panel. All but the overview are made on first use."""

    review_begun = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName("Allowed and forbidden")
        self.setMinimumWidth(260)
        self.commands: list[QAction] = []  # the last one exports the report
        self._workspace, self._reviewing = workspace, False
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
    def guide(self) -> "Guide":
        from ormgrid.review.guide import Guide

        guide = Guide(self._workspace, self.commands[-1])
        guide.ended.connect(self.show_selection)
        guide.sheets_wanted.connect(partial(self._begin, self.sheet_page))
        return guide

    @cached_property
    def sheet_page(self) -> "SheetPage":
        from ormgrid.review.sheet_page import SheetPage

        page = SheetPage(self._workspace, self.commands[-1])
        page.ended.connect(self.show_selection)
        page.questions_wanted.connect(lambda scope, at: self._begin(self.guide, scope, at))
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
        """Opens the sheets of the whole schema or of the grid, where the review stopped."""
        self._begin(self.sheet_page, ReviewScope(grid_only=not whole_schema), None)

    def ask_singly(self) -> None:
        """Goes on question by question, from the sheet in sight if there is one."""
        if self._reviewing and self.currentWidget() is self.sheet_page:
            self.sheet_page.ask_singly()
        else:
            self._begin(self.guide, ReviewScope(), None)

    def _begin(self, page: "Guide | SheetPage", scope: ReviewScope, type_id: str | None) -> None:
        self._turn_to(page)
        self._reviewing = True
        self.review_begun.emit()
        page.begin(scope, type_id)

    def show_sample(self) -> None:
        self._turn_to(self.sample_page)

    def try_a_row(self) -> None:
        self._workspace.select(fact_to_try(self._workspace))
        self.show_selection()
        self.subject_page.focus_trial()

    def _follow_selection(self) -> None:
        if not self._reviewing:
            self.show_selection()

    def _turn_to(self, page: FollowingPage) -> None:
        self._reviewing = False
        if self.indexOf(page) < 0:
            self.addWidget(page)
        self.setCurrentWidget(page)
