"""Reading scripts in tests, and judging rows by a schema as an engine judges them by its tables."""

from dataclasses import replace
from pathlib import Path

from ormcore.checker import violations
from ormcore.enforcement import enforceable
from ormcore.formats.load import load_bytes
from ormcore.language.constraints import verbalize_constraint
from ormcore.relational.data_types import data_type_for
from ormcore.relational.literals import literal
from ormcore.schema.edits.constraints import add_constraint, remove_constraint
from ormcore.schema.population import Population, value_key
from ormcore.values.domains.data_types import canonical

SCHEMAS = Path(__file__).parents[1] / "formats" / "sql" / "schemas"


def read(script, dialect=None):
    data = script if isinstance(script, bytes) else script.encode()
    return load_bytes(data, Path("test.sql"), dialect)


def own_script(dialect):
    return (SCHEMAS / f"{dialect}.sql").read_text(encoding="utf-8")


def fact_names(schema):
    return [fact.name for fact in schema.fact_types]


def rules(schema):
    """The sentences of the constraints, but for those that a key or a column has anyway."""
    plain = (":single", ":identifier", "id:mandatory")
    return [verbalize_constraint(schema, c) for c in schema.constraints if not c.id.endswith(plain)]


def edited(document, add=(), remove=()):
    schema = document.schema
    for name in remove:
        schema = remove_constraint(schema, name)
    for rule in add:
        schema = add_constraint(schema, rule)
    return replace(document, schema=schema)


class Dangling(Exception):
    """Rows of which one refers to none."""


def population_of(schema, mapping, rows):
    """The population that some rows stand for: the way back from test data."""
    instances = {type_id: {} for type_id in schema.types}
    facts, objects, values = {fact: [] for fact in schema.facts}, {}, {}

    def row_key(model, row):
        above = next((field for field in model.fields if field.kind == "supertype"), None)
        at = next(n for n, other in enumerate(rows[model.table.name.key]) if other is row)
        return held(above, row) if above else f"{model.id}#{at}"

    def held(field, row):
        cells = [row.get(name) for name in field.columns]
        if None in cells:
            return None
        if field.reference is None:
            value = canonical(schema.types[field.player].data_type, cells[0]) or cells[0]
            values[key := value_key(schema, field.player, value)] = value
            instances[field.player][key] = None
            return key
        for other in rows[field.reference.target.key]:
            if [other[name] for name in field.reference.target_columns] == cells:
                return row_key(mapping.tables[field.reference.target.key], other)
        raise Dangling

    for table, model in mapping.tables.items():
        for row in rows[table]:
            key = row_key(model, row)
            if model.is_entity:
                if key in instances[model.id]:
                    raise Dangling
                instances[model.id][key] = None
            if model.links:
                facts[model.links[0].fact].append(tuple(held(f, row) for f in model.links))
                objects.setdefault(model.links[0].fact, []).append(key)
            for field in (f for f in model.fields if not f.linked and f.kind != "supertype"):
                cell = row.get(field.columns[0])
                state = (
                    "null"
                    if field.kind == "null" and cell is None
                    else str(cell in ("true", "1")).lower()
                )
                if field.is_unary and state == field.kind:
                    facts[field.fact].append((key,))
                elif not field.is_unary and (other := held(field, row)):
                    facts[field.fact].append((key, other))
    return Population(
        {type_id: tuple(keys) for type_id, keys in instances.items()},
        {fact: tuple(found) for fact, found in facts.items()},
        {fact: tuple(keys) for fact, keys in objects.items() if fact in schema.objectifier},
        values,
    )


def broken_rules(schema, mapping, rows):
    """The ids of the constraints that some rows break, by the checker."""
    try:
        population = population_of(schema, mapping, rows)
    except Dangling:
        return {"a reference"}
    return {found.constraint for found in violations(enforceable(schema)[0], population)}


def rows_of(data, mapping):
    """Test data by the keys of its tables and columns."""
    found = {}
    for key, model in mapping.tables.items():
        table = next(t for t in data.tables if t.name in (model.table.name.text, key))
        names = {column.name.text: name for name, column in model.table.columns.items()}
        found[key] = [
            {names[c]: v for c, v in zip(table.columns, row, strict=True)} for row in table.rows
        ]
    return found


def single_changes(mapping, rows):
    """Each way to put NULL, a neighbour's value or a small number into one cell.

    Yields the table, the rows after the change, and the UPDATE that makes it.
    """
    dialect = mapping.catalog.dialect
    referred = {
        (k.target.key, c)
        for m in mapping.tables.values()
        for _, k in m.references
        for c in k.target_columns
    }
    for key, model in mapping.tables.items():
        table = model.table
        types = {
            name: data_type_for(column.type, dialect) for name, column in table.columns.items()
        }

        def assigned(name, value, table=table, types=types):
            text = "NULL" if value is None else literal(value, types[name], dialect)
            return f"{table.columns[name].name.sql} = {text}"

        for at, row in enumerate(rows[key] if model.identifier else ()):
            where = " AND ".join(assigned(name, row[name]) for name in model.identifier)
            for name in row:
                column, owner = table.columns[name], model.owner(name)
                if (key, name) in referred or column.numbered or not owner:
                    continue
                options = [other[name] for other in rows[key]]
                if owner.is_unary:
                    options += ["true", "false"] if types[name].kind == "boolean" else ["1", "0"]
                elif not column.type.declared and column.type.name != "enum":
                    options += [row[c] for c in row if table.columns[c].type == column.type]
                    options += ["0", "1", "100"] * (
                        types[name].kind == "integer" and column.type.name != "year"
                    )
                # MariaDB takes NULL in a timestamp for now, and SQLite in a key for a new number.
                special = (
                    owner.is_unary
                    or name in table.primary_key
                    or (dialect, column.type.name) == ("mysql", "timestamp")
                )
                for value in dict.fromkeys([*options, None]):
                    if value != row[name] and not (value is None and special):
                        changed = [*rows[key][:at], row | {name: value}, *rows[key][at + 1 :]]
                        update = (
                            f"UPDATE {table.name.sql} SET {assigned(name, value)} WHERE {where}"
                        )
                        yield model, rows | {key: changed}, update
