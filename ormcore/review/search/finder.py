"""The order in which an example is sought: as it stands, by small changes, by the solver."""

from collections.abc import Collection, Iterator

from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.review.occurrences import narrowed_rule
from ormcore.review.questions import Question
from ormcore.review.search.draft import Draft
from ormcore.review.search.nearest import Attempt, Search
from ormcore.review.tightening import forbidding
from ormcore.schema.model import Schema
from ormcore.schema.population import Population


def find_example(
    schema: Schema,
    view: Schema,
    question: Question,
    excused: Collection[str],
    start: Population | None,
    progress: Progress,
) -> Attempt | None:
    """A population near `start` that shows a situation, and breaks least besides the excused."""
    supplies = Supplies(schema, view)
    search = Search(view, supplies, question, excused)
    nothing = Draft(view, supplies, Population()).population()
    best: Attempt | None = None

    def attempts() -> Iterator[Attempt | None]:
        if start is not None:
            yield search.judged(start)
            yield search.near(start)
        # Where the grid has used up a small domain, only a population of its own has room.
        yield search.near(nothing)
        if best and not best.faults:
            return  # the solver does not avoid coincidences
        # The solver has room for a few instances beyond those that it is given.
        given = start or (best.population if best else nothing)
        if solved := _solved(schema, view, question, excused, given, progress):
            yield search.judged(solved)

    for attempt in attempts():
        if attempt and (best is None or _flaws(attempt) < _flaws(best)):
            best = attempt
        if best and best.flawless:
            break
        progress("Looking for an example")
    return best


def _flaws(attempt: Attempt) -> tuple[int, int]:
    return len({each.constraint for each in attempt.faults}), attempt.coincidences


def _solved(
    schema: Schema,
    view: Schema,
    question: Question,
    excused: Collection[str],
    start: Population,
    progress: Progress,
) -> Population | None:
    """The solver breaks a constraint that forbids just this situation."""
    probe = forbidding(view, question) or narrowed_rule(question)
    if probe is None or probe.kind == "value":
        return None
    from ormcore.examples.sat.breaking import break_constraint

    probe = probe.but(id=question.rule.id if question.rule else "probe")
    kept = [each for each in view.constraints if each.id not in excused]
    if any(each.identifier in excused for each in view.object_types):
        kept = [each for each in view.constraints if each.id != probe.id]
    return break_constraint(
        schema, view.with_constraints((*kept, probe)), start, probe.id, progress
    )
