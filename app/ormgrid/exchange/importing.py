"""Asks for answers files, saves their answers in the document, and shows where they disagree."""

from functools import partial

from ormcore.errors import OrmgridError
from ormcore.formats.answers import load_answers
from ormcore.review.exchange.claims import Claim, claims_of, with_claims
from ormgrid.exchange.dialog import AnswersDialog
from ormgrid.shell import prompts
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Job


def import_answers(window: MainWindow) -> None:
    """Imports all the chosen files as one undo step, or none if one of them cannot be read."""
    workspace, document = window.workspace, window.workspace.document

    def refuse(error: OrmgridError) -> None:
        prompts.tell(window, "No answers were imported.", str(error))

    def save(claims: list[Claim]) -> None:
        if workspace.document is not document:
            return refuse(OrmgridError("The document changed meanwhile. Import them again."))
        workspace.apply("Import answers", with_claims(document, claims))
        AnswersDialog(window, workspace, claims, [file.author for file in files]).open()

    filters = ["Answers (*.json)", "All files (*)"]
    try:
        files = [load_answers(p) for p in prompts.choose_several(window, "Import Answers", filters)]
    except OrmgridError as error:
        return refuse(error)
    if files:
        job = Job(window)
        work = partial(claims_of, document, files)
        job.start(work, after_dialogs(window, save), after_dialogs(window, refuse))
        show_progress(window, job, "Reading the answers")
