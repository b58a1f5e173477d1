"""The foreign key for a column whose role an entity type has come to play in place of a value."""

from collections.abc import Iterator
from contextlib import suppress

from ormcore.relational.data_types import data_type_for
from ormcore.relational.mapping import Field, Mapping, TableModel
from ormcore.relational.rules.alterations import Alterations, NotDeclarable
from ormcore.relational.rules.declarations import Declaration, declare, described
from ormcore.relational.rules.selects import NotStored
from ormcore.relational.rules.violations import Violation, Violations
from ormcore.relational.table_rules import Rule
from ormcore.schema.constraints import RoleSequence, SetComparison
from ormcore.schema.model import Schema
from ormcore.words import split_words


def dangling_rows(mapping: Mapping, role: str, target: str) -> list[Violation]:
    """The query for the rows whose value in a role names no row of a type. Raises `NotStored`."""
    field, model = mapping.roles.get(role), mapping.entities.get(target)
    if not field or not model or field.kind != "value" or role != field.far:
        raise NotStored("it is not a plain column that now refers to a table")
    key = referred_key(mapping, field, model)
    if not key or not (held := model.owner(key)):
        raise NotStored(f"{model.table.name.text} has no key of one column and of that type")
    roles = role, held.fact if held.kind == "supertype" else held.far
    sides = tuple(RoleSequence(roles=(each,)) for each in roles)
    rule = SetComparison(id="", kind="subset", sequences=sides)
    return Violations(mapping.schema, mapping).of(rule)


def added_references(mapping: Mapping, edited: Schema) -> Iterator[Rule]:
    """The references that edits have made of the plain columns of some tables."""
    for key, model in mapping.tables.items():
        for field in (field for field in model.fields if field.kind == "value"):
            target = mapping.entities.get(edited.player.get(field.far, ""))
            if target and (column := referred_key(mapping, field, target)):
                yield Rule("foreign key", key, field.columns, target.table.name.key, (column,))


def referred_key(mapping: Mapping, field: Field, target: TableModel) -> str | None:
    """The key that a column holds: one that its name ends in, or else the identifier.

    `keeper_uuid` holds a keeper's `uuid`, even where `id` is the primary key.
    """
    table, dialect = target.table, mapping.catalog.dialect
    column = mapping.tables[field.table].table.columns[field.columns[0]]

    def words(name: str) -> list[str]:
        return [word.lower() for word in split_words(name)]

    own = words(column.name.text)
    keys = [k.columns for k in table.keys if not k.where and not k.expression]
    named = [k for k in keys if k and words(table.columns[k[0]].name.text) in (own, own[-1:])]
    wanted = data_type_for(column.type, dialect).kind
    for name, *others in filter(None, (*named, target.identifier)):
        is_itself = table.columns[name] is column
        kind = data_type_for(table.columns[name].type, dialect).kind
        if not others and not is_itself and kind == wanted:
            return name
    return None


def reference_declarations(mapping: Mapping, role: str, target: str) -> list[Declaration]:
    """The foreign key from a role's column to a type's table; nothing if there can be none."""
    alterations = Alterations(mapping.catalog)
    with suppress(NotDeclarable, NotStored):
        found = (a for v in dangling_rows(mapping, role, target) for a in declare(v, alterations))
        return [described(each, mapping.catalog.dialect) for each in found]
    return []
