"""Puts the edits of a schema into the XML that it was read from."""

from collections.abc import Iterable, Sequence

from ormcore.document import DiagramPage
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
    write_role_summaries,
)
from ormcore.formats.norma.writing.restrictions import (
    Restriction,
    holders_of,
    outworded,
    write_restriction,
)
from ormcore.formats.norma.writing.selection import with_writable_edits
from ormcore.formats.norma.writing.shapes import Diagrams
from ormcore.formats.norma.writing.structure import write_structure
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.formats.norma.writing.types import write_reference_modes
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.elements import FactType
from ormcore.schema.model import Schema


def patch(
    target: TargetFile, read: Schema, edited: Schema, pages: Sequence[DiagramPage] = ()
) -> None:
    """Gives the XML that a schema was read from the edits that NORMA can take, and more pages."""
    target.names.update(each.name for each in edited.object_types)
    target.names.update(each.name for each in edited.constraints)
    were_coupled = coupled(target)
    before = write_structure(target, read, edited)
    after = with_writable_edits(target, before, edited)
    old = [known for known in before.constraints if after.constraint.get(known.id) != known]
    new = [known for known in after.constraints if before.constraint.get(known.id) != known]
    gone = [
        known for known in old if not _keeps_element(before, known, after.constraint.get(known.id))
    ]
    _remove(target, gone)
    _write(target, before, after, [*new, *outworded(target, read, after)])
    _write_identifiers(target, read, after, {constraint.id for constraint in gone})
    lost = [known for known in read.constraints if known.id not in before.constraint]
    changed = [*lost, *old, *new]
    update_couplings(target, after, {constraint.id for constraint in changed})
    rewritten = [fact for fact in after.fact_types if _needs_keys(read, after, fact)]
    for fact in _facts_under(after, changed) + rewritten:
        write_role_summaries(target, after, fact)
    keys = [c for c in changed if c.kind == "uniqueness" and after.is_internal(c.roles)]
    for fact in dict.fromkeys(_facts_under(after, keys) + rewritten):
        update_objectification(target, after, fact)
    diagrams = Diagrams(target, after)
    diagrams.add_pages(pages)
    diagrams.show_new(read)
    _write_shapes(target, diagrams, after, {constraint.id for constraint in new}, were_coupled)
    if _without_notes(read) != _without_notes(after):
        # NORMA trusts the tables that a file stores, unless another algorithm made them.
        for setting in target.root.iter("{*}AbstractionModelGenerationSetting"):
            setting.set("AlgorithmVersion", "1.000")


def _without_notes(schema: Schema) -> object:
    elements = (*schema.types.items(), *schema.facts.items())
    return {key: each.but(note="") for key, each in elements}, schema.subtyping, schema.constraint


def _needs_keys(read: Schema, after: Schema, fact: FactType) -> bool:
    """Whether a fact type has changed in what decides on its implied objectification."""
    old = read.facts.get(fact.id)
    is_unnested = fact.id in read.objectifier and fact.id not in after.objectifier
    return (
        not old or (old.role_ids, old.derivation) != (fact.role_ids, fact.derivation) or is_unnested
    )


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


def _write_identifiers(target: TargetFile, read: Schema, after: Schema, gone: set[str]) -> None:
    written = []
    for new in after.object_types:
        old = read.types.get(new.id) or new.but(identifier=None)
        element = target.constraints.get(new.identifier or "")
        exists = element is not None and new.kind == "entity"
        is_new = element is not None and element.sourceline is None
        differs = (new.identifier, new.reference_mode) != (old.identifier, old.reference_mode)
        # An identifier that the file cannot take leaves the old one in its place.
        if is_new or old.identifier in gone or (differs and (exists or not new.identifier)):
            key, mode = (new.identifier, new.reference_mode) if exists else (None, "")
            if key or old.identifier:
                write_identifier(target, new.id, key, mode)
                written.append(new)
    if target.takes_structure:
        write_reference_modes(target, after, written)


def _write_shapes(
    target: TargetFile,
    diagrams: Diagrams,
    schema: Schema,
    written: set[str],
    were_coupled: dict[str, str],
) -> None:
    """Shows each written constraint. An exclusive-or has one shape, its mandatory constraint's."""
    now = coupled(target)
    joined = {key: partner for key, partner in now.items() if were_coupled.get(key) != partner}
    diagrams.hide(joined)
    due = (written | were_coupled.keys() | set(joined.values())) - now.keys()
    for constraint in schema.constraints:
        if constraint.id in due and isinstance(constraint, RoleConstraint):
            is_implied = constraint.kind == "mandatory" and constraint.implied
            if not (is_implied or is_internal(schema, constraint)):
                diagrams.show_constraint(constraint)
