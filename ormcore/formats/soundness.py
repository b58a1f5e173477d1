"""Leaves out of an imported schema what cannot be, such as a cycle of subtypes."""

from itertools import pairwise

from ormcore.formats.import_log import ImportLog
from ormcore.schema.constraints import Constraint, sequences_of, subjects_of
from ormcore.schema.elements import ObjectType, Subtyping
from ormcore.schema.identification import ref_sch
from ormcore.schema.integrity import Fault, cycle_fault
from ormcore.schema.model import Schema


def made_sound(schema: Schema, log: ImportLog) -> Schema:
    """The schema without cycles, and without arrows and objectifications that cannot be.

    Each loss is logged as a fault. Raises `InputError` for a chain past the nesting limit.
    """
    for arrow in schema.subtypings:
        if schema.types[arrow.subtype].kind != schema.types[arrow.supertype].kind:
            cause = "a subtype arrow joins an entity type and a value type"
            schema = _without_arrow(schema, log, arrow, cause)
    for subject in schema.object_types:
        other = schema.objectifier.get(subject.objectifies or "", subject)
        if subject.objectifies and subject.kind == "value":
            schema = _unnested(schema, log, subject, "a value type objectifies a fact type")
        elif other.id != subject.id:
            cause = f"{subject.name} and {other.name} objectify the same fact type"
            schema = _unnested(schema, log, subject, cause)
    while fault := cycle_fault(schema):
        if not fault.cycle:
            raise log.error(log.line_of(fault.element), fault.message)
        schema = _without_cycle(schema, log, fault)
    return schema


def _without_cycle(schema: Schema, log: ImportLog, fault: Fault) -> Schema:
    """Opens a cycle where that loses least: at an identifier if it has one, at the last if many."""
    steps = set(pairwise(fault.cycle))
    arrows = [arrow for arrow in schema.subtypings if (arrow.subtype, arrow.supertype) in steps]
    if len({(arrow.subtype, arrow.supertype) for arrow in arrows}) == len(steps):
        return _without_arrow(schema, log, arrows[-1], fault.message)
    on_cycle = [subject for subject in reversed(schema.object_types) if subject.id in fault.cycle]
    identified = [
        (subject, len(scheme.parts) > 1 and not schema.is_mandatory(part.near))
        for subject in on_cycle
        if (scheme := ref_sch(schema, subject.id))
        for part in scheme.parts
        if part.near and (subject.id, part.type) in steps
    ]
    if not identified:
        nesting = next(subject for subject in on_cycle if subject.objectifies)
        return _unnested(schema, log, nesting, fault.message)
    subject, is_optional = max(identified, key=lambda found: found[1])
    if is_optional:  # such as a folder with its name and its parent folder, if it has one
        message = "Its identifier leads back to itself, and is kept as a uniqueness constraint."
        log.note(subject.name, message)
    else:
        loss = f"{subject.name} has no preferred identifier; the uniqueness constraint stays"
        log.fault(subject.name, log.line_of(subject.id), fault.message, loss)
    return _with_type(schema, subject.but(identifier=None, reference_mode=""))


def _with_type(schema: Schema, subject: ObjectType) -> Schema:
    return schema.but(object_types=tuple((schema.types | {subject.id: subject}).values()))


def _without_arrow(schema: Schema, log: ImportLog, arrow: Subtyping, cause: str) -> Schema:
    subtype, supertype = schema.name_of(arrow.subtype), schema.name_of(arrow.supertype)
    loss = f"the arrow from {subtype} to {supertype} is left out, with any constraint on it"
    log.fault(subtype, log.line_of(arrow.id) or log.line_of(arrow.subtype), cause, loss)
    others = tuple(other for other in schema.subtypings if other.id != arrow.id)
    lost = [constraint for constraint in schema.constraints if arrow.id in subjects_of(constraint)]
    return _without_constraints(schema.but(subtypings=others), lost)


def _unnested(schema: Schema, log: ImportLog, subject: ObjectType, cause: str) -> Schema:
    """The schema in which a type no longer objectifies its fact type."""
    loss = f"{subject.name} objectifies nothing, and constraints that rely on that are left out"
    log.fault(subject.name, log.line_of(subject.id), cause, loss)
    fact = subject.objectifies
    schema = _with_type(schema, subject.but(objectifies=None, identifier=None, reference_mode=""))
    lost = [
        constraint
        for constraint in schema.constraints
        for sequence in sequences_of(constraint)
        if sequence.path and fact not in schema.objectifier
        if any(step.predicate == fact and step.object is not None for step in sequence.path.steps)
    ]
    return _without_constraints(schema, lost)


def _without_constraints(schema: Schema, lost: list[Constraint]) -> Schema:
    for subject in schema.object_types:
        if any(subject.identifier == constraint.id for constraint in lost):
            schema = _with_type(schema, subject.but(identifier=None, reference_mode=""))
    return schema.with_constraints(kept for kept in schema.constraints if kept not in lost)
