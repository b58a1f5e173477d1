"""The schema that test data is drawn from: stricter than the model, wherever the database is."""

import re
from collections.abc import Collection, Iterator

from ormcore.formats.sql.catalog import Key
from ormcore.formats.sql.modelling.data_types import data_type_for, examples_for
from ormcore.formats.sql.modelling.mapping import Mapping, TableModel
from ormcore.formats.sql.modelling.references import route_to_value
from ormcore.schema.constraints import (
    Constraint,
    Mandatory,
    Uniqueness,
    ValueConstraint,
    ValueRange,
    sequences_of,
    subjects_of,
)
from ormcore.schema.elements import ObjectType
from ormcore.schema.model import Schema

_NARROW_TIMESTAMPS = {("mysql", "timestamp"), ("sqlserver", "smalldatetime")}


def loadable_schema(modelled: Schema, mapping: Mapping, edited: Schema) -> Schema:
    """The tables' own schema, with the user's example values and new rules.

    No rule is given up, so the data loads both before a migration and after it.
    """
    types = {subject.id: _with_examples(subject, edited) for subject in modelled.object_types}
    for model in mapping.tables.values():
        _narrow_referred_types(mapping, model, types)
    opaque = (rule for rule in modelled.constraints if rule.kind == "opaque")
    unenforced = [origin for rule in opaque for origin in mapping.origins[rule.id]]
    keys = {(origin.table, origin.rule) for origin in unenforced if isinstance(origin.rule, Key)}
    stricter = [r for model in mapping.tables.values() for r in _stricter(mapping, model, keys)]
    return modelled.but(
        object_types=tuple(types.values()),
        constraints=(*modelled.constraints, *new_rules(modelled, edited), *stricter),
    )


def new_rules(modelled: Schema, edited: Schema) -> list[Constraint]:
    """The user's constraints that lie within the tables, under ids of their own."""
    known = {*modelled.types, *modelled.facts, *modelled.player}

    def fits(rule: Constraint) -> bool:
        paths = filter(None, (sequence.path for sequence in sequences_of(rule)))
        steps = (step.predicate for path in paths for step in path.steps)
        return known >= {*subjects_of(rule), *steps}

    changed = (rule for rule in edited.constraints if modelled.constraint.get(rule.id) != rule)
    return [rule.but(id=f"{rule.id}:edited") for rule in changed if fits(rule)]


def _with_examples(subject: ObjectType, edited: Schema) -> ObjectType:
    own = edited.types.get(subject.id, subject)
    return subject.but(name=own.name, examples=own.examples, replacements=own.replacements)


def _narrow_referred_types(
    mapping: Mapping, model: TableModel, types: dict[str, ObjectType]
) -> None:
    """A foreign key may be shorter than what it refers to, and a key may count only a start."""
    prefixes = {name: size for key in model.table.keys for name, size in key.prefixes.items()}
    for name in [*prefixes, *(name for _, key in model.references for name in key.columns)]:
        route = route_to_value(mapping, model, name)
        if not route or (subject := types.get(route[-1].player)) is None:
            continue
        own = data_type_for(model.table.columns[name].type, mapping.catalog.dialect)
        own = own.but(length=prefixes.get(name, own.length))
        for size in ("length", "bits"):
            limit, wide = getattr(own, size), getattr(subject.data_type, size)
            if (
                limit
                and limit < (wide or limit + 1)
                and (wide or own.kind == subject.data_type.kind == "text")
            ):
                types[subject.id] = subject.but(data_type=subject.data_type.but(**{size: limit}))


def _stricter(
    mapping: Mapping, model: TableModel, unenforced: Collection[object]
) -> Iterator[Constraint]:
    """Rules that imply those with no form here, and the limits of special column types."""
    table, dialect = model.table, mapping.catalog.dialect
    for at, key in enumerate(key for key in table.keys if (table.name.key, key) in unenforced):
        fields = model.fields_of(key.columns)
        if fields:
            yield Uniqueness(id=f"{model.id}:stricter:{at}", roles=tuple(f.far for f in fields))
        for field in (
            field for field in fields if key.nulls_equal and model.optional_columns(field)
        ):
            yield Mandatory(id=f"{field.id}:stricter:{at}", roles=(field.near,))
    for field in (field for field in model.fields if field.kind == "value"):
        stated = table.columns[field.columns[0]].type
        ranges = tuple(ValueRange(low=value, high=value) for value in examples_for(stated, dialect))
        if (dialect, stated.name) in _NARROW_TIMESTAMPS:
            ranges = (ValueRange(low="1971-01-01", high="2037-01-01"),)
        if constant := re.fullmatch(
            r"\(*'(\w+)'(?:::\w+)?\)*", table.columns[field.columns[0]].generated
        ):
            ranges = (ValueRange(low=constant[1], high=constant[1]),)
            yield Mandatory(id=f"{field.id}:constant", roles=(field.near,))
        checked = any(field.columns[0] in check.condition.columns for check in table.checks)
        if ranges and not (checked and stated.name != "json"):
            yield ValueConstraint(id=f"{field.id}:stricter", subject=field.far, ranges=ranges)
