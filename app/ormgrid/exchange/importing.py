"""Asks for answers files, saves their answers in the document, and shows where they disagree."""

from ormcore.errors import OrmgridError
from ormcore.formats.answers import load_answers
from ormcore.review.exchange.claims import claims_of, with_claims
from ormgrid.exchange.dialog import AnswersDialog
from ormgrid.shell import prompts
from ormgrid.shell.window import MainWindow


def import_answers(window: MainWindow) -> None:
    """Imports all the chosen files as one undo step, or none if one of them cannot be read."""
    filters = ["Answers (*.json)", "All files (*)"]
    try:
        files = [load_answers(p) for p in prompts.choose_several(window, "Import Answers", filters)]
    except OrmgridError as error:
        return prompts.tell(window, "No answers were imported.", str(error))
    if files:
        workspace = window.workspace
        claims = claims_of(workspace.document, files)
        workspace.apply("Import answers", with_claims(workspace.document, claims))
        AnswersDialog(window, workspace, claims, [file.author for file in files]).open()
