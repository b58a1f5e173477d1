"""Decides what each table and each column is: an entity, a link, a subtype, a fact or a flag."""

import re
from dataclasses import replace

from ormcore.document import ImportNote
from ormcore.limits import MAX_ARITY
from ormcore.relational.catalog import Catalog, Column, ForeignKey, Key, Name, OtherRule, Table
from ormcore.relational.ddl.tables import find_table
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.relational.modelling.ids import element_id, new_field
from ormcore.relational.modelling.names import table_words
from ormcore.relational.modelling.value_types import assign_value_types, read_conventions
from ormcore.schema.model import Schema

_WITHOUT_FOREIGN_KEYS = "MyISAM|MRG_MyISAM|Aria|MEMORY|HEAP|ARCHIVE|CSV|BLACKHOLE|FEDERATED"


def lay_out(catalog: Catalog, earlier: Schema) -> tuple[Mapping, list[ImportNote]]:
    """The fields of all tables, which come by name since a dump has them in another order."""
    tables = {
        key: TableModel(element_id(key), catalog.tables[key]) for key in sorted(catalog.tables)
    }
    mapping, notes = Mapping(catalog, tables, schema=earlier), []
    spelt = table_words([model.table.name.text for model in tables.values()])
    for model, words in zip(tables.values(), spelt, strict=True):
        read_conventions(model.table, catalog.dialect == "sqlite", earlier)
        model.words = words
        model.identifier = _identifier(model.table)
    for model in tables.values():
        notes += _add_references(mapping, model)
    _break_cycles(mapping)
    assign_value_types(mapping)
    referred = {key.target.key for model in tables.values() for _, key in model.references}
    for key, model in tables.items():
        _add_columns(mapping, model)
        _classify(mapping, model, key in referred)
    return mapping, notes


def _identifier(table: Table) -> tuple[str, ...]:
    """The primary key, or else the shortest key that every row has."""
    total = (key.columns for key in table.keys if not key.where and not key.expression)
    usable = [columns for columns in total if not any(map(table.is_nullable, columns))]
    return table.primary_key or min(usable, key=lambda key: (len(key), key), default=())


def _add_references(mapping: Mapping, model: TableModel) -> list[ImportNote]:
    table, notes = model.table, []
    for stated in sorted(table.foreign_keys, key=lambda key: (key.columns, key.target.key)):
        found = find_table(mapping.catalog, stated.target)
        columns = stated.target_columns or (found.primary_key if found else ())
        if engine := re.search(
            r"(?i)\bENGINE\s*=?\s*\W?(" + _WITHOUT_FOREIGN_KEYS + r")\b", table.options
        ):
            notes.append(_note(table, stated, f"is left out, since {engine[1]} ignores it"))
            continue
        listed, target = ", ".join(stated.columns), _full_name(stated.target)
        if stated.period:
            text = f"{listed} refers to {target}, for the whole period"
            table.other_rules.append(OtherRule(text, stated))
            continue
        if not found or len(columns) != len(stated.columns) or set(columns) - set(found.columns):
            lacking = "has no such key" if found else "is not defined"
            cause = f"is left out, since the table {target} {lacking}"
            notes.append(_note(table, stated, cause))
            table.other_rules.append(OtherRule(f"{listed} refers to {target}", stated))
            continue
        if not any(set(key.columns) <= set(columns) for key in found.keys if not key.where):
            cause = f"is to no key of {found.name.text}, so it may match several rows"
            notes.append(_note(table, stated, f"{cause}. The model takes it to mean one"))
        if stated.in_column and mapping.catalog.dialect == "mysql":
            remark = "stands in the column's definition, where MySQL 8 ignores it. The model keeps "
            remark += "it, as MariaDB and MySQL 9 do. Write it as FOREIGN KEY to be sure"
            notes.append(_note(table, stated, remark))
        whole = replace(stated, target=found.name, target_columns=columns)
        if found is not table or columns != stated.columns:
            model.references.append((_reference_field(mapping, model, whole), whole))
    return notes


def _full_name(name: Name) -> str:
    """A table's name, with its schema unless that is the usual one."""
    return name.key[: -len(name.text)] + name.text


def _note(table: Table, key: ForeignKey, remark: str) -> ImportNote:
    message = f"Its foreign key on {', '.join(key.columns)} {remark}."
    return ImportNote(subject=table.name.text, message=message)


def _reference_field(mapping: Mapping, model: TableModel, key: ForeignKey) -> Field:
    """The field of a foreign key. It leaves out columns beyond those that identify the target."""
    target = mapping.tables[key.target.key]
    own = dict(zip(key.target_columns, key.columns, strict=True))
    if target.identifier and set(target.identifier) <= set(own):
        own = {column: own[column] for column in target.identifier}
    reference = ForeignKey(tuple(own.values()), target.table.name, tuple(own))
    for field in model.fields:
        if field.reference == reference:
            return field
    name = element_id(model.table.name.key, *reference.columns)
    name += f":{target.id}" * any(field.id == name for field in model.fields)
    name += ":again" * any(field.id == name for field in model.fields)
    field = new_field(
        name, model.table.name.key, reference.columns, "reference", target.id, reference
    )
    model.fields.append(field)
    return field


