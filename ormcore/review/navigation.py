"""Moving through the types of a review: the summary to show next, and which are accepted."""

from collections.abc import Collection

from ormcore.document import Document
from ormcore.progress import Progress, silent
from ormcore.review.agenda.summaries import summarised_types, summary
from ormcore.review.questions.kinds.profiles import free_roles
from ormcore.review.situations import applies
from ormcore.review.steps import Direction, TypeStep


def type_step(
    document: Document,
    among: Collection[str],
    type_id: str | None,
    direction: Direction = "here",
    progress: Progress = silent,
) -> TypeStep:
    """The summary to show, from a type on. Without a type, the first that is not accepted.

    It goes round the types `among`, or round all if there are none.
    """
    types = [t for t in summarised_types(document.schema) if not among or t in among]
    if direction == "here" and type_id and type_id in document.schema.types:
        number = types.index(type_id) + 1 if type_id in types else 0
        return TypeStep(summary(document, type_id, progress), number, len(types))
    order = types
    if type_id and type_id in types:
        at = types.index(type_id)
        order = types[at + 1 :] + types[:at]
        order = order[::-1] if direction == "previous" else order
        order += [type_id] * (direction != "open")
    elif direction == "previous":
        order = types[::-1]
    for candidate in order:
        told = summary(document, candidate, progress)
        if direction in ("previous", "next") or (not told.accepted and (told.lines or told.rules)):
            return TypeStep(told, types.index(candidate) + 1, len(types))
    return TypeStep(None, 0, len(types))


def accepted_types(document: Document, progress: Progress = silent) -> set[str]:
    """The types of whose summary every line and rule has an answer."""
    schema = document.schema
    live = [answer for answer in document.answers if applies(schema, answer.situation)]
    subjects = {subject for answer in live for subject in answer.situation.subjects}
    in_bulk = (subject for a in live if a.with_the_rest for subject in a.situation.subjects)
    players = {schema.player.get(subject, subject) for subject in in_bulk} & schema.types.keys()
    begun = {above for type_id in players for above in schema.lineage(type_id)}

    def may_be_accepted(type_id: str) -> bool:
        """A summary is slow to make, and one answer may touch a hundred tables."""
        roles = free_roles(schema, type_id)
        return type_id in begun or (bool(roles) and subjects.issuperset(roles))

    types = filter(may_be_accepted, summarised_types(schema))
    return {type_id for type_id in types if summary(document, type_id, progress).accepted}
