"""A schema in terms that do not depend on ids, to compare one model read from two formats."""

from ormcore.language.readings import fill
from ormcore.schema.constraints import sequences_of
from ormcore.schema.joins import join_of


def outline(schema):
    """A set with a line for each type, reading, arrow and constraint."""
    lines = {
        ("type", t.name, t.kind, t.reference_mode.lower(), t.data_type) for t in schema.object_types
    }
    lines |= {("arrow", _role(schema, each.id)) for each in schema.subtypings}
    lines |= {("objectified", t.name) for t in schema.object_types if t.objectifies}
    for fact in schema.fact_types:
        lines |= {("reading", _sentence(schema, reading)) for reading in fact.readings}
    identified = {each.identifier: each.name for each in schema.object_types}
    return lines | {
        _constraint(schema, each, identified.get(each.id)) for each in schema.constraints
    }


def _sentence(schema, reading, marked=None):
    names = {r: schema.name_of(schema.player[r]) + "*" * (r == marked) for r in reading.roles}
    return fill(reading, names)


def _role(schema, role):
    if role in schema.types:
        return schema.name_of(role)
    if arrow := schema.subtyping.get(role):
        return f"{schema.name_of(arrow.subtype)} < {schema.name_of(arrow.supertype)}"
    return min(_sentence(schema, reading, role) for reading in schema.fact_of[role].readings)


def _constraint(schema, constraint, identifies):
    fields = constraint.model_dump(exclude={"id", "name", "roles", "path", "sequences", "subject"})
    sides = [
        (tuple(_role(schema, role) for role in each.roles), len(join_of(schema, each).steps))
        for each in sequences_of(constraint)
    ]
    if constraint.kind in ("uniqueness", "mandatory"):
        sides = sorted(_role(schema, role) for role in constraint.roles)
    elif constraint.kind in ("equality", "exclusion"):
        sides.sort()
    elif hasattr(constraint, "subject"):
        sides = [_role(schema, constraint.subject)]
    return (constraint.kind, tuple(sides), identifies, str(fields))