def _break_cycles(mapping: Mapping) -> None:
    """Where tables identify each other in a cycle, one reference must not identify."""
    edges = [
        (key, field.reference.target.key, field.id)
        for key, model in mapping.tables.items()
        for field in model.fields
        if field.reference and set(field.columns) <= set(model.identifier)
    ]
    if {edge[0] for edge in edges}.isdisjoint(edge[1] for edge in edges):
        return
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    for table, target, reference in edges:
        graph.add_edge(table, target, reference)
    while not nx.is_directed_acyclic_graph(graph):
        edge = min(nx.find_cycle(graph))
        mapping.tables[edge[0]].cyclic.add(str(edge[-1]))
        graph.remove_edge(*edge)


def _add_columns(mapping: Mapping, model: TableModel) -> None:
    """Gives a field to each column whose value no reference accounts for."""
    table = model.table
    references = [field for field in model.fields if field.id not in model.cyclic]
    keys = [set(key.columns) for key in table.keys if not is_implied(key, model)]
    for name, column in table.columns.items():
        holders = [field for field in references if name in field.columns]
        required = not table.is_nullable(name)
        if (
            not holders
            or (required and all(model.optional_columns(field) for field in holders))
            or any(name in key and not any(key >= set(f.columns) for f in holders) for key in keys)
        ):
            model.fields.append(_column_field(mapping, model, column))
    order = list(table.columns)
    model.fields.sort(key=lambda field: max(map(order.index, field.columns)))


def is_implied(key: Key, model: TableModel) -> bool:
    """Whether a key holds the identifier and more, as those do that a foreign key needs."""
    return bool(model.identifier) and set(key.columns) > set(model.identifier)


def _column_field(mapping: Mapping, model: TableModel, column: Column) -> Field:
    """A column that is part of a foreign key holds the same kind of thing as its target."""
    table, name = model.table.name.key, column.name.key
    own = element_id(table, name)
    own += ":own" * any(other.id == own for other in model.fields)
    field = new_field(own, table, (name,), "value")
    source, at, seen = model, name, {(table, name)}
    checked = True  # whether the database looks the value up, whatever else the row holds
    while step := _referred_column(mapping, source, at):
        keys = (key for _, key in source.references if at in key.columns)
        checked &= any(set(filter(source.table.is_nullable, k.columns)) <= {at} for k in keys)
        if (step[0].table.name.key, step[1]) in seen:
            break
        source, at = step
        seen.add((source.table.name.key, at))
        if checked and source.identifier == (at,) and name not in model.identifier:
            implied = ForeignKey((name,), source.table.name, (at,))
            return replace(field, kind="reference", player=source.id, reference=implied)
    # A unary has no room for NULL. A flag keeps the form that the user's work was built on.
    earlier = mapping.schema.facts.get(own)
    is_unary = len(earlier.roles) == 1 if earlier else not model.table.is_nullable(name)
    if name in model.flags and is_unary:
        return replace(field, kind="true")
    return replace(field, player=source.value_types[at])


def _referred_column(
    mapping: Mapping, model: TableModel, column: str
) -> tuple[TableModel, str] | None:
    for field, key in model.references:
        if column in key.columns and field.id not in model.cyclic:
            return mapping.tables[key.target.key], key.target_columns[key.columns.index(column)]
    return None


def _classify(mapping: Mapping, model: TableModel, is_referred: bool) -> None:
    """Finds whether a table is a subtype or a link."""
    identifying = model.fields_of(model.identifier)
    first = identifying[0].reference if len(identifying) == 1 else None
    if first and first.target_columns == mapping.tables[first.target.key].identifier:
        _change(model, identifying, kind="supertype")
        return
    if _is_link(model, identifying):
        _change(model, identifying, linked=True, fact=f"{model.id}:link")
        model.is_entity = is_referred or len(model.fields) > len(identifying)
        return
    # Without further columns, a number of its own does not make it a thing. Without a key it is
    # one, since it can hold the same pair twice, and the review must ask about that.
    others = [field for field in model.fields if field not in identifying]
    columns = {column for field in others for column in field.columns}
    numbered = [field.kind for field in identifying] == ["value"]
    keyed = numbered and any(set(k.columns) == columns and not k.where for k in model.table.keys)
    unchecked = not any(
        set(model.identifier) & set(c.condition.columns) for c in model.table.checks
    )
    plain = unchecked and not is_referred and len(model.table.keys) <= 2
    if plain and keyed and _is_link(model, others):
        model.fields, model.is_entity = others, False
        _change(model, others, linked=True, fact=f"{model.id}:link")


def _is_link(model: TableModel, fields: list[Field]) -> bool:
    columns = [column for field in fields for column in field.columns]
    references = all(f.kind == "reference" and not model.optional_columns(f) for f in fields)
    return references and 2 <= len(fields) <= MAX_ARITY and len(columns) == len(set(columns))


def _change(model: TableModel, fields: list[Field], **changes: object) -> None:
    changed = {field: replace(field, **changes) for field in fields}  # type: ignore[arg-type]
    model.fields = [changed.get(field, field) for field in model.fields]
    model.references = [(changed.get(field, field), key) for field, key in model.references]
