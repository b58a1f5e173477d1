"""Keeps the diagram in step with the workspace, and turns what is picked in it into changes."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ormcore.diagram.content.model import Content
from ormcore.diagram.content.pages import Page, page_content
from ormcore.diagram.content.scope import scope_around, scope_in_view
from ormcore.diagram.content.shapes import content_of
from ormcore.diagram.drawing.targets import Drawing, Target, described, subject_of
from ormcore.diagram.extension import extended_by_role
from ormcore.language.readings import fact_phrase
from ormcore.schema.model import Schema
from ormgrid.diagram import work
from ormgrid.diagram.page_box import PageBox
from ormgrid.diagram.scene import TEXT_WRAPPER
from ormgrid.diagram.view import DiagramView
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job

if TYPE_CHECKING:
    from ormgrid.diagram.panel import Mode


class Presenter(QObject):
    """Draws the diagram that the workspace calls for, and applies what is picked in it."""

    drawn = Signal()  # a new drawing is on show
    recentred = Signal()  # the user asked for the neighbours of a type

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._workspace = window, window.workspace
        self.job = Job(self)
        self.view = DiagramView(self._describe)
        self.view.picked.connect(self._select)
        self.view.activated.connect(self._activate)
        self.view.focused.connect(self._workspace.message)
        self.pages = PageBox()
        self.pages.hide()
        self._workspace.document_loaded.connect(self.pages.forget)
        self._schema = Schema()  # the one that the drawing on show was made from
        self._content: Content | None = None
        self._centre: str | None = None  # whose neighbours are wanted
        self._selection: str | None = None  # as last seen

    def refresh(self, mode: "Mode") -> bool:
        """Starts drawing what has changed. False if there is nothing to draw."""
        self.job.cancel()
        found = self._wanted(mode)
        self.pages.setVisible(mode == "whole" and self.pages.count() > 1)
        if found is None:
            self._content = None
            self.view.show_drawing(None)
            return False
        schema, page = found
        if mode == "whole":
            content = page_content(schema, page, TEXT_WRAPPER)
        else:
            content = content_of(schema, page.scope, TEXT_WRAPPER)
        if content == self._content:
            self._schema = schema
            self._show_selection()
        else:
            self.job.start(
                Call(work.draw_pages, [content]),
                lambda drawings: self._show(schema, content, drawings[0], page.scope.omitted),
            )
        return True

    def pages_to_export(self, mode: "Mode", whole: bool) -> tuple[Schema, list[Page]]:
        if whole:
            self.pages.follow(self._workspace.document)
            return self._workspace.schema, self.pages.whole
        schema, page = self._wanted(mode) or (self._workspace.schema, None)
        return schema, [page] if page else []

    def _wanted(self, mode: "Mode") -> tuple[Schema, Page] | None:
        schema, grid = self._workspace.schema, self._workspace.grid
        root = grid.spec.tree.root.type if grid else None
        if grid and root and mode == "in view":
            self._centre = None
            scope = scope_in_view(grid.schema, grid.examples.view, root)
            return grid.schema, Page(grid.spec.name, scope)
        selection = self._workspace.selection
        news = selection if selection != self._selection else None
        if mode == "whole":
            self._centre = None
            self.pages.follow(self._workspace.document)
            if news:
                self.pages.turn_to(news)
            return (schema, self.pages.page) if self.pages.page else None
        known = (
            e
            for e in (news, self._centre, selection, root)
            if e in schema.types or e in schema.facts
        )
        self._centre = next(known, None)
        if self._centre is None:
            return None
        is_type = self._centre in schema.types
        name = schema.name_of(self._centre) if is_type else fact_phrase(schema, self._centre)
        return schema, Page(name, scope_around(schema, self._centre))

    def _show(self, schema: Schema, content: Content, drawing: Drawing, omitted: int) -> None:
        self._schema, self._content = schema, content
        self.view.omitted = omitted
        self.view.show_drawing(drawing)
        self._show_selection()
        self.drawn.emit()

    def _show_selection(self) -> None:
        selection = self._workspace.selection
        self.view.highlight(selection, reveal=selection != self._selection)
        self._selection = selection

    def _describe(self, target: Target) -> list[str]:
        return described(self._schema, target)

    def _select(self, target: Target) -> None:
        """A click within the diagram leaves its centre alone, or a double-click could not land."""
        subject, schema = subject_of(self._schema, target), self._workspace.schema
        if subject in schema.types or subject in schema.facts:
            self._selection = subject
            self._workspace.select(subject)

    def _activate(self, target: Target) -> None:
        self._select(target)
        subject, schema = subject_of(self._schema, target), self._workspace.schema
        if target.kind == "type":
            self._centre = subject
            self.recentred.emit()
        elif target.kind != "constraint" and subject in schema.facts:
            roles = schema.facts[subject].role_ids
            role = target.ids[0] if target.ids[0] in roles else roles[0]
            self._window.attempt(lambda: self._extend(role))

    def _extend(self, role: str) -> None:
        workspace, schema = self._workspace, self._workspace.schema
        spec = extended_by_role(schema, workspace.spec, role)
        apply = workspace.edit_grid if workspace.spec else workspace.add_grid
        apply(f"Extend by “{fact_phrase(schema, schema.fact_of[role].id, role)}”", spec)
