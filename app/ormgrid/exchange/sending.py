"""Asks where to write the page of questions, and has the worker process make it."""

from ormcore.errors import OrmgridError
from ormcore.formats.overwrite import check_export_path
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.shell import prompts
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.window import MainWindow
from ormgrid.worker import tasks
from ormgrid.worker.job import Call, Job


def send_questions(window: MainWindow, hide_schema: bool) -> None:
    """Writes the open questions of the whole schema as a page for someone with only a browser."""
    document = window.workspace.document
    suggestion = prompts.suggested_path(f"{document.schema.name} questions", ".html")
    path = choose_export_path(window, "Send Questions to an Expert", suggestion, "Web page")
    if path is None:
        return

    def refuse(error: OrmgridError) -> None:
        prompts.tell(window, "The page was not written.", str(error))

    def write(page: str) -> None:
        try:
            if save_export(window, {path: page.encode()}):
                window.workspace.message.emit(f"Wrote {path}. Send it, then import the answers.")
        except OrmgridError as error:
            refuse(error)

    try:
        check_export_path(path, document)
    except OrmgridError as error:
        return refuse(error)
    job = Job(window)
    work = Call(tasks.question_page, document, hide_schema)
    job.start(work, after_dialogs(window, write), after_dialogs(window, refuse))
    show_progress(window, job, "Writing the questions")
