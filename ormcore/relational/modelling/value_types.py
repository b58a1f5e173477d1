"""Decides which columns hold the same kind of value, and which are only a yes or a no."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from sqlglot import exp

from ormcore.relational.catalog import Check, Column, Table
from ormcore.relational.data_types import data_type_for, examples_for
from ormcore.relational.expressions import Unsupported
from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.modelling.boxes import (
    NULL,
    ColumnFacts,
    Space,
    columns_in,
    conjuncts,
    truth_in,
)
from ormcore.relational.modelling.ids import element_id
from ormcore.relational.modelling.names import column_words, words_of
from ormcore.schema.constraints import Condition, ValueRange
from ormcore.schema.constraints.conditions import NEVER, any_of
from ormcore.schema.model import Schema

TEMPORAL_TYPES = {":date": "Date", ":datetime": "Timestamp", ":time": "Time"}
_SQLITE_ENDINGS = {"at": "datetime", "timestamp": "datetime", "date": "date", "on": "date"}


def read_conventions(table: Table, is_sqlite: bool, earlier: Schema) -> None:
    """Gives their meant types to texts that hold JSON or SQLite's dates, and to a BOOLEAN or
    TINYINT(1) whose default or CHECK shows that it is no boolean."""
    for name, column in table.columns.items():
        own = [check for check in table.checks if check.condition.columns == (name,)]
        meant = "json" if any(map(is_json_check, own)) else ""
        if is_sqlite and not meant and any("'" in check.condition.sql for check in own):
            is_text = data_type_for(column.type, "sqlite").kind in ("text", "boolean")
            meant = "text" * is_text  # there a declared length or BOOLEAN limits nothing
        if is_sqlite and not meant and _is_worded_boolean(table, column):
            fact = earlier.facts.get(element_id(table.name.key, name))
            meant = "" if fact and len(fact.roles) == 1 else "text"  # a saved unary stays one
        if is_sqlite and column.type.name == "text" and not own:
            meant = _SQLITE_ENDINGS.get(words_of(column.name.text)[-1], "")
        stated = " ".join([*(check.condition.sql for check in own), *column.clauses])
        if column.type.name == "tinyint" and re.search(
            r"(?i)(?:DEFAULT|AND|[,<>=])\s*'?(?:[2-9]|\d\d)", stated
        ):
            table.columns[name] = replace(column, type=replace(column.type, arguments=()))
        elif meant:
            table.columns[name] = replace(column, type=replace(column.type, name=meant))


def _is_worded_boolean(table: Table, column: Column) -> bool:
    """Whether a CHECK compares a BOOLEAN with a word such as 't', which in SQLite is never TRUE."""
    if data_type_for(column.type, "sqlite").kind != "boolean":
        return False
    trees = (check.condition.tree for check in table.checks if check.condition.tree)
    for test in (test for tree in trees for test in tree.find_all(exp.Predicate)):
        sides = [side.unnest() for side in test.iter_expressions()]
        if any(side.is_string and not side.name.isdecimal() for side in sides) and any(
            isinstance(side, exp.Column) and side.meta["key"] == column.name.key for side in sides
        ):
            return True
    return False


def is_json_check(check: Check) -> bool:
    """Whether a CHECK says no more than that a column holds JSON, if it holds anything."""
    pattern = r"(?i)[\s(]*json_valid\s*\([^()]+\)(?:\s+OR\s+\S+\s+IS\s+NULL)?[\s)]*"
    return len(check.condition.columns) == 1 and bool(re.fullmatch(pattern, check.condition.sql))


def assign_value_types(mapping: Mapping) -> None:
    """Columns with one name share a type, as far as they take the same values as most of them.

    All dates share one, and so do all timestamps, all times and the columns of a named enum.
    """
    named: dict[str, list[tuple[TableModel, str, object]]] = {}
    for model in mapping.tables.values():
        referring = {name for _, key in model.references for name in key.columns}
        plain = (column for name, column in model.table.columns.items() if name not in referring)
        model.flags = {column.name.key for column in plain if _is_flag(mapping, model, column)}
        for name, column in model.table.columns.items():
            data_type = data_type_for(column.type, mapping.catalog.dialect)
            model.value_types[name] = f"{element_id(model.table.name.key, name)}:value"
            if column.type.declared and column.type.name == "enum" and not column.type.array:
                model.value_types[name] = f":enum:{element_id(column.type.declared.key)}"
                mapping.shared_types[model.value_types[name]] = "enum"
            elif model.identifier == (name,) or name in referring:
                continue
            elif f":{data_type.kind}" in TEMPORAL_TYPES:
                model.value_types[name] = f":{data_type.kind}"
                mapping.shared_types[model.value_types[name]] = "moment"
            else:
                labels = column.type.arguments if column.type.name == "enum" else ()
                special = examples_for(column.type, mapping.catalog.dialect)
                ranges = _own_ranges(mapping, model, name)
                values = (
                    data_type,
                    labels,
                    special,
                    ranges,
                    bool(column.numbered),
                    name in model.flags,
                )
                named.setdefault("_".join(column_words(model, name)), []).append(
                    (model, name, values)
                )
    for words, columns in named.items():
        usual = Counter(values for _, _, values in columns).most_common(1)[0][0]
        for model, name, own in columns:
            if own == usual:
                model.value_types[name] = f":value:{element_id(words)}"
                mapping.shared_types[model.value_types[name]] = "name"


def _own_ranges(mapping: Mapping, model: TableModel, name: str) -> tuple[ValueRange, ...]:
    """The values to which the CHECKs on a column alone hold it."""
    table = model.table
    trees = (check.condition.tree for check in table.checks if name in check.condition.columns)
    parts = (part for tree in trees if tree for part in conjuncts(tree))
    if not (
        own := [part for part in parts if set(columns_in(part)) & set(table.columns) == {name}]
    ):
        return ()
    space = refused_rows(mapping, model, own)[0]
    refused = (box[name] for box in space.boxes if box.get(name, NULL) != NULL)
    return next((space.ranges(name, space.states[name] - states) for states in refused), ())


def refused_rows(
    mapping: Mapping, model: TableModel, parts: list[exp.Expr]
) -> tuple[Space, list[int]]:
    """The rows that some parts of CHECKs refuse, and the places of the parts that could be read."""
    facts = column_facts(mapping, model, (name for part in parts for name in columns_in(part)))
    broken, space = dict[int, Condition](), Space(NEVER, facts)
    for at, part in enumerate(parts):
        with suppress(Unsupported):
            found = broken | {at: truth_in(part, facts).false}
            space, broken = Space(any_of(found.values()), facts), found
    return space, list(broken)


def column_facts(
    mapping: Mapping, model: TableModel, names: Iterable[str]
) -> dict[str, ColumnFacts]:
    """What a condition on a table needs to know of those of some columns that it has."""
    unary = {field.columns[0] for field in model.fields if field.kind == "true"}
    return {
        name: ColumnFacts(
            data_type_for(column.type, mapping.catalog.dialect),
            model.table.is_nullable(name) and name not in unary,
            name in model.flags,
            column.type.name != "enum",
        )
        for name in names
        if (column := model.table.columns.get(name))
    }


def _is_flag(mapping: Mapping, model: TableModel, column: Column) -> bool:
    """Whether a column is a yes or a no: a boolean, or a number that is held or named so."""
    table, name = model.table, column.name.key
    kind = data_type_for(column.type, mapping.catalog.dialect).kind
    keyed = (key for key in table.keys if name in key.columns)
    if kind not in ("boolean", "integer") or any(
        not key.where or name not in key.where.columns for key in keyed
    ):
        return False
    if kind == "integer" and any(name in check.condition.columns for check in table.checks):
        ranges = _own_ranges(mapping, model, name)
        return {bound for r in ranges for bound in (r.low, r.high)} == {"0", "1"}
    return kind == "boolean" or words_of(column.name.text)[0] in ("is", "has", "can")
