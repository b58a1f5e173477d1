"""The question that asks about a rule on the columns of a table."""

from collections.abc import Iterator

from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.relational.table_rules import Rule, Where
from ormcore.review.questions.listing import rebuilt
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.conditions import either_alone, is_reference
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.situations import applies, repeat, unplayed
from ormcore.schema.constraints.conditions import (
    ALWAYS,
    Condition,
    Has,
    ValueRange,
    all_of,
    negation,
)
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import (
    Dangling,
    InstanceWhere,
    Ordering,
    OutOfBounds,
    Situation,
    Twins,
)


def situation_against(mapping: Mapping, rule: Rule) -> Situation | None:
    """The situation that a rule forbids; None if the model has no words for it."""
    model = mapping.tables[rule.table]
    fields = _fields(model, rule.columns)
    where = _rows(model, rule.where) if rule.where else ALWAYS
    if not fields or where is None:
        return None
    first = fields[0]
    match rule.kind:
        case "unique" if not any(field.is_unary for field in fields):
            return repeat(field.far for field in fields)
        case "foreign key" if all(field.kind == "value" for field in fields):
            target = mapping.tables[rule.target]
            # Only a type with an identifier of one value can take the place of a value.
            if target.is_entity and value_type_of(mapping.schema, target.id):
                return Dangling(roles=tuple(field.far for field in fields), target=target.id)
    if not model.is_entity or any(field.is_unary for field in fields):
        return None
    is_set = [Has(subject=field.near) for field in fields if not field.linked]
    match rule.kind:
        case "not null" if is_set:
            return unplayed([first.near])
        case "live key" | "one current" | "caseless key":
            agree = tuple(_value(model, field) for field in fields)
            recased = rule.kind == "caseless key"
            return Twins(about=model.id, agree=agree, where=where, but_for_case=recased)
        case "required when" if is_set:
            return InstanceWhere(about=model.id, where=all_of([where, negation(is_set[0])]))
        case "empty when" if is_set:
            return InstanceWhere(about=model.id, where=all_of([where, is_set[0]]))
        case "values":
            listed = tuple(ValueRange(low=value, high=value) for value in rule.values)
            return OutOfBounds(subject=first.far, ranges=listed)
        case "together" if len(is_set) == 2:
            return InstanceWhere(about=model.id, where=either_alone(*is_set))
        case "bounds":
            low, high = (None if end is None else str(end) for end in (rule.low, rule.high))
            return OutOfBounds(subject=first.far, ranges=(ValueRange(low=low, high=high),))
        case "order" if len(fields) == 2:
            return Ordering(roles=(first.far, fields[1].far), order=">")
    return None


def open_questions(schema: Schema, type_id: str, situation: Situation) -> Iterator[Question]:
    """The question on a situation in a table's rows, unless an edit has settled it."""
    if not applies(schema, situation) or forbidding_constraints(schema, situation):
        return
    if situation.kind != "dangling" or not is_reference(schema, situation):
        yield from rebuilt(schema, situation, [type_id] * (type_id in schema.types))


def _fields(model: TableModel, columns: tuple[str, ...]) -> list[Field]:
    """The fields that hold just these columns; none if one holds more, or is a subtyping."""
    fields = model.fields_of(columns)
    covered = {column for field in fields for column in field.columns}
    plain = all(field.kind != "supertype" for field in fields)
    return fields if plain and covered == set(columns) else []


def _value(model: TableModel, field: Field) -> Has:
    return Has(subject=model.id if field.linked else field.near, value_role=field.far)


def _rows(model: TableModel, where: Where) -> Condition | None:
    field = model.owner(where.column)
    if field is None or field.kind == "supertype":
        return None
    if where.value is None:
        return None if field.linked or field.is_unary else negation(Has(subject=field.near))
    if field.is_unary:
        holds = Has(subject=field.near)
        return holds if where.value else negation(holds)
    text = "true" if isinstance(where.value, bool) else where.value
    has = _value(model, field).but(ranges=(ValueRange(low=text, high=text),))
    # A row that is not marked as deleted is live, whether the mark is false or missing.
    return negation(has) if where.value is False else has
