"""Writing the review report to a file."""

from ormcore.formats.overwrite import check_export_path
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.review.work import report_text
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import last_folder
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job

_SUFFIXES = {"HTML": ".html", "Markdown": ".md"}


def export_report(window: MainWindow, job: Job, kind: str) -> None:
    """Asks for a path, and writes the report there as "HTML" or "Markdown"."""
    suggested = last_folder() / f"review{_SUFFIXES[kind]}"
    path = choose_export_path(window, "Export Review Report", suggested, kind)
    if path is None:
        return
    document = window.workspace.document
    check_export_path(path, document)

    def write(text: str) -> None:
        if save_export(window, {path: text.encode()}):
            window.workspace.message.emit(f"Wrote {path.name}.")

    work = Call(report_text, document, kind, window.workspace.data)
    job.start(work, after_dialogs(window, lambda text: window.attempt(lambda: write(text))))
    show_progress(window, job, "Writing the review report")
