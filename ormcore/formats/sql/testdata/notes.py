"""What a database needs before it takes the test data, and what it may still hold against it."""

from collections.abc import Iterator

from ormcore.examples.outcome import Examples
from ormcore.formats.sql.testdata.checks import TableChecks
from ormcore.formats.sql.testdata.population import is_remote
from ormcore.formats.sql.testdata.rows import TableRow, is_unknown_type, with_computed
from ormcore.formats.sql.testdata.script import keeps_own_rows
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing
from ormcore.relational.catalog import Catalog, Check, Column, ForeignKey, Key, Table
from ormcore.relational.ddl.tables import find_table
from ormcore.relational.mapping import Mapping

_VERDICTS = {
    True: "The rows were tried against it, and pass.",
    False: "Some rows break it, so the database will refuse them.",
    None: "The database may hold it against the rows.",
}


def outside_keys(mapping: Mapping, table: Table) -> list[ForeignKey]:
    """The foreign keys to tables that the script does not define."""
    return [key for key in table.foreign_keys if not find_table(mapping.catalog, key.target)]


def needs(mapping: Mapping, order: list[str], rows: dict[str, list[TableRow]]) -> Iterator[str]:
    """What the user has to do or to know first. `order` has each table after its targets."""
    tables = [mapping.tables[key].table for key in order]
    if kept := [table.name.text for table in tables if keeps_own_rows(mapping, table)]:
        yield (
            f"{listing(kept)}: the schema's own script puts rows there. If they are there, "
            "they stay, and take the place of test data."
        )
    seeded = [t.name.text for t in tables if t.seeded and not keeps_own_rows(mapping, t)]
    if seeded:
        yield (
            f"{listing(seeded[::-1])}: the schema's own script puts rows there, and test data "
            "loads only into empty tables. Create the tables without those rows, or in a test "
            "database delete them first, in this order."
        )
    for table in tables:
        for key in outside_keys(mapping, table):
            values = (tuple(row.get(name) for name in key.columns) for row in rows[table.name.key])
            wanted = [", ".join(map(str, v)) for v in dict.fromkeys(values) if None not in v]
            columns = ", ".join(table.columns[name].name.text for name in key.columns)
            if wanted:
                yield (
                    f"{table.name.text}: {columns} refers to {key.target.sql}, which the schema "
                    f"does not define. First give that table rows for: {'; '.join(wanted)}."
                )


def remote_tables(catalog: Catalog) -> Iterator[str]:
    for table in catalog.tables.values():
        if is_remote(catalog, table):
            yield f"{table.name.text}: it gets no rows, since they could go on to another server."


def unenforced(
    mapping: Mapping, examples: Examples, rows: dict[str, list[TableRow]]
) -> Iterator[str]:
    """The rules that the rows were not made to obey, each with what is known of them."""
    for left_out in examples.unenforced:
        rule = examples.view.constraint.get(left_out.constraint)
        if rule is None or rule.deontic:
            continue
        origin = next(iter(mapping.origins.get(rule.id, ())), None)
        if mapping.is_designed:  # the tables enforce no rule that the rows could not obey
            yield f"{verbalize_constraint(examples.view, rule)} The rows may break this rule."
            continue
        if rule.kind != "opaque" or origin is None:
            yield f"{verbalize_constraint(examples.view, rule)} {_VERDICTS[None]}"
            continue
        model, verdict = mapping.tables[origin.table], None
        whole = with_computed(model.table, rows[origin.table], mapping.catalog.dialect)
        if isinstance(origin.rule, Check):
            verdict = TableChecks(mapping, model).verdict(origin.rule, whole)
        elif isinstance(origin.rule, Key) and not origin.rule.expression:
            verdict = _is_unique(origin.rule, whole) or None
        elif origin.rule in outside_keys(mapping, model.table):
            continue
        yield f"{model.table.name.text}: the model lacks “{rule.text}”. {_VERDICTS[verdict]}"


def _is_unique(key: Key, rows: list[TableRow]) -> bool:
    """Whether rows are known to pass a key. A column that they lack might be alike in all."""
    values = [tuple(row.get(name, "") for name in key.columns) for row in rows]
    counted = [value for value in values if key.nulls_equal or None not in value]
    return len(set(counted)) == len(counted)


def other_risks(mapping: Mapping, rows: dict[str, list[TableRow]]) -> Iterator[str]:
    for key, model in mapping.tables.items():
        table, name = model.table, model.table.name.text
        if not rows[key]:
            yield f"{name}: it has no rows, since none was found that obeys the rules."
        for trigger in table.triggers:
            yield f"{name}: the trigger {trigger} may refuse or change the rows."
        for column in table.columns.values():
            if column.generated and not _obeys_its_rules(mapping, table, column, rows[key]):
                yield f"{name}: {column.name.text} is computed, so its rules may refuse the rows."
            elif not column.generated and is_unknown_type(column, mapping.catalog.dialect):
                filled = "left NULL" if table.is_nullable(column.name.key) else "given a guess"
                cause = f"ormgrid does not know the type {column.type.sql}"
                yield f"{name}: {column.name.text} is {filled}, as {cause}."


def _obeys_its_rules(mapping: Mapping, table: Table, column: Column, rows: list[TableRow]) -> bool:
    """Whether a computed column is known to."""
    name, model = column.name.key, mapping.tables[table.name.key]
    whole = with_computed(table, rows, mapping.catalog.dialect)
    referring = (key for other in mapping.tables.values() for _, key in other.references)
    checks = (check for check in table.checks if name in check.condition.columns)
    return (
        (table.is_nullable(name) or all(row.get(name, "") is not None for row in whole))
        and all(_is_unique(key, whole) for key in table.keys if name in key.columns)
        and all(TableChecks(mapping, model).verdict(check, whole) for check in checks)
        and not any(name in key.columns for key in table.foreign_keys)
        and not any(k.target.key == table.name.key and name in k.target_columns for k in referring)
    )
