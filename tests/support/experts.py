"""A small model to send to experts, and their answers without a browser."""

from ormcore.document import Document
from ormcore.grid_edits import new_grid
from ormcore.review.exchange.answers_file import AnswersFile, GivenAnswer
from support import reviewing
from support.sheets import Sheets


def policies():
    schema = reviewing.policies().done().but(name="Policies")
    return Document(schema, (new_grid(schema, "Policy"),))


def asked(document, kind, *subjects):
    """The open question of a kind whose situation names these roles first."""
    exhibits = (shown for sheet in Sheets(document).open_sheets() for shown in sheet.exhibits)
    return next(
        shown
        for shown in exhibits
        if shown.situation.spelling[0] == kind
        and shown.situation.subjects[: len(subjects)] == subjects
    )


def all_together(document):
    """The question about a policy that is sold, renewed and cancelled."""
    return asked(document, "together", "cancelled.0", "renewed.0", "sold.0")


def given(shown, can_happen, **fields):
    return GivenAnswer(
        situation=shown.situation,
        sentence=shown.full_text,
        can_happen=can_happen,
        **fields,
    )


def answers_of(author, *answers):
    return AnswersFile(ormgrid_answers=2, author=author, answers=answers)
