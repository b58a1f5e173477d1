"""Writing the review report to a file."""

from ormcore.formats.overwrite import check_export_path
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.review.work import Written, report_text
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import Role, ask, last_folder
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

    def write(report: Written) -> None:
        if is_wanted(window, report, "report") and save_export(
            window, {path: report.text.encode()}
        ):
            window.workspace.message.emit(f"Wrote {path.name}.")

    work = Call(report_text, document, kind, window.workspace.data)
    job.start(work, after_dialogs(window, lambda report: window.attempt(lambda: write(report))))
    show_progress(window, job, "Writing the review report")


def is_wanted(window: MainWindow, written: Written, noun: str) -> bool:
    """Whether to write an export. If the data failed while it was made, the user decides."""
    if written.unread:
        question, choice = f"The data could not be read for the {noun}.", "Write Without the Data"
        loss = "It would lack what the rows suggest, and may ask what they answer."
    elif written.failures:
        question, choice = f"Not all the data could be counted for the {noun}.", "Write Anyway"
        loss = "It would lack some of what the rows suggest, and may ask what they answer."
    else:
        return True
    causes = [written.unread] if written.unread else written.failures
    choices = {"Cancel": Role.RejectRole, choice: Role.AcceptRole}
    return ask(window, question, loss, choices, causes, escape="Cancel") == choice
