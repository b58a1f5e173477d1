"""A population as the rows of the tables."""

import re
from contextlib import suppress
from functools import cache, lru_cache
from hashlib import sha256, shake_128

from ormcore.document import Dialect
from ormcore.formats.sql.testdata.evaluation import Value, evaluate, value_of
from ormcore.relational.catalog import Column, Expression, Table
from ormcore.relational.data_types import data_type_for, examples_for, is_row_version
from ormcore.relational.ddl.cursor import parse_condition
from ormcore.relational.expressions import Unsupported
from ormcore.relational.literals import plain_value
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.schema.population import Population
from ormcore.values.domains.data_types import span_of

TableRow = dict[str, str | None]
"""The value in each column, as a text. A boolean is "true" or "false"."""


def table_rows(mapping: Mapping, population: Population) -> dict[str, list[TableRow]]:
    """The rows of each table."""
    schema = mapping.schema
    hosts = {  # an absorbed fact has the row of its player
        key: fact[schema.position[mapping.facts[nested][0].near]]
        for model in mapping.tables.values()
        for type_id in model.absorbed
        if (nested := schema.types[type_id].objectifies)
        for key, fact in zip(population.objects[nested], population.facts[nested], strict=True)
    }

    def row_of(key: str) -> str:
        return row_of(hosts[key]) if key in hosts else key

    @cache
    def held(field: Field) -> dict[str, str]:
        """For each row that has a field set, the instance in it."""
        facts = population.facts.get(field.fact, ())
        if field.kind == "supertype":
            return {key: key for key in keys(field.table)}
        if field.fact in schema.types:
            return {row_of(key): key for key in population.instances.get(field.fact, ())}
        at = schema.position[field.near if field.is_unary else field.far]
        if not field.linked:
            return {row_of(fact[schema.position[field.near]]): fact[at] for fact in facts}
        return {key: fact[at] for key, fact in zip(keys(field.table), facts, strict=True)}

    @cache
    def keys(table: str) -> list[str]:
        model = mapping.tables[table]
        if not model.links:
            return list(map(row_of, population.instances.get(model.id, ())))
        fact = model.links[0].fact
        numbers = range(1, len(population.facts.get(fact, ())) + 1)
        return list(map(row_of, population.objects[fact]) if model.is_entity else map(str, numbers))

    def cell(model: TableModel, key: str, name: str, depth: int = 0) -> str | None:
        owner = model.owner(name)
        if owner is None:  # a surrogate key
            number = keys(model.table.name.key).index(key) + 1
            return _numbered(model.table.columns[name], number, mapping.catalog.dialect)
        if owner.is_unary:
            return str(key in held(owner)).lower()
        for field in (owner, *(f for f in model.fields if name in f.columns and not f.is_unary)):
            if (instance := held(field).get(key)) is not None:
                if (target := mapping.target_of(field, name)) is None:
                    return population.values[instance]
                if depth <= len(mapping.tables) + len(mapping.embedded):
                    return cell(target[0], row_of(instance), target[1], depth + 1)
        return None

    dialect = mapping.catalog.dialect
    return {
        table: [
            {
                name: _stored(cell(model, key, name), column, model.table, dialect)
                for name, column in model.table.columns.items()
                if not column.generated and not is_row_version(column.type, dialect)
            }
            for key in keys(table)
        ]
        for table, model in mapping.tables.items()
    }


def _numbered(column: Column, number: int, dialect: Dialect) -> str:
    is_uuid = data_type_for(column.type, dialect).kind == "uuid"
    return f"00000000-0000-4000-8000-{number:012}" if is_uuid else str(number)


def is_unknown_type(column: Column, dialect: Dialect) -> bool:
    """Whether ormgrid cannot tell which values a column takes. In SQLite it takes all."""
    unspecified = data_type_for(column.type, dialect).kind == "unspecified"
    return unspecified and dialect != "sqlite" and not examples_for(column.type, dialect)


def _stored(value: str | None, column: Column, table: Table, dialect: Dialect) -> str | None:
    data_type = data_type_for(column.type, dialect)
    if value is None or (table.is_nullable(column.name.key) and is_unknown_type(column, dialect)):
        return None
    if data_type.kind == "integer" and value in ("true", "false"):
        return str(int(value == "true"))
    if data_type.kind == "binary" and (exact := _exact_length(table, column)):
        return shake_128(value.encode()).hexdigest(exact)[:exact]
    if data_type.kind == "binary" and (size := "".join(column.type.arguments)).isdecimal():
        return (
            value
            if len(value.encode()) <= int(size)
            else sha256(value.encode()).hexdigest()[: int(size)]
        )
    return plain_value(value, data_type)


def _exact_length(table: Table, column: Column) -> int:
    """The bytes that a CHECK asks of a binary column, as PostgreSQL has no BINARY(n); else 0."""
    own = (c.condition.sql for c in table.checks if c.condition.columns == (column.name.key,))
    found = re.search(r"(?i)length\s*\([^()]+\)\s*=\s*(\d{1,4})\b", " ".join(own))
    return int(found[1]) if found else 0


@lru_cache(maxsize=256)
def expression_of(column: Column, dialect: Dialect) -> Expression:
    """What computes a generated column."""
    return parse_condition(column.generated, dialect)


def inputs_of(table: Table, name: str, dialect: Dialect) -> tuple[str, ...]:
    """The stored columns that a column is computed from; none if it is stored itself."""
    found = [name] if table.columns[name].generated else []
    for each in found:
        if (column := table.columns[each]).generated:
            used = expression_of(column, dialect).columns
            found += [other for other in used if other in table.columns and other not in found]
    return tuple(each for each in found if not table.columns[each].generated)


def with_computed(table: Table, rows: list[TableRow], dialect: Dialect) -> list[TableRow]:
    """The rows with the values of those generated columns that ormgrid can work out."""
    whole = [dict(row) for row in rows]
    for name, column in table.columns.items():
        if not column.generated or (tree := expression_of(column, dialect).tree) is None:
            continue
        used = expression_of(column, dialect).columns
        for row in (row for row in whole if all(other in row for other in used)):
            with suppress(Unsupported):
                values = {n: _value(row[n], table.columns[n], dialect) for n in used}
                row[name] = _spelt(evaluate(tree, values), column, dialect)
    return whole


def _value(text: str | None, column: Column, dialect: Dialect) -> Value:
    return None if text is None else value_of(text, data_type_for(column.type, dialect))


def _spelt(value: Value, column: Column, dialect: Dialect) -> str | None:
    if value is None or isinstance(value, str):
        return value
    span = span_of(data_type_for(column.type, dialect))
    if isinstance(value, bool) and not span:
        return str(value).lower()
    return span.spell(value + 0) if span else str(value)
