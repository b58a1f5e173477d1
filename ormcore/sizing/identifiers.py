"""How many things the roles of an external constraint can tell apart."""

from collections.abc import Iterator
from itertools import product

from ormcore.schema.constraints import Frequency, Uniqueness
from ormcore.schema.identification import ref_sch
from ormcore.schema.joins import counted_join
from ormcore.schema.model import Schema
from ormcore.sizing.premises import Inequality
from ormcore.sizing.quantities import places_of, roles_beside, total_into


def external_limits(schema: Schema, constraint: Uniqueness | Frequency) -> Iterator[Inequality]:
    """Bounds on whatever is sure to give the constraint's join a row."""
    each_at_most = 1 if isinstance(constraint, Uniqueness) else constraint.high
    join = counted_join(schema, constraint)
    places = places_of(schema, join)
    hubs = [variable for variable, at in places.items() if len(at) > 1]
    if len(hubs) == 1 and len(places[hubs[0]]) == len(join.steps):
        outputs = tuple(places[variable][0] for variable in join.outputs)
        hub_is_counted = set(places) - set(join.outputs) == set(hubs)
        need = constraint.low if isinstance(constraint, Frequency) and hub_is_counted else 0
        for place in places[hubs[0]]:
            others = [
                total_into(schema, place, other) for other in places[hubs[0]] if other != place
            ]
            for totals in product(*others):
                ids = (
                    constraint.id,
                    *(constraint_id for total in totals for constraint_id in total),
                )
                if each_at_most is not None:
                    yield Inequality("identifier", place, outputs, ids, factor=each_at_most)
                if need > 1:
                    yield Inequality("constraint", place, (place,), ids, need=need)
                    need = 0  # a second such place has the same instances, and would echo this
    if isinstance(constraint, Uniqueness):
        yield from _with_missing_parts(schema, constraint)


def _with_missing_parts(schema: Schema, constraint: Uniqueness) -> Iterator[Inequality]:
    """A preferred identifier also tells instances apart by which of its parts they lack."""
    nearby = (role.player for far in constraint.roles for role in roles_beside(schema, far))
    for type_id in dict.fromkeys(below for near in nearby for below in schema.descendants(near)):
        scheme = ref_sch(schema, type_id) if schema.types[type_id].identifier else None
        if scheme is None or schema.types[type_id].identifier != constraint.id:
            continue
        ids, optional = [constraint.id], []
        for part in scheme.parts:
            if part.near and part.far:
                single = [c for c in schema.uniqueness_of(part.fact or "") if not c.deontic]
                single = [c for c in single if c.roles == (part.near,) and c.path is None]
                if not single:
                    break
                total = total_into(schema, type_id, part.near)
                ids += [single[0].id, *(total[0] if total else ())]
                optional += [] if total else [part.far]
        else:
            large = tuple(part.far for part in scheme.parts if part.far)
            flags = len(scheme.parts) - len(large)
            if optional or flags:
                yield Inequality(
                    "identifier", type_id, large, tuple(ids), 2**flags, optional=tuple(optional)
                )
