"""How many instances a grid shows: the number asked for, or the nearest that is allowed."""

from bisect import bisect_left
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from ormcore.enforcement import Unenforced
from ormcore.schema.constraints import Frequency
from ormcore.schema.model import Schema, once_per_schema
from ormcore.sizing.sizes import calc_sizes

WIDE_EXCLUSION = 5  # roles; fewer leave each some rows at the usual size preference
ROWS_PER_ROOT = 40  # how far minimum frequencies may multiply the size preference
MOST_ROWS = 2000  # in one fact type, where they leave no smaller population

Sizes = dict[str, int | None]


@dataclass(frozen=True, slots=True)
class Negotiated:
    """The number of instances of a grid's root, and what follows for the other types."""

    root: str | None  # None where no type is held to the size preference
    root_size: int
    root_limit: int  # more than that size only where a wide exclusion may need more
    ceilings: Sizes  # what each type can hold while the root keeps to that limit
    bounds: Sizes  # what it can hold at all


def negotiate(view: Schema, root: str | None, preference: int) -> Negotiated:
    """The size of the root, and the ceiling that it puts on every other type in view."""
    bounds = calc_sizes(view)
    if root is None:
        return Negotiated(None, preference, preference, bounds, bounds)
    size = node_size(view, root, preference)
    limit = max([size, *_exclusion_demands(view, root)])
    return Negotiated(root, size, limit, calc_sizes(view, {root: limit}), bounds)


def node_size(view: Schema, root: str, preference: int) -> int:
    """The preferred number of instances, unless a constraint asks for more or fewer (NodeSize)."""
    placed = view.constraints_on(*view.descendants(root))
    wanted = max([preference, *(rule.least for rule in placed if rule.kind == "cardinality")])
    rows = max(ROWS_PER_ROOT * wanted, _fewest_rows(view))
    limits = [calc_sizes(view)[root], *(usage(view, fact, root, rows) for fact in _grouped(view))]
    size = min([wanted, *(limit for limit in limits if limit is not None)])
    return _least(size, lambda larger: _has_room(view, {root: larger}))


def usage(view: Schema, fact: str, root: str, rows: int) -> int | None:
    """How many instances of the root a fact type of so many rows can serve (Usage).

    None if it sets no limit. At 11 players to a team and 8 teams to a league, 200 rows of
    players serve 2 leagues.
    """
    return calc_sizes(view, {fact: rows})[root]


def with_root_limit(view: Schema, sizes: Negotiated, limit: int) -> Negotiated:
    """The sizes under another limit for the root. What was known to be empty stays so."""
    return without_types(view, replace(sizes, root_limit=limit), ())


def without_types(view: Schema, sizes: Negotiated, empty: Collection[str]) -> Negotiated:
    """The sizes once some object types and fact types are known to have no instances."""
    none = {subject: 0 for subject, bound in sizes.bounds.items() if bound == 0 or subject in empty}
    capped = {sizes.root: sizes.root_limit} if sizes.root else {}
    return replace(sizes, ceilings=calc_sizes(view, capped | none), bounds=calc_sizes(view, none))


def without_crowding_minimums(view: Schema) -> tuple[Schema, list[Unenforced]]:
    """The view without the minimum frequencies that together demand more rows than can be drawn."""
    dropped: list[Unenforced] = []
    while not _has_room(view, dict.fromkeys(_grouped(view), MOST_ROWS)):
        largest = max(_minimums(view), key=lambda rule: rule.low)
        reason = f"Its lower bound, {largest.low}, and the others in view need too many rows."
        dropped.append(Unenforced(largest.id, reason))
        view = view.with_constraints(c.but(low=1) if c is largest else c for c in view.constraints)
    return view, dropped


@once_per_schema
def greatest_demand(view: Schema) -> int:
    """The highest lower bound of any frequency or cardinality, which working room must allow."""
    lows = [rule.low for rule in view.constraints if rule.kind == "frequency"]
    lows += [rule.least_if_any for rule in view.constraints if rule.kind == "cardinality"]
    return max(lows, default=0)


def _minimums(view: Schema) -> list[Frequency]:
    frequencies = (rule for rule in view.constraints if rule.kind == "frequency")
    return [rule for rule in frequencies if rule.low > 1 and view.is_internal(rule.roles)]


@once_per_schema
def _grouped(view: Schema) -> list[str]:
    """The fact types that can have rows, but only in groups of some minimum size."""
    facts = dict.fromkeys(view.fact_of[rule.roles[0]].id for rule in _minimums(view))
    return [fact for fact in facts if calc_sizes(view)[fact] != 0]


def _has_room(view: Schema, limits: dict[str, int]) -> bool:
    """Whether counting lets each minimum frequency be reached under some limits."""
    sizes = calc_sizes(view, limits) if _grouped(view) else {}
    return all(sizes[fact] != 0 for fact in _grouped(view))


def _fewest_rows(view: Schema) -> int:
    """The rows of the longest fact type in the smallest population that has all groups."""
    return _least(1, lambda rows: _has_room(view, dict.fromkeys(_grouped(view), rows)))


def _least(start: int, suffices: Callable[[int], bool]) -> int:
    """The least number from `start` on that suffices; `start` if none that can be drawn does."""
    if suffices(start) or not suffices(MOST_ROWS):
        return start
    return bisect_left(range(MOST_ROWS), True, lo=start, key=suffices)


def _exclusion_demands(view: Schema, root: str) -> list[int]:
    """Roles that exclude each other cannot share instances, and each needs a few for its cases."""
    own = {role.id for type_id in view.lineage(root) for role in view.roles_of(type_id)}
    widths = (
        sum(len(side.roles) == 1 and side.roles[0] in own for side in rule.sequences)
        for rule in view.constraints_on(*sorted(own))
        if rule.kind == "exclusion"
    )
    return [8 * width for width in widths if width >= WIDE_EXCLUSION]
