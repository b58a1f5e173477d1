"""The schema that test data is drawn from: stricter than the model, wherever the database is."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from sqlglot import exp

from ormcore.formats.sql.testdata.partitions import partitions_of, without_partitions
from ormcore.formats.sql.testdata.rows import expression_of, inputs_of
from ormcore.relational.catalog import Catalog, ForeignKey, Key, Table
from ormcore.relational.data_types import data_type_for, examples_for
from ormcore.relational.ddl.cursor import parse_condition
from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.modelling.references import route_to_value
from ormcore.relational.modelling.schema import model_catalog
from ormcore.relational.references import referred_key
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
_REMOTE_ENGINE = re.compile(r"(?i)\bENGINE\W+(?:FEDERATED|SPIDER|CONNECT)\b")
_FAR_APART = [f"{2001 + n}-{n % 12 + 1:02}-{n % 28 + 1:02}" for n in range(36)]
_CHOICES = (exp.Case, exp.If, exp.Coalesce, exp.Nullif, exp.Predicate)


def loadable_tables(mapping: Mapping, edited: Schema) -> Mapping:
    """The tables that get rows, with the rules of their partitions and the user's foreign keys."""
    catalog = mapping.catalog
    tables = {
        key: without_partitions(catalog, table) if table.partitioning else table.copy()
        for key, table in catalog.tables.items()
        if not table.is_history and not is_remote(catalog, table)
    }
    for table, key in _new_foreign_keys(mapping, edited):
        if table in tables and key.target.key in tables:
            tables[table].constraints.append(key)
    if tables == catalog.tables:
        return mapping
    return model_catalog(replace(catalog, tables=tables), mapping.schema.name, mapping.schema)[0]


def _new_foreign_keys(mapping: Mapping, edited: Schema) -> Iterator[tuple[str, ForeignKey]]:
    """By table, one for each plain column whose role the type of a table has come to play."""
    for table, model in mapping.tables.items():
        for field in (field for field in model.fields if field.kind == "value"):
            target = mapping.entities.get(edited.player.get(field.far, ""))
            if target and (key := referred_key(mapping, field, target)):
                yield table, ForeignKey(field.columns, target.table.name, (key,))


def is_remote(catalog: Catalog, table: Table) -> bool:
    """Whether rows that are put into a table may go on to another server or to a file."""
    parts = (table, *partitions_of(catalog, table))
    return any(part.is_foreign for part in parts) or bool(_REMOTE_ENGINE.search(table.options))


def loadable_schema(mapping: Mapping, edited: Schema, added: list[Constraint]) -> Schema:
    """The tables' own schema, with the user's example values and new rules.

    No rule is given up, so the data loads both before a migration and after it.
    """
    modelled = mapping.schema
    types = {subject.id: _with_examples(subject, edited) for subject in modelled.object_types}
    for model in mapping.tables.values():
        _narrow_referred_types(mapping, model, types)
    opaque = (rule for rule in modelled.constraints if rule.kind == "opaque")
    unenforced = [origin for rule in opaque for origin in mapping.origins[rule.id]]
    keys = {(origin.table, origin.rule) for origin in unenforced if isinstance(origin.rule, Key)}
    stricter = [r for model in mapping.tables.values() for r in _stricter(mapping, model, keys)]
    stricter += [r for model in mapping.tables.values() for r in _for_computed(mapping, model)]
    return modelled.but(
        object_types=tuple(types.values()),
        constraints=(*modelled.constraints, *added, *stricter),
    )


def new_rules(as_read: Schema, edited: Schema, modelled: Schema) -> list[Constraint]:
    """The user's constraints that lie within the modelled tables, under ids of their own."""
    known = {*modelled.types, *modelled.facts, *modelled.player}

    def fits(rule: Constraint) -> bool:
        paths = filter(None, (sequence.path for sequence in sequences_of(rule)))
        steps = (step.predicate for path in paths for step in path.steps)
        return known >= {*subjects_of(rule), *steps}

    changed = (rule for rule in edited.constraints if as_read.constraint.get(rule.id) != rule)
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
        yield from _for_expressions(mapping, model, key, f"{model.id}:expression:{at}")
        for field in (
            field for field in fields if key.nulls_equal and model.optional_columns(field)
        ):
            yield Mandatory(id=f"{field.id}:stricter:{at}", roles=(field.near,))
    for field in (field for field in model.fields if field.kind == "value"):
        stated = table.columns[field.columns[0]].type
        if table.columns[field.columns[0]].numbered:  # it gives no number twice, even with no key
            yield Uniqueness(id=f"{field.id}:numbered", roles=(field.far,))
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


def _for_expressions(
    mapping: Mapping, model: TableModel, key: Key, name: str
) -> Iterator[Constraint]:
    """Rules for a key on an expression, such as a timestamp's day, which two values may share."""
    dialect, columns = mapping.catalog.dialect, model.table.columns
    tree = parse_condition(key.expression, dialect).tree if key.expression else None
    if tree is None:
        return
    parts = tree.expressions if isinstance(tree, exp.Tuple) else [tree]
    bare = tuple(part.meta["key"] for part in parts if isinstance(part, exp.Column))
    if fields := model.fields_of(bare):
        yield Uniqueness(id=name, roles=tuple(field.far for field in fields))
        return
    checked = {column for check in model.table.checks for column in check.condition.columns}
    for field in model.fields_of(tuple(c for c in key.columns if c not in checked)):
        if data_type_for(columns[field.columns[0]].type, dialect).kind in ("date", "datetime"):
            ranges = tuple(ValueRange(low=day, high=day) for day in _FAR_APART)
            yield ValueConstraint(id=f"{name}:{field.id}", subject=field.far, ranges=ranges)


def _for_computed(mapping: Mapping, model: TableModel) -> Iterator[Constraint]:
    """Rules on the columns that others are computed from, so that those obey their own.

    A plain expression is taken to differ where its inputs do, and to be NULL where one is. Of one
    that chooses between values nothing is taken, if the other columns of a key can carry it.
    """
    table, dialect = model.table, mapping.catalog.dialect
    computed = [name for name, column in table.columns.items() if column.generated]
    trees = {name: expression_of(table.columns[name], dialect).tree for name in computed}
    plain = {name for name, tree in trees.items() if tree and not tree.find(*_CHOICES)}
    for at, key in enumerate(table.keys):
        if not (parts := [name for name in key.columns if name in computed]):
            continue
        stored = tuple(name for name in key.columns if name not in computed)
        inputs = [name for part in parts for name in inputs_of(table, part, dialect)]
        if stored and not (inputs and plain.issuperset(parts)):
            inputs = [stored[0]]
        for name in dict.fromkeys(inputs):
            if fields := model.fields_of(tuple(dict.fromkeys((*stored, name)))):
                roles = tuple(field.far for field in fields)
                yield Uniqueness(id=f"{model.id}:computed:{at}:{name}", roles=roles)
    required = (name for name in computed if name in plain and not table.is_nullable(name))
    needed = tuple(name for part in required for name in inputs_of(table, part, dialect))
    for field in filter(model.optional_columns, model.fields_of(needed)):
        yield Mandatory(id=f"{field.id}:computed", roles=(field.near,))
