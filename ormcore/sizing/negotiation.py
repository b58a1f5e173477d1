"""The report's NodeSize and Usage, negotiated once for the whole tree."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from ormcore.schema.constraints import Cardinality, Frequency, SetComparison
from ormcore.schema.model import Schema
from ormcore.sizing.sizes import Sizer

WIDE_EXCLUSION = 5  # roles; fewer leave each some rows at the usual size preference


@dataclass(frozen=True, slots=True)
class Negotiated:
    root: str
    root_size: int
    root_limit: int  # more than that size only where a wide exclusion may need more
    ceilings: dict[str, int | None]  # what each type can hold while the root keeps to that limit
    bounds: dict[str, int | None]  # what it can hold at all


def usage(bounds: dict[str, int | None], type_id: str, preference: int) -> int:
    """The report's Usage: how many of the wanted instances the fact types in view can use."""
    bound = bounds[type_id]
    return preference if bound is None else min(preference, bound)


def node_size(view: Schema, bounds: dict[str, int | None], root: str, preference: int) -> int:
    """The report's NodeSize: MaxUserSizePref, unless a constraint allows less or demands more."""
    counted = [
        c for c in view.constraints_on(*view.descendants(root)) if isinstance(c, Cardinality)
    ]
    demanded = [min((each.low for each in c.ranges), default=0) for c in counted]
    return usage(bounds, root, max([preference, *demanded]))


def _exclusion_demands(view: Schema, root: str) -> list[int]:
    """Roles that exclude each other cannot share instances, and each needs a few for its cases."""
    own = {role.id for each in view.lineage(root) for role in view.roles_of(each)}
    exclusions = (c for c in view.constraints_on(*sorted(own)) if isinstance(c, SetComparison))
    widths = (
        sum(len(each.roles) == 1 and each.roles[0] in own for each in exclusion.sequences)
        for exclusion in exclusions
        if exclusion.kind == "exclusion"
    )
    return [4 * width for width in widths if width >= WIDE_EXCLUSION]


def _for_frequencies(
    view: Schema, sizer: Sizer, bounds: dict[str, int | None], root: str, size: int
) -> int:
    """The size, or the next one at which counting lets each minimum frequency be reached."""
    demanding = [c for c in view.constraints if isinstance(c, Frequency) and c.low > 1]
    facts = [view.fact_of[c.roles[0]].id for c in demanding if view.is_internal(c.roles)]
    facts = [each for each in facts if bounds[each] != 0]
    for larger in range(size, greatest_demand(view) + 2) if facts else ():
        ceilings = sizer.sizes({root: larger})
        if all(ceilings[each] != 0 for each in facts):
            return larger
    return size


def negotiate(view: Schema, root: str, preference: int) -> Negotiated:
    """The size of the root, and the ceiling that it puts on every other type in view."""
    sizer = Sizer(view)
    bounds = sizer.sizes({})
    size = _for_frequencies(view, sizer, bounds, root, node_size(view, bounds, root, preference))
    limit = max([size, *_exclusion_demands(view, root)])
    return Negotiated(root, size, limit, sizer.sizes({root: limit}), bounds)


def without_types(view: Schema, sizes: Negotiated, empty: Collection[str]) -> Negotiated:
    """The sizes once some object types and fact types are known to have no instances."""
    none = [each for each, ceiling in sizes.ceilings.items() if ceiling == 0 or each in empty]
    subjects = (view.facts[each].roles[0].id if each in view.facts else each for each in none)
    limits = {sizes.root: sizes.root_limit} | dict.fromkeys(subjects, 0)
    return replace(sizes, ceilings=Sizer(view).sizes(limits))


def greatest_demand(view: Schema) -> int:
    """The highest lower bound of any frequency or cardinality, which working room must allow."""
    lows = [c.low for c in view.constraints if isinstance(c, Frequency)]
    for each in view.constraints:
        if isinstance(each, Cardinality):
            lows.append(min((r.low for r in each.ranges if r.high != 0), default=0))
    return max(lows, default=0)
