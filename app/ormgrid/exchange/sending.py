"""Asks what to send and where to write it, and has the worker process make the page."""

from ormcore.errors import OrmgridError
from ormcore.formats.overwrite import check_export_path
from ormcore.review.exchange.contents import Selection
from ormgrid.exchange.selection_dialog import SelectionDialog
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.review.reporting import is_wanted
from ormgrid.review.work import Written, question_page
from ormgrid.shell import prompts
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job


def send_questions(window: MainWindow) -> None:
    """Writes the chosen questions as a page for someone with only a browser."""
    dialog = SelectionDialog(window, window.workspace.schema, window.workspace.data is not None)
    accepted = dialog.exec()
    dialog.deleteLater()
    if accepted:
        _write_page(window, dialog.selection())


def _write_page(window: MainWindow, selection: Selection) -> None:
    document = window.workspace.document
    suggestion = prompts.suggested_path(f"{document.schema.name} questions", ".html")
    path = choose_export_path(window, "Send Questions to an Expert", suggestion, "Web page")
    if path is None:
        return

    def refuse(error: OrmgridError) -> None:
        prompts.tell(window, "The page was not written.", str(error))

    def write(page: Written) -> None:
        try:
            if is_wanted(window, page, "page") and save_export(window, {path: page.text.encode()}):
                window.workspace.message.emit(f"Wrote {path}. Send it, then import the answers.")
        except OrmgridError as error:
            refuse(error)

    try:
        check_export_path(path, document)
    except OrmgridError as error:
        return refuse(error)
    job = Job(window)
    work = Call(question_page, document, selection, window.workspace.data)
    job.start(work, after_dialogs(window, write), after_dialogs(window, refuse))
    show_progress(window, job, "Writing the questions")
