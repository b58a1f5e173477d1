"""The follow-ups to "Can't happen", worked out in advance, since a page cannot work them out."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from ormcore.document import Document
from ormcore.progress import Progress
from ormcore.review.answering import answered
from ormcore.review.fixes.changes import changes
from ormcore.review.fixes.proposals import respond
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.rules.conditions import reference_sentence

_MOST_IN_A_ROW = 4  # any further ones are left to the modeller
_MOST_SETS_OF_TICKS = 30


class Step(NamedTuple):
    """A follow-up with the step after each answer to it, or else the rule that has been found."""

    shown: Exhibit | None = None
    yes: "Step | None" = None
    no: "Step | None" = None
    rule: str = ""

    def exhibits(self) -> Iterator[Exhibit]:
        """All its follow-ups, the earlier ones first."""
        level = [self]
        while level:
            yield from (step.shown for step in level if step.shown)
            level = [after for step in level for after in (step.yes, step.no) if after]


def follow_ups(
    document: Document, shown: Exhibit, with_ticks: bool, progress: Progress
) -> dict[tuple[str, ...], Step]:
    """What follows from refusing an example, by the sorted ids of the parts that are ticked.

    Without ticks, the example is refused whole.
    """

    if shown.situation.kind == "dangling":  # the edit's own words are for a modeller
        role, target = shown.situation.roles[0], document.schema.name_of(shown.situation.target)
        return {(): Step(rule=reference_sentence(document.schema, role, target))}

    def step(known: Document, ticked: tuple[str, ...], left: int) -> Step:
        progress("Working out the follow-ups")
        response = respond(known, shown, False, ticked)
        if not (further := response.deciding):
            edited = [proposal.schema for proposal in response.proposals[:1]]
            changed = (change for after in edited for change in changes(document.schema, after))
            return Step(rule=" ".join(sentence for each in changed for sentence in each.after))
        if not left:
            return Step()
        yes, no = (step(answered(known, further, can), ticked, left - 1) for can in (True, False))
        return Step(further, yes, no)

    parts = tuple(sorted(part.id for part in shown.tickable))
    if not (with_ticks and parts):
        return {(): step(document, parts, _MOST_IN_A_ROW)}
    sets = [parts]
    for size in range(1, len(parts)):
        sets += combinations(parts, size)
        if len(sets) >= _MOST_SETS_OF_TICKS:
            break
    return {ticks: step(document, ticks, _MOST_IN_A_ROW) for ticks in sets[:_MOST_SETS_OF_TICKS]}
