"""Asks where to export a diagram, and writes it there while the window stays in use."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QProgressDialog

from ormcore.diagram.content.model import Content
from ormcore.diagram.content.pages import Page, page_content
from ormcore.diagram.drawing.targets import Drawing
from ormcore.errors import Cancelled, OrmgridError
from ormcore.schema.model import Schema
from ormgrid.diagram import work
from ormgrid.diagram.picture import PICTURE_WRAPPER, diagram_picture
from ormgrid.export.formats import FORMATS
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.shell import prompts
from ormgrid.shell.plain import plain_label
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job


def export_diagram(
    window: MainWindow, schema: Schema, pages: Sequence[Page], format_name: str
) -> None:
    """Exports some pages of a schema as one file."""
    if not pages:
        raise OrmgridError("There is no diagram to export. Pick a type, or state a fact type.")
    kind = FORMATS[format_name]
    title = pages[0].name if len(pages) == 1 else schema.name or "Schema"
    suggestion = prompts.suggested_path(f"{title} diagram", kind.suffixes[0])
    if path := choose_export_path(window, "Export Diagram", suggestion, kind.title):
        _Export(window, title, path, format_name).start(schema, pages)


class _Export(QProgressDialog):
    """One export. The worker lays the pages out; only this process has the fonts for the rest."""

    def __init__(self, window: MainWindow, title: str, path: Path, format_name: str) -> None:
        super().__init__("", "Cancel", 0, 0, window)
        self._window, self._title, self._path, self._format = window, title, path, format_name
        self.setWindowTitle("Export Diagram")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setLabel(plain_label())
        self.setMinimumWidth(340)
        self._job = Job(self)
        self._job.progressed.connect(self.setLabelText)
        self.canceled.connect(self._cancel)

    def start(self, schema: Schema, pages: Sequence[Page]) -> None:
        self.show()
        self._names = [page.name for page in pages]
        omitted = sum(page.scope.omitted for page in pages)
        self._lacks = f", without the {omitted} outermost types and fact types" * bool(omitted)
        contents: list[Content] = []
        try:
            for page in pages:
                self._progress("Measuring the texts…")
                contents.append(page_content(schema, page, PICTURE_WRAPPER))
        except Cancelled:
            self.deleteLater()
        else:
            self._job.start(Call(work.draw_pages, contents), self._write, self._report)

    def _progress(self, step: str) -> None:
        self.setLabelText(step)
        QApplication.processEvents()
        if not self.isVisible():  # by Cancel, Escape or its close button
            raise Cancelled

    def _cancel(self) -> None:
        if self._job.running:
            self._job.cancel()
            self.deleteLater()

    def _write(self, drawings: list[Drawing]) -> None:
        try:
            pages = list(zip(self._names, drawings, strict=True))
            data = diagram_picture(self._title, pages, self._format, self._progress)
            self.hide()
            if save_export(self._window, {self._path: data}):
                self._window.workspace.message.emit(f"Exported to {self._path}{self._lacks}")
        except Cancelled:
            pass
        except OrmgridError as error:
            self._report(error)
        finally:
            self.deleteLater()

    def _report(self, error: OrmgridError) -> None:
        self.hide()
        prompts.tell(self._window, "The diagram was not exported.", str(error))
        self.deleteLater()
