"""A plan made ready to fill: what is enforced, how large it may be, and which cases it has."""

from dataclasses import dataclass

from ormcore.caching import cached_property
from ormcore.enforcement import Unenforced, enforceable
from ormcore.examples.plan import Plan, turns
from ormcore.examples.supplies import Supplies
from ormcore.progress import Progress
from ormcore.schema.cases import Case, all_cases
from ormcore.schema.model import Schema, once_per_schema
from ormcore.sizing.negotiation import Negotiated, negotiate, without_crowding_minimums


@dataclass(frozen=True)
class Task:
    """The input of every step that fills a grid."""

    plan: Plan
    view: Schema  # the plan's, with only the constraints that are to be enforced
    unenforced: tuple[Unenforced, ...]
    cases: tuple[Case, ...]
    sizes: Negotiated
    supplies: Supplies
    progress: Progress

    @cached_property
    def turn_of(self) -> dict[str, int]:
        """For each object type and fact type, the place of the umbrella that brings it."""
        return turns(self.plan.umbrellas)


@once_per_schema
def cases_of(view: Schema) -> tuple[Case, ...]:
    """The significant cases of a view."""
    return tuple(all_cases(view))


def task_for(schema: Schema, plan: Plan, progress: Progress) -> Task:
    """The task of a plan. The whole schema serves only to choose fitting values."""
    view, unenforced = enforceable(plan.view)
    view, crowding = without_crowding_minimums(view)
    return Task(
        plan,
        view,
        (*unenforced, *crowding),
        cases_of(view),
        negotiate(view, plan.root, plan.size),
        Supplies(schema, view),
        progress,
    )
