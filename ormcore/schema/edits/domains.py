"""Setting the data type and the allowed values of a type."""

from collections.abc import Callable, Sequence

from ormcore.errors import EditError
from ormcore.schema.constraints import ValueConstraint, ValueRange
from ormcore.schema.edits.consequences import restructured, with_type
from ormcore.schema.edits.constraints import add_constraint, remove_constraint, replace_constraint
from ormcore.schema.elements import DataType, SampleInstance
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema

Spelling = Callable[[DataType, str], str | None]
"""How a data type writes a value; None if it has no such value. The layer above knows this."""


def set_data_type(schema: Schema, type_id: str, data_type: DataType, spell: Spelling) -> Schema:
    """The schema in which a value type has another data type.

    Example and sample values that no longer fit go. Allowed values must all still fit.
    """
    subject = schema.types[type_id]
    if subject.kind != "value":
        raise EditError(f"{subject.name} is an entity type, so it has no data type.")
    if data_type.length is not None and (data_type.scale or 0) > data_type.length:
        raise EditError("There cannot be more digits after the point than in all.")
    for other in (schema.types[relative] for relative in schema.relatives(type_id)[1:]):
        if len({other.data_type.kind, data_type.kind} - {"unspecified"}) > 1:
            raise EditError(
                f"{subject.name} shares values with {other.name}, of another data type."
            )
    values = schema.descendants(type_id)
    named = [type_id for type_id in schema.types if value_type_of(schema, type_id) in values]

    def respelled(value: str) -> str | None:
        return spell(data_type, value)

    _refuse_misfit_ranges(schema, named, respelled)
    after = with_type(schema, subject.but(data_type=data_type))
    for named_type in (after.types[other] for other in named):
        examples = tuple(dict.fromkeys(filter(None, map(respelled, named_type.examples))))
        kept = tuple(pair for pair in named_type.replacements if respelled(pair[1]) == pair[1])
        after = with_type(after, named_type.but(examples=examples, replacements=kept))
    instances = [
        changed
        for instance in schema.sample.instances
        if (
            changed := _respelled_instance(instance, respelled)
            if type_id in instance.types
            else instance
        )
    ]
    return restructured(schema, after.but(sample=schema.sample.but(instances=tuple(instances))))


def _respelled_instance(
    instance: SampleInstance, respelled: Callable[[str], str | None]
) -> SampleInstance | None:
    value = respelled(instance.value or "")
    return None if value is None else instance.but(value=value)


def _refuse_misfit_ranges(
    schema: Schema, types: list[str], respelled: Callable[[str], str | None]
) -> None:
    roles = [role.id for type_id in types for role in schema.roles_of(type_id)]
    for constraint in schema.constraints_on(*types, *roles):
        ranges = constraint.ranges if isinstance(constraint, ValueConstraint) else ()
        for bound in (
            b for allowed in ranges for b in (allowed.low, allowed.high) if b is not None
        ):
            if respelled(bound) is None:
                raise EditError(f"The allowed value '{bound}' does not fit that data type.")


def allowed_values_of(schema: Schema, subject: str) -> ValueConstraint | None:
    """The alethic value constraint that is placed on a type or a role itself."""
    placed = (c for c in schema.constraints_on(subject) if isinstance(c, ValueConstraint))
    return next((constraint for constraint in placed if not constraint.deontic), None)


def set_allowed_values(schema: Schema, subject: str, ranges: Sequence[ValueRange]) -> Schema:
    """Limits the values of a type or a role. No ranges lift the limit."""
    present = allowed_values_of(schema, subject)
    if present is None:
        added = ValueConstraint(id="", subject=subject, ranges=tuple(ranges))
        return add_constraint(schema, added) if ranges else schema
    if not ranges:
        return remove_constraint(schema, present.id)
    changed = present.but(ranges=tuple(ranges))
    return schema if changed == present else replace_constraint(schema, changed)
