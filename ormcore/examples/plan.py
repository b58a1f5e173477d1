"""What a grid asks of the generator (a plan), and that made ready to fill (a task)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ormcore.caching import cached_property
from ormcore.document import GridSpec
from ormcore.enforcement import Unenforced, enforceable
from ormcore.examples.supplies import Supplies
from ormcore.forest.tree import Tree, object_type_of
from ormcore.forest.umbrellas import (
    child_edges,
    rel_set,
    shown_subtypes,
    types_in_tree,
    umbr,
    umbrella_roots,
)
from ormcore.progress import Progress
from ormcore.schema.cases import Case, all_cases
from ormcore.schema.model import Schema, once_per_schema
from ormcore.schema.view import needed_by, restrict
from ormcore.sizing.negotiation import Negotiated, negotiate, without_crowding_minimums

WHOLE_SIZE = 3  # instances of each entity type in a whole schema: a pair, and one apart


class Umbrella(NamedTuple):
    """One table of a grid, which GenPop fills in one turn."""

    root: str  # the object type of its first column
    subjects: tuple[str, ...]  # the object types and fact types that come into view with it
    roles: tuple[str, ...]  # the roles in which its columns show the root
    subtypes: tuple[str, ...] = ()  # those of the root that it has a column for, nearest first


class Plan(NamedTuple):
    """The view of a grid and its umbrellas, in the order in which they were opened.

    It leaves out the order of the columns and what is exploded, which change no example.
    """

    view: Schema
    root: str | None  # the type that is held to the size; None for a whole schema
    size: int
    umbrellas: tuple[Umbrella, ...]


def plan_for(schema: Schema, spec: GridSpec) -> Plan:
    """The plan of a grid."""
    tree = spec.tree
    shown = types_in_tree(schema, tree)
    added = {edge.child: at for at, edge in enumerate(tree.edges)}
    root, *others = umbrella_roots(schema, tree)
    others.sort(
        key=lambda n: min((added[e.child] for e in child_edges(schema, tree, n)), default=added[n])
    )
    seen: set[str] = set()
    umbrellas = []
    for node in (nodes := [root, *others]):
        wanted = _shown_in(schema, tree, node) + (shown if node == nodes[-1] else [])
        links = (edge.link for edge in child_edges(schema, tree, node))
        umbrellas.append(
            Umbrella(
                object_type_of(schema, tree.node[node]) or "",
                _entering(schema, wanted, seen),
                tuple(link.role for link in links if not link.reverse),
                tuple(shown_subtypes(schema, tree, node)),
            )
        )
    return Plan(restrict(schema, shown), tree.root.type, spec.size, tuple(umbrellas))


def whole_plan(schema: Schema) -> Plan:
    """A plan with an umbrella for each entity type, which holds the fact types that it leads."""
    seen: set[str] = set()
    leading: dict[str, list[str]] = {t.id: [] for t in schema.object_types if t.kind == "entity"}
    for fact in (fact for fact in schema.fact_types if fact.complete):
        keyed = [role for role in fact.roles if frozenset([role.id]) in schema.keys(fact.id)]
        lead = next((r for r in (*keyed, *fact.roles) if r.player in leading), fact.roles[0])
        leading.setdefault(lead.player, []).append(lead.id)
    umbrellas = tuple(
        Umbrella(
            root,
            _entering(schema, [root, *(schema.fact_of[role].id for role in roles)], seen),
            tuple(roles),
        )
        for root, roles in leading.items()
    )
    return Plan(restrict(schema, turns(umbrellas)), None, WHOLE_SIZE, umbrellas)


def turns(umbrellas: Iterable[Umbrella]) -> dict[str, int]:
    """For each object type and fact type, the place of the umbrella that brings it into view."""
    return {subject: at for at, umbrella in enumerate(umbrellas) for subject in umbrella.subjects}


def _shown_in(schema: Schema, tree: Tree, node: int) -> list[str]:
    """The root of an umbrella, its fact types, and its columns of objects and of subtypes."""
    columns = (tree.node[column] for column in umbr(schema, tree, node))
    objects = [schema.objectifier[column.type].id for column in columns if column.shown]
    root = object_type_of(schema, tree.node[node]) or ""
    return [root, *rel_set(schema, tree, node), *objects, *shown_subtypes(schema, tree, node)]


def _entering(schema: Schema, wanted: Iterable[str], seen: set[str]) -> tuple[str, ...]:
    """What some types bring into view beyond what has been seen, to which they are added."""
    entering: list[str] = []
    for subject in wanted:
        if subject not in seen:
            entering += [needed for needed in needed_by(schema, [subject]) if needed not in seen]
            seen.update(entering)
    return tuple(entering)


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
