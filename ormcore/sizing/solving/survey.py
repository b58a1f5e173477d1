"""Decides which goals go to which encoding, and on how much of the schema."""

from collections.abc import Iterator, Mapping, Sequence

from ormcore.progress import Progress
from ormcore.schema.cases import Case
from ormcore.sizing.arguments import refute
from ormcore.sizing.goals import Goal, demands_of, homes_of
from ormcore.sizing.quantities import span_of
from ormcore.sizing.solving.counting import Counting
from ormcore.sizing.solving.logic import Logic
from ormcore.sizing.solving.parts import around, is_intricate, logical_part
from ormcore.sizing.solving.script import Script
from ormcore.sizing.solving.session import Budget, Core, Session
from ormcore.sizing.theory import Theory

Verdicts = Iterator[tuple[Goal, Core | None]]
"""Goals that are ruled out, each with its core, and those on which the budget ran out."""

_COUNTING = Budget(5_000_000)
_SHALLOW = Budget(100_000, depth=4)
_DEEP = Budget(100_000, depth=8)
_COUNTED_TYPES = 400  # how many object types and fact types each kind of part may hold
_KNOT_TYPES = 12
_LOGICAL_TYPES = 24


def pursue(theory: Theory, goal: Goal, progress: Progress) -> Core | None:
    """The constraints that rule one goal out, trying ever larger parts of the schema."""
    schema, homes = theory.schema, homes_of(theory.schema, goal)
    knot, wider = (
        around(schema, homes, _KNOT_TYPES, True),
        around(schema, homes, _LOGICAL_TYPES, False),
    )
    attempts = [
        _by_counting(theory, around(schema, homes, _COUNTED_TYPES, False), [goal], progress),
        _by_logic(theory, knot, [goal], _SHALLOW, progress),
        _by_logic(theory, knot, [goal], _DEEP, progress),
        _by_logic(theory, list(dict.fromkeys(knot + wider)), [goal], _SHALLOW, progress),
    ]
    return next((core for each in attempts for _, core in each if core is not None), None)


def survey(theory: Theory, goals: Sequence[Goal], progress: Progress) -> Verdicts:
    """Many goals at once: all by counting, and by logic those that an intricate rule bears on."""
    schema = theory.schema
    owners = [*schema.types, *(each.id for each in schema.fact_types if each.complete)]
    waiting: dict[str, list[Goal]] = {}
    for goal in goals:
        waiting.setdefault(homes_of(schema, goal)[0], []).append(goal)
    for part, asked in _cover(theory, owners, dict(waiting), _COUNTED_TYPES, tight=False):
        yield from _by_counting(theory, part, asked, progress)
    knots = [o for c in schema.constraints if is_intricate(schema, c) for o in span_of(schema, c)]
    for part, asked in _cover(theory, knots, waiting, _KNOT_TYPES, tight=True):
        yield from _by_logic(theory, part, asked, _SHALLOW, progress)


def _cover(
    theory: Theory, starts: list[str], waiting: dict[str, list[Goal]], most: int, tight: bool
) -> Iterator[tuple[list[str], list[Goal]]]:
    """Parts around the starts, each with the goals in it that no earlier part has taken."""
    for start in starts:
        if start in waiting:
            part = around(theory.schema, [start], most, tight)
            asked = [goal for each in part for goal in waiting.pop(each, ())]
            homes = [home for goal in asked for home in homes_of(theory.schema, goal)]
            yield list(dict.fromkeys(part + homes)), asked


def _by_counting(
    theory: Theory, owners: list[str], goals: Sequence[Goal], progress: Progress
) -> Verdicts:
    counting = Counting(theory.part(owners), theory.bounds)
    switches = {counting.goal(demands_of(theory.schema, goal)): goal for goal in goals}
    yield from _verdicts(counting.script, switches, _COUNTING, progress)


def _by_logic(
    theory: Theory, owners: list[str], goals: Sequence[Goal], budget: Budget, progress: Progress
) -> Verdicts:
    def counted(case: Case) -> Core | None:
        found = refute(theory, demands_of(theory.schema, case))
        return found.constraints if found else None

    logic = Logic(theory, logical_part(theory.schema, owners), counted)
    switches = {logic.goal(goal): goal for goal in goals}
    yield from _verdicts(logic.script, switches, budget, progress)


def _verdicts(
    script: Script, goals: Mapping[str, Goal], budget: Budget, progress: Progress
) -> Verdicts:
    for switch, core in Session(script, budget, progress).unreachable(list(goals)):
        yield goals[switch], core
