"""Turns the object types, fact types and subtyping in a scope into a diagram's content."""

from ormcore.diagram.content.constraints import constraint_colour, constraint_shapes
from ormcore.diagram.content.model import (
    PANEL,
    Arrow,
    Box,
    Content,
    FactShape,
    Key,
    Shape,
    TypeShape,
)
from ormcore.diagram.content.notation import limit_text, reading_text
from ormcore.diagram.content.scope import DiagramScope, folded_fact
from ormcore.diagram.layout.text import TextBlock, TextWrapper
from ormcore.schema.constraints import Cardinality, ValueConstraint
from ormcore.schema.elements import FactType, Subtyping
from ormcore.schema.identification import idf_objs, mode_notation, simple_chain
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import definition_of
from ormcore.tables.headers import role_box


def content_of(
    schema: Schema, scope: DiagramScope, wrapper: TextWrapper, aspect: float = PANEL
) -> Content:
    """The content of the diagram of a scope, with its texts wrapped and measured."""
    present = set(scope.subjects)
    shapes: list[Shape] = [
        _fact_shape(schema, schema.facts[key], wrapper)
        if key in schema.facts
        else _type_shape(schema, key, wrapper, present)
        for key in dict.fromkeys(shape_id(schema, subject) for subject in scope.subjects)
    ]
    arrows = tuple(
        _arrow(schema, arrow)
        for subject_id in scope.subjects
        for arrow in schema.arrows_from(subject_id)
        if arrow.supertype in present
    )
    roles = [box.role for shape in shapes if isinstance(shape, FactShape) for box in shape.boxes]
    constraints = constraint_shapes(schema, [*roles, *(arrow.id for arrow in arrows)], wrapper)
    return Content(tuple(shapes), arrows, constraints, aspect=aspect)


def shape_id(schema: Schema, subject: str) -> str:
    """The shape of a type is that of the fact type which it objectifies, if any."""
    nested = schema.types[subject].objectifies if subject in schema.types else None
    return nested if nested and nested in schema.facts else subject


def _type_shape(schema: Schema, type_id: str, wrapper: TextWrapper, present: set[str]) -> TypeShape:
    subject = schema.types[type_id]
    derived = subject.derivation or definition_of(schema, subject.id)
    name = subject.name + " !" * subject.independent + " *" * bool(derived)
    caption = wrapper.caption(name, bold=True)
    limited = [type_id]
    if (fact := folded_fact(schema, type_id)) and fact not in present:
        caption += wrapper.caption(f"({mode_notation(schema, type_id)})")
        value = simple_chain(schema, type_id)[0]
        limited += [value.far or "", value.type]
    limits = _limits(schema, limited, wrapper)
    return TypeShape(type_id, type_id, caption, subject.kind == "value", limits)


def _limits(schema: Schema, subjects: list[str], wrapper: TextWrapper) -> TextBlock:
    """The limits of a type, and those on the values of its reference mode, each said once."""
    texts = {
        limit_text(constraint): constraint_colour(constraint.deontic)
        for constraint in schema.constraints_on(*subjects)
        if isinstance(constraint, ValueConstraint)
        or (isinstance(constraint, Cardinality) and constraint.subject == subjects[0])
    }
    return tuple(
        line
        for text, colour in texts.items()
        for line in wrapper.caption("° " * (colour == "deontic") + text, colour=colour)
    )


def _fact_shape(schema: Schema, fact: FactType, wrapper: TextWrapper) -> FactShape:
    whole = (
        reading.roles for reading in fact.readings if sorted(reading.roles) == sorted(fact.role_ids)
    )
    order = next(whole, fact.role_ids)
    preferred = {schema.types[role.player].identifier for role in fact.roles if role.player}
    return FactShape(
        fact.id,
        tuple(_box(schema, role, wrapper) for role in order),
        tuple(Key(c.roles, c.id in preferred, c.deontic) for c in schema.uniqueness_of(fact.id)),
        wrapper.caption(reading_text(fact, order, "")),
        wrapper.caption(reading_text(fact, order[::-1], "◂")),
        wrapper.caption(reading_text(fact, order[::-1], "▴")),
        _nesting(schema, fact.id, wrapper),
    )


def _nesting(schema: Schema, fact_id: str, wrapper: TextWrapper) -> TypeShape | None:
    nesting = schema.objectifier.get(fact_id)
    if nesting is None:
        return None
    mode = f" ({mode_notation(schema, nesting.id)})" if folded_fact(schema, nesting.id) else ""
    name = wrapper.caption(f"“{nesting.name}{mode}{' !' * nesting.independent}”", bold=True)
    return TypeShape(nesting.id, nesting.id, name, limits=_limits(schema, [nesting.id], wrapper))


def _box(schema: Schema, role_id: str, wrapper: TextWrapper) -> Box:
    role = schema.roles[role_id]
    return Box(
        role.id,
        shape_id(schema, role.player) if role.player else None,
        role_box(schema, role.id).mandatory,
        wrapper.caption(f"[{role.name}]", colour="muted") if role.name else (),
    )


def _arrow(schema: Schema, arrow: Subtyping) -> Arrow:
    is_value = schema.types[arrow.subtype].kind == "value"
    identifies = is_value or idf_objs(schema, arrow.subtype) == (arrow.supertype,)
    subtype, supertype = shape_id(schema, arrow.subtype), shape_id(schema, arrow.supertype)
    return Arrow(arrow.id, subtype, supertype, identifies)
