"""Adding and removing subtype arrows, and defining a subtype by conditions on its supertypes."""

from ormcore.errors import EditError
from ormcore.schema.constraints import Condition, definition
from ormcore.schema.edits.consequences import restructured, with_type
from ormcore.schema.edits.constraints import add_constraint, replace_constraint
from ormcore.schema.edits.ids import new_id
from ormcore.schema.elements import Subtyping
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import definition_of


def add_subtyping(schema: Schema, subtype: str, supertype: str) -> Schema:
    """The schema with a new subtyping. The first one passes on an identifier, if none is there."""
    if reason := why_no_subtyping(schema, subtype, supertype):
        raise EditError(reason)
    subject = schema.types[subtype]
    arrow = Subtyping(
        id=new_id(schema, "subtyping", subtype, supertype),
        subtype=subtype,
        supertype=supertype,
        identifies=not (subject.identifier or subject.objectifies or schema.arrows_from(subtype)),
    )
    after = with_type(schema, subject.but(independent=False))
    return restructured(schema, after.but(subtypings=(*schema.subtypings, arrow)))


def why_no_subtyping(schema: Schema, subtype: str, supertype: str) -> str:
    """Why one type cannot become a subtype of another; empty if it can."""
    lower, upper = schema.types[subtype], schema.types[supertype]
    if lower is upper:
        return "A type cannot be its own subtype."
    if lower.kind != upper.kind:
        return f"{lower.name} and {upper.name} must both be entity types or both be value types."
    if supertype in schema.lineage(subtype):
        return f"{lower.name} is already a subtype of {upper.name}."
    if subtype in schema.lineage(supertype):
        return f"{upper.name} is a subtype of {lower.name}, so it cannot be its supertype too."
    if schema.arrows_from(subtype) and schema.family[subtype] != schema.family[supertype]:
        other = schema.name_of(schema.supertypes(subtype)[0])
        return f"{lower.name} is a subtype of {other}, which shares no instances with {upper.name}."
    related = schema.relatives(subtype) + schema.relatives(supertype)
    kinds = {schema.types[relative].data_type.kind for relative in related} - {"unspecified"}
    if len(kinds) > 1 and schema.family[subtype] != schema.family[supertype]:
        return f"{lower.name} and {upper.name} have different data types."
    return ""


def remove_subtyping(schema: Schema, arrow_id: str) -> Schema:
    """The schema without a subtyping. An identifier that came along it comes along another."""
    gone = schema.subtyping[arrow_id]
    others = [arrow for arrow in schema.arrows_from(gone.subtype) if arrow is not gone]
    successor = others[0] if others and gone.identifies else None
    arrows = (
        a.but(identifies=True) if a is successor else a for a in schema.subtypings if a is not gone
    )
    return restructured(schema, schema.but(subtypings=tuple(arrows)))


def define_subtype(schema: Schema, subtype: str, condition: Condition) -> Schema:
    """The schema with a definition in place of the subtype's old one, or of its rule in words."""
    schema = with_type(schema, schema.types[subtype].but(derivation=None))
    if present := definition_of(schema, subtype):
        return replace_constraint(schema, present.but(then=condition))
    return add_constraint(schema, definition(subtype, condition))
