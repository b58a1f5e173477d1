"""Answers to several questions at once, with the edits that follow, as one step."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from ormcore.document import Document
from ormcore.progress import Progress, silent
from ormcore.review.agenda.entries import Entry, Outcome, Unsettled
from ormcore.review.answering import answered
from ormcore.review.fixes.proposals import concluded, respond
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.examples.finder import ExampleFinder


def answer_entry(
    document: Document,
    entry: Entry,
    can_happen: bool | None,
    ticked: Collection[str] | None = None,
    comment: str | None = None,
    progress: Progress = silent,
) -> Outcome:
    """An answer for the members whose ids are ticked, or for all. The others stay open.

    None is "Not sure".
    """
    finder = ExampleFinder(document.schema, progress=progress)
    members = [member for member in entry.members if ticked is None or member.id in ticked]
    examples = (
        entry.shown if member.id == entry.id else finder.exhibit(member.question, explain=False)
        for member in members
    )
    verdicts = ((shown, can_happen) for shown in examples if shown)
    return outcome_of(document, verdicts, bool(entry.members[0].columns), comment, progress)


def outcome_of(
    document: Document,
    verdicts: Iterable[tuple[Exhibit, bool | None]],
    whole: bool = False,
    comment: str | None = None,
    progress: Progress = silent,
) -> Outcome:
    """Saves each answer, and makes the first edit that `respond` proposes for it.

    With `whole`, all the parts of an example count as ticked.
    """
    applied, edits, unsettled = document, [], []
    for shown, can_happen in verdicts:
        progress("Working out the rules")
        if can_happen is None:
            applied = answered(applied, shown, None, comment=comment)
            continue
        response = respond(applied, shown, can_happen, shown.question.parts if whole else ())
        proposal = next(iter(response.proposals), None)
        applied = concluded(applied, shown, can_happen, response, proposal, comment)
        if proposal:
            edits.append(proposal.sentence)
        elif response.remark:
            unsettled.append(Unsettled(shown, can_happen, response))
    kept = replace(document, answers=applied.answers)
    return Outcome(applied, kept, tuple(edits), tuple(unsettled))
