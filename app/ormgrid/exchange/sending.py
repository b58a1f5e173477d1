"""Asks where to write the page of questions, and has the worker process make it."""

from ormcore.errors import OrmgridError
from ormcore.formats.overwrite import check_export_path, write_export
from ormgrid.shell import prompts
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job


def send_questions(window: MainWindow) -> None:
    """Writes the open questions of the whole schema as a page for someone with only a browser."""
    document = window.workspace.document
    suggestion = prompts.suggested_path(f"{document.schema.name} questions", ".html")
    path = prompts.choose_to_save(window, "Send Questions to an Expert", suggestion, "Web page")
    if path is None:
        return

    def refuse(error: OrmgridError) -> None:
        prompts.tell(window, "The page was not written.", str(error))

    def write(page: str) -> None:
        try:
            write_export(path, page.encode(), document)
        except OrmgridError as error:
            refuse(error)
        else:
            window.workspace.message.emit(f"Wrote {path}. Send it, then import the answers.")

    try:
        check_export_path(path, document)
    except OrmgridError as error:
        return refuse(error)
    job = Job(window)
    work = Call("ormcore.review.exchange.page:question_page", document, False)
    job.start(work, after_dialogs(window, write), after_dialogs(window, refuse))
    show_progress(window, job, "Writing the questions")
