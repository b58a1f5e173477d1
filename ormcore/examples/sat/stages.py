"""The solver's tries at one grid, from the one that changes least to those that change most."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ormcore.examples.drafting import Judged
from ormcore.examples.genpop.gen_pop import Task
from ormcore.examples.outcome import Examples
from ormcore.examples.sat.scope import SMALL_VIEW, SearchScope, neighbourhood, scope_of
from ormcore.schema.population import Population, empty_population

LITTLE_ROOM, MUCH_ROOM = 2, 5
LARGE_VIEW = 60  # fact types; freeing all of a larger view is worth it only to make it sound


@dataclass(frozen=True)
class Stage:
    start: Population
    scope: SearchScope
    mends: tuple[str, ...]  # the verdicts that are worth this try, once a population is sound

    def may_improve(self, examples: Examples) -> bool:
        """A proved conflict, or a derived case that only lacks room, is worth no second search."""
        return any(
            each.verdict in self.mends
            and not each.constraints
            and (each.verdict != "size" or each.case.fact in examples.view.facts)
            for each in examples.not_shown
        )


def stages(task: Task, judged: Judged) -> Iterator[Stage]:
    draft, broken, missing = judged.population, judged.broken, judged.missing
    view, count = task.enforced, len(task.enforced.facts)
    every = ("gave_up", "conflict", "size")
    near = neighbourhood(view, [*broken, *(case.fact for case in missing)])
    if count > SMALL_VIEW and 0 < 2 * len(near) <= count:
        yield Stage(draft, scope_of(view, near, LITTLE_ROOM, missing), every)
    whole = scope_of(view, view.facts, LITTLE_ROOM, missing)
    yield Stage(draft, whole, every if count <= LARGE_VIEW else ())
    # GenPop's rows can lie so far from any solution that they only get in the way.
    afresh = scope_of(view, view.facts, MUCH_ROOM - 1)
    yield Stage(_roots_only(task, draft), afresh, every[:1] if count <= LARGE_VIEW else ())
    roomy = scope_of(view, view.facts, MUCH_ROOM, missing)
    yield Stage(draft, roomy, every[: 2 if count <= SMALL_VIEW else 0])


def _roots_only(task: Task, draft: Population) -> Population:
    view, roots = task.enforced, draft.instances[task.plan.root]
    nothing = empty_population(view)
    return replace(
        nothing,
        instances={**nothing.instances, **dict.fromkeys(view.lineage(task.plan.root), roots)},
        values={key: draft.values[key] for key in roots if key in draft.values},
    )


def shortfall(examples: Examples) -> tuple[int, ...]:
    """Less is better. Of two equal results the earlier stands, since it is nearer to GenPop's."""
    stated = [each for each in examples.not_shown if each.case.fact in examples.view.facts]
    unexplained = [each for each in examples.not_shown if each.verdict == "gave_up"]
    return len(examples.unenforced), len(stated), len(examples.not_shown), len(unexplained)
