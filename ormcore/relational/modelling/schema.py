"""The schema of a catalog: first the fields, then the elements, then the constraints."""

from dataclasses import replace

from ormcore.document import ImportNote
from ormcore.language.english import listing
from ormcore.relational.catalog import Catalog, Check, ForeignKey, OtherRule, Table, TableConstraint
from ormcore.relational.ddl.readback import restate_own_rules
from ormcore.relational.mapping import Mapping, Origin
from ormcore.relational.modelling.checks import add_checks
from ormcore.relational.modelling.elements import read_elements
from ormcore.relational.modelling.fields import lay_out
from ormcore.relational.modelling.keys import add_keys
from ormcore.relational.modelling.names import singular, words_of
from ormcore.relational.modelling.references import add_reference_rules
from ormcore.relational.modelling.rules import Rules
from ormcore.schema.constraints import Uniqueness, ValueConstraint, ValueRange
from ormcore.schema.model import Schema

_LISTED = 8


def model_catalog(
    catalog: Catalog, name: str, earlier: Schema | None = None
) -> tuple[Mapping, list[ImportNote]]:
    """The mapping of some tables, with their schema, and what the user should know.

    Where the tables were read before, the unaries of that `earlier` schema stay as they were.
    """
    restate_own_rules(catalog)
    for table in catalog.tables.values():
        _add_partition_rules(catalog, table)
    mapping, notes = lay_out(catalog, earlier or Schema())
    tables = [Rules(mapping, model) for model in mapping.tables.values()]
    for rules in tables:
        _add_columns(rules)
        add_keys(rules)  # it may add unaries, so it comes before the elements
        add_checks(rules)
        _add_other_rules(rules)
        notes += _partly_null_keys(rules) + _other_remarks(rules)
    elements = read_elements(mapping, name)
    for rules in tables:
        add_reference_rules(rules, elements)
    notes += _undeclared_references(mapping, name)
    found = {key: rules.constraints[key] for rules in tables for key in sorted(rules.constraints)}
    return replace(mapping, schema=elements.but(constraints=tuple(found.values()))), notes


def _add_partition_rules(catalog: Catalog, table: Table) -> None:
    """Lists the rules that partitions have and their table lacks. A dump repeats the others."""
    if table.partitioning is None or catalog.dialect != "postgresql":
        return
    table.other_rules.append(OtherRule("each row must fall into one of its partitions"))
    leaves, holders = _leaves(catalog, table), dict[str, list[Table]]()
    known = {_describe(rule) for rule in table.constraints}
    stated = {_describe(rule): rule for leaf in leaves for rule in leaf.constraints}
    for leaf in leaves:
        for text, rule in {_describe(rule): rule for rule in leaf.constraints}.items():
            if text not in known:
                holders.setdefault(text, []).append(leaf)
            if isinstance(rule, ForeignKey) and len(holders.get(text, ())) == len(leaves):
                table.constraints.append(replace(rule, of_partitions=True))
                del holders[text]
    for text, parts in holders.items():
        others = f" and {len(parts) - 1} more" * (len(parts) > 1)
        within = f"{text} within the partition {parts[0].name.text}{others}"
        table.other_rules.append(OtherRule(within, stated[text]))


def _add_other_rules(rules: Rules) -> None:
    """Of the constraints that state them, only a foreign key can be the table's own."""
    table = rules.table
    for other in table.other_rules:
        own = (key for key in table.foreign_keys if key == other.stated_by)
        rules.unenforced(other.text, (), *(Origin(table.name.key, key) for key in own))


def _leaves(catalog: Catalog, table: Table) -> list[Table]:
    """The partitions that hold the rows of a table."""
    parts = table.partitioning.parts if table.partitioning else []
    found = (catalog.partitions[part.name] for part in parts if part.name in catalog.partitions)
    return [
        leaf for part in found for leaf in (_leaves(catalog, part) if part.partitioning else [part])
    ]


def _describe(rule: TableConstraint) -> str:
    if isinstance(rule, Check):
        return f"CHECK ({' '.join(rule.condition.sql.split())})"
    listed = f"({', '.join(rule.columns)})"
    if isinstance(rule, ForeignKey):
        return f"FOREIGN KEY {listed} REFERENCES {rule.target.text}"
    return f"UNIQUE {rule.expression or listed}" + (
        f" WHERE {rule.where.sql}" if rule.where else ""
    )


def _add_columns(rules: Rules) -> None:
    """A column holds one value, which it must have if it is NOT NULL, and one of an enum's."""
    model = rules.model
    for field in model.fields:
        if field.linked or field.kind == "supertype":
            continue
        rules.add(Uniqueness(id=f"{field.id}:single", roles=(field.near,)))
        if not field.is_unary and not model.optional_columns(field):
            rules.mandatory([field], Origin(field.table, "not null", field.columns))
        stated = rules.table.columns[field.columns[0]].type
        is_own = field.player == model.value_types[field.columns[0]]
        if stated.name == "enum" and not stated.array and is_own:
            labels = (label for label in stated.arguments if label)
            if ranges := tuple(ValueRange(low=label, high=label) for label in labels):
                listed = ValueConstraint(
                    id=f"{field.player}:enum", subject=field.player, ranges=ranges
                )
                rules.add(listed, Origin(field.table, "enum", field.columns))


def _undeclared_references(mapping: Mapping, name: str) -> list[ImportNote]:
    """Columns that are named like a foreign key and are none. The database does not check them."""
    wanted = {
        "".join([*singular(words_of(model.table.name.text)), "id"]): model
        for model in mapping.tables.values()
    }
    loose = [
        f"{model.table.name.text}.{column.name.text}"
        for model in mapping.tables.values()
        for key, column in model.table.columns.items()
        if wanted.get("".join(words_of(column.name.text)), model) is not model
        if not any(key in reference.columns for reference in model.table.foreign_keys)
    ]
    listed = listing([*loose[:_LISTED], *[f"{len(loose) - _LISTED} more"] * bool(loose[_LISTED:])])
    message = f"Named after a table, but with no foreign key, and so plain values: {listed}."
    return [ImportNote(subject=name, message=message)] if loose else []


def _other_remarks(rules: Rules) -> list[ImportNote]:
    table = rules.table
    remarks = [
        f"The enum {column.name.text} also takes the empty text, which the examples leave out."
        for column in table.columns.values()
        if column.type.name == "enum" and "" in column.type.arguments
    ]
    remarks += [
        f"Its {_describe(rule)} is left out, since it is switched off or NOT ENFORCED."
        for rule in table.disabled
    ]
    if table.is_foreign and table.checks:
        remarks.append("It is a foreign table, whose constraints PostgreSQL does not check.")
    if not table.keys and [field.kind for field in rules.model.fields] == ["reference"] * 2:
        remarks.append("It links two tables but has no key, so it can hold the same pair twice.")
    return [ImportNote(subject=table.name.text, message=remark) for remark in remarks]


def _partly_null_keys(rules: Rules) -> list[ImportNote]:
    """SQL does not check a foreign key with a NULL in it, unless it says MATCH FULL."""
    loose = [
        key
        for field, key in rules.model.references
        if len(rules.model.optional_columns(field)) > 1 and not key.match_full
    ]
    return [
        ImportNote(
            subject=rules.table.name.text,
            message=f"The database also accepts a row with only some of {', '.join(key.columns)} "
            f"set, and does not look it up in {key.target.text}. The examples set all or none.",
        )
        for key in loose
    ]
