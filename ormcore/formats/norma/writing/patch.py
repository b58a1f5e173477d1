"""Puts the edits of a schema into the XML that it was read from."""

from collections.abc import Iterable

from ormcore.formats.norma.writing.constraints import (
    ConstraintWriter,
    RoleConstraint,
    element_name,
    is_internal,
    sequences_in,
)
from ormcore.formats.norma.writing.objectification import update_objectification
from ormcore.formats.norma.writing.properties import (
    coupled,
    update_couplings,
    write_identifier,
    write_independence,
    write_role_summaries,
)
from ormcore.formats.norma.writing.restrictions import Restriction, holders_of, write_restriction
from ormcore.formats.norma.writing.selection import with_writable_edits
from ormcore.formats.norma.writing.shapes import add_shapes, shapes_of
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.elements import FactType
from ormcore.schema.model import Schema


def patch(target: TargetFile, before: Schema, edited: Schema) -> None:
    """Gives the XML that `before` was read from those edits that NORMA can take."""
    after = with_writable_edits(target, before, edited)
    old = [known for known in before.constraints if after.constraint.get(known.id) != known]
    new = [known for known in after.constraints if before.constraint.get(known.id) != known]
    gone = [
        known for known in old if not _keeps_element(before, known, after.constraint.get(known.id))
    ]
    were_coupled = coupled(target)
    _remove(target, gone)
    _write(target, before, after, new)
    _write_types(target, before, edited, {constraint.id for constraint in gone})
    update_couplings(target, after, {constraint.id for constraint in (*old, *new)})
    _write_shapes(target, after, {constraint.id for constraint in new}, were_coupled)
    for fact in _facts_under(after, [*old, *new]):
        write_role_summaries(target, after, fact)
    keys = [c for c in (*old, *new) if c.kind == "uniqueness" and is_internal(after, c)]
    retyped = after.but(object_types=tuple(edited.types.get(t.id, t) for t in after.object_types))
    for fact in _facts_under(after, keys):
        update_objectification(target, retyped, fact)


def _facts_under(schema: Schema, constraints: Iterable[Constraint]) -> list[FactType]:
    roles = (role for constraint in constraints for role in subjects_of(constraint))
    return list(dict.fromkeys(schema.fact_of[role] for role in roles if role in schema.fact_of))


def _keeps_element(schema: Schema, old: Constraint, new: Constraint | None) -> bool:
    """Whether a change leaves a constraint its element, and so its notes and its shapes."""
    if isinstance(old, RoleConstraint) and isinstance(new, RoleConstraint):
        moved = (
            is_internal(schema, new)
            and old.kind == new.kind
            and sequences_in(old) != sequences_in(new)
        )
        return element_name(schema, old) == element_name(schema, new) and not moved
    return new is not None and (old.kind, subjects_of(old)[:1]) == (new.kind, subjects_of(new)[:1])


def _remove(target: TargetFile, constraints: list[Constraint]) -> None:
    elements = (
        holders_of(target, old) if isinstance(old, Restriction) else [target.constraints[old.id]]
        for old in constraints
    )
    target.remove([element for some in elements for element in some])


def _write(target: TargetFile, before: Schema, after: Schema, new: list[Constraint]) -> None:
    writer = ConstraintWriter(target, after)
    for constraint in new:
        old = before.constraint.get(constraint.id)
        if isinstance(constraint, Restriction):
            write_restriction(target, after, constraint)
        elif isinstance(constraint, RoleConstraint):
            if not (isinstance(old, RoleConstraint) and constraint.id in target.constraints):
                writer.add(constraint)
                continue
            writer.write_attributes(constraint)
            if sequences_in(old) != sequences_in(constraint):
                writer.write_roles(constraint)


def _write_types(target: TargetFile, before: Schema, edited: Schema, gone: set[str]) -> None:
    for old in before.object_types:
        new = edited.types.get(old.id, old)
        if new.independent != old.independent:
            write_independence(target, new)
        exists = new.identifier in target.constraints and old.kind == "entity"
        # An identifier that went with a deleted fact type stays, as that fact type does.
        dropped = new.identifier is None and old.identifier in edited.constraint
        if old.identifier in gone or (new.identifier != old.identifier and (exists or dropped)):
            key, mode = (new.identifier, new.reference_mode) if exists else (None, "")
            write_identifier(target, old.id, key, mode)


def _write_shapes(
    target: TargetFile, schema: Schema, written: set[str], were_coupled: dict[str, str]
) -> None:
    """Shows each written constraint. An exclusive-or has one shape, its mandatory constraint's."""
    now = coupled(target)
    joined = {key: partner for key, partner in now.items() if were_coupled.get(key) != partner}
    target.remove([shape for key in joined for shape in shapes_of(target, key)])
    due = (written | were_coupled.keys() | set(joined.values())) - now.keys()
    for constraint in schema.constraints:
        if constraint.id in due and isinstance(constraint, RoleConstraint):
            is_implied = constraint.kind == "mandatory" and constraint.implied
            if not (is_implied or is_internal(schema, constraint)):
                add_shapes(target, schema, constraint)
