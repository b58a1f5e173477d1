"""Writing the review report to a file."""

from PySide6.QtWidgets import QProgressDialog

from ormcore.atomic import write_atomically
from ormcore.formats.document.writer import refuse_protected
from ormcore.review.report import Report, review_report
from ormcore.review.report_text import as_html, as_markdown
from ormgrid.background import LatestJob
from ormgrid.shell.prompts import choose_to_save, last_folder
from ormgrid.shell.window import MainWindow

_FORMATS = {"HTML": (".html", as_html), "Markdown": (".md", as_markdown)}
_PATIENCE_MS = 400


def export_report(window: MainWindow, job: LatestJob, kind: str) -> None:
    suffix, written = _FORMATS[kind]
    path = choose_to_save(window, "Export Review Report", last_folder() / f"review{suffix}", kind)
    if path is None:
        return
    document = window.workspace.document
    refuse_protected(document, path)

    def write(report: Report) -> None:
        write_atomically(path, written(report).encode())
        window.workspace.message.emit(f"Wrote {path.name}.")

    job.start(
        lambda progress: review_report(document, progress),
        lambda report: window.attempt(lambda: write(report)),
    )
    _Waiting(window, job)


class _Waiting(QProgressDialog):
    """Shows the steps of a job if it takes long, and goes when it ends."""

    def __init__(self, window: MainWindow, job: LatestJob) -> None:
        super().__init__("Writing the report…", "Cancel", 0, 0, window)
        self.setWindowTitle("Review Report")
        self.setMinimumDuration(_PATIENCE_MS)
        self.setValue(0)
        self.canceled.connect(job.cancel)
        job.progressed.connect(self._follow)

    def _follow(self, step: str) -> None:
        if step:
            self.setLabelText(step)
        else:
            self.deleteLater()
