"""Which edits a NORMA file can take, and putting them in."""

import re
from collections.abc import Callable

from ormcore.formats.norma.source import ModelFile
from ormcore.formats.norma.writing.constraints import ConstraintWriter, Writable
from ormcore.formats.norma.writing.properties import (
    reidentify_implied,
    write_identifier,
    write_independence,
    write_role_summaries,
)
from ormcore.formats.norma.writing.removal import remove_with_references
from ormcore.formats.ring_types import ring_type
from ormcore.formats.xml import Element
from ormcore.schema.constraints import Constraint, Mandatory, Ring, subjects_of
from ormcore.schema.model import Schema

_XML_NAME = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)


def patch(root: Element, source: ModelFile, before: Schema, edited: Schema) -> None:
    """Gives the XML that `before` was read from those edits that NORMA can take."""
    after = _with_writable_edits(source, before, edited)
    changed = [
        constraint
        for constraint in before.constraints
        if after.constraint.get(constraint.id) != constraint
    ]
    in_place = {c.id for c in changed if _on_same_roles(c, after.constraint.get(c.id))}
    gone = [constraint.id for constraint in changed if constraint.id not in in_place]
    remove_with_references(root, [source.constraints.pop(key) for key in gone])
    written = _write_constraints(source, before, after)
    _write_types(source, before, after, edited, set(gone))
    roles = (role for constraint in (*changed, *written) for role in subjects_of(constraint))
    for key in dict.fromkeys(after.fact_of[role].id for role in roles if role in after.fact_of):
        write_role_summaries(source, after, after.facts[key])


def _with_writable_edits(source: ModelFile, before: Schema, edited: Schema) -> Schema:
    """The imported schema with the constraints that the copy is to have."""
    stands = _unchanged_roles(before, edited)
    constraints = dict(before.constraint)
    for key in before.constraint | edited.constraint:
        old, new = before.constraint.get(key), edited.constraint.get(key)
        if isinstance(new, Mandatory) and new.implied:
            # It is over all the roles of its player, and the copy has only the imported ones.
            new = new.but(roles=tuple(filter(stands, new.roles)))
        in_file = old is None or (isinstance(old, Writable) and key in source.constraints)
        if old == new or not in_file or (old and not all(map(stands, subjects_of(old)))):
            continue
        if new is None:
            del constraints[key]
        elif _is_writable(new, old) and all(map(stands, subjects_of(new))):
            constraints[key] = new
    return before.with_constraints(constraints.values())


def _unchanged_roles(before: Schema, edited: Schema) -> Callable[[str], bool]:
    """A constraint that came or went with a change to its fact type belongs to that change."""

    def stands(role: str) -> bool:
        if role not in before.player or before.player[role] != edited.player.get(role):
            return False
        if role in before.subtyping:
            return True
        return (
            role in edited.fact_of
            and before.fact_of[role].role_ids == edited.fact_of[role].role_ids
        )

    return stands


def _is_writable(new: Constraint, old: Constraint | None) -> bool:
    if not isinstance(new, Writable) or not new.roles:
        return False
    if isinstance(new, Ring) and ring_type(new.properties) is None:
        return False
    plain = isinstance(new, Mandatory) or new.path is None
    return _on_same_roles(new, old) or (plain and bool(_XML_NAME.fullmatch(new.id)))


def _on_same_roles(one: Constraint, other: Constraint | None) -> bool:
    """Whether two constraints differ at most in name, modality and ring type."""
    ignored = {"name", "deontic", "properties"}
    return other is not None and one.model_dump(exclude=ignored) == other.model_dump(
        exclude=ignored
    )


def _write_constraints(source: ModelFile, before: Schema, after: Schema) -> list[Constraint]:
    writer = ConstraintWriter(source, after)
    written: list[Constraint] = []
    for constraint in after.constraints:
        if isinstance(constraint, Writable) and before.constraint.get(constraint.id) != constraint:
            written.append(constraint)
            if constraint.id in source.constraints:
                writer.update(source.constraints[constraint.id], constraint)
            else:
                source.constraints[constraint.id] = writer.add(constraint)
    return written


def _write_types(
    source: ModelFile, before: Schema, after: Schema, edited: Schema, gone: set[str]
) -> None:
    for old in before.object_types:
        new = edited.types.get(old.id, old)
        if new.independent != old.independent:
            write_independence(source, new)
        exists = new.identifier in source.constraints and old.kind == "entity"
        # An identifier that went with a deleted fact type stays, as that fact type does.
        dropped = new.identifier is None and old.identifier in edited.constraint
        if old.identifier in gone or (new.identifier != old.identifier and (exists or dropped)):
            key, mode = (new.identifier, new.reference_mode) if exists else (None, "")
            write_identifier(source, old.id, key, mode)
    if gone:
        reidentify_implied(source, after)
