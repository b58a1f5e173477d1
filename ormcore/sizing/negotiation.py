"""The report's NodeSize and Usage, negotiated once for the whole tree."""

from dataclasses import dataclass

from ormcore.schema.constraints import Cardinality, CountRange, Frequency
from ormcore.schema.model import Schema
from ormcore.sizing.sizes import calc_sizes


@dataclass(frozen=True, slots=True)
class Negotiated:
    root: str
    root_size: int
    ceilings: dict[str, int | None]  # what each type can hold while the root has that size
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


def negotiate(view: Schema, root: str, preference: int) -> Negotiated:
    """The size of the root, and the ceiling that it puts on every other type in view."""
    bounds = calc_sizes(view)
    size = node_size(view, bounds, root, preference)
    cap = Cardinality(id="size preference", subject=root, ranges=(CountRange(high=size),))
    ceilings = calc_sizes(view.but(constraints=(*view.constraints, cap)))
    return Negotiated(root, size, ceilings, bounds)


def greatest_demand(view: Schema) -> int:
    """The highest lower bound of any frequency or cardinality, which working room must allow."""
    lows = [c.low for c in view.constraints if isinstance(c, Frequency)]
    for each in view.constraints:
        if isinstance(each, Cardinality):
            lows.append(min((r.low for r in each.ranges if r.high != 0), default=0))
    return max(lows, default=0)
