"""Test data for a schema that was read from SQL."""

from collections.abc import Iterator

from ormcore.document import Document
from ormcore.examples.generate import whole_examples
from ormcore.examples.outcome import Examples
from ormcore.formats.overwrite import SQL_HEADER
from ormcore.formats.sql.catalog import Check, Key
from ormcore.formats.sql.dialects import TITLES, comment
from ormcore.formats.sql.modelling.mapping import Mapping, TableModel
from ormcore.formats.sql.reader import NOT_READ, stored_tables
from ormcore.formats.sql.testdata.inserts import Inserts, table_order
from ormcore.formats.sql.testdata.output import DataSet, DataTable
from ormcore.formats.sql.testdata.population import loadable_schema, new_rules
from ormcore.formats.sql.testdata.repair import TableChecks
from ormcore.formats.sql.testdata.rows import Row, is_unknown_type, table_rows
from ormcore.language.constraints import verbalize_constraint
from ormcore.progress import Progress, silent
from ormcore.schema.constraints import subjects_of

_VERDICTS = {
    True: "The rows were tried against it, and pass.",
    False: "Some rows break it, so the database will refuse them.",
    None: "The database may hold it against the rows.",
}


def generate_test_data(document: Document, progress: Progress = silent) -> DataSet:
    """One small significant population of all tables.

    Raises `OrmgridError` unless the document's schema was read from SQL.
    """
    modelled, mapping = stored_tables(document)
    examples = whole_examples(loadable_schema(modelled, mapping, document.schema), progress)
    progress("Writing the rows")
    rows = table_rows(mapping, examples.population)
    ruled = {s for rule in new_rules(modelled, document.schema) for s in subjects_of(rule)}
    for key, model in mapping.tables.items():
        if model.table.checks:
            TableChecks(mapping, model).mend(rows[key], _free_columns(mapping, model, ruled))
    inserts = Inserts(mapping, rows)
    statements = inserts.statements()
    warnings = [*_unenforced(mapping, examples, rows), *_other_risks(mapping, rows)]
    warnings += [f"{n.subject}: {n.message}" for n in document.notes if NOT_READ in n.message]
    if names := ", ".join(inserts.unchecked):
        warnings.append(
            f"{names}: these rows refer to each other through columns that cannot be NULL, so "
            "the script turns the checking of foreign keys off around them. They obey the keys."
        )
    title = comment(f"test data for {document.schema.name}, in {TITLES[mapping.catalog.dialect]}.")
    head = "\n".join([f"{SQL_HEADER}: {title[3:]}", *map(comment, warnings)])
    order = (key for group in table_order(mapping) for key in group)
    tables = tuple(_data_table(mapping.tables[key], rows[key]) for key in order)
    return DataSet("\n\n".join([head, *statements]) + "\n", tables, tuple(warnings))


def _data_table(model: TableModel, rows: list[Row]) -> DataTable:
    columns = model.table.columns
    names = list(rows[0] if rows else columns)
    schema = model.table.name.key.rpartition(".")[0] if "." not in model.table.name.text else ""
    return DataTable(
        ".".join(filter(None, (schema, model.table.name.text))),
        tuple(columns[name].name.text for name in names),
        tuple(tuple(row.values()) for row in rows),
    )


def _free_columns(mapping: Mapping, model: TableModel, ruled: set[str]) -> set[str]:
    """The columns that no other row, and none of the user's new rules, depends on."""
    references = [key for other in mapping.tables.values() for _, key in other.references]
    own = model.table.name.key
    bound = {name for key in references if key.target.key == own for name in key.target_columns}
    bound |= {name for _, key in model.references if key.columns[1:] for name in key.columns}
    bound |= {c for f in model.fields if ruled & {f.near, f.far, f.player} for c in f.columns}
    bound |= {name for key in model.table.keys if key.where for name in key.where.columns}
    return set(model.table.columns) - bound


def _unenforced(mapping: Mapping, examples: Examples, rows: dict[str, list[Row]]) -> Iterator[str]:
    for left_out in examples.unenforced:
        rule = examples.view.constraint.get(left_out.constraint)
        if rule is None or rule.deontic:
            continue
        origin = next(iter(mapping.origins.get(rule.id, ())), None)
        if rule.kind != "opaque" or origin is None:
            yield f"{verbalize_constraint(examples.view, rule)} {_VERDICTS[None]}"
            continue
        model, verdict = mapping.tables[origin.table], None
        if isinstance(origin.rule, Check):
            verdict = TableChecks(mapping, model).verdict(origin.rule, rows[origin.table])
        elif isinstance(origin.rule, Key) and not origin.rule.expression:
            verdict = _is_unique(origin.rule, rows[origin.table]) or None
        yield f"{model.table.name.text}: the model lacks “{rule.text}”. {_VERDICTS[verdict]}"


def _is_unique(key: Key, rows: list[Row]) -> bool:
    values = [tuple(row.get(name) for name in key.columns) for row in rows]
    counted = [value for value in values if key.nulls_equal or None not in value]
    return len(set(counted)) == len(counted)


def _other_risks(mapping: Mapping, rows: dict[str, list[Row]]) -> Iterator[str]:
    for key, model in mapping.tables.items():
        table, name = model.table, model.table.name.text
        if not rows[key]:
            yield f"{name}: it has no rows, since none was found that obeys the rules."
        for trigger in table.triggers:
            yield f"{name}: the trigger {trigger} may refuse or change the rows."
        ruled = {column for rule in table.keys + table.foreign_keys for column in rule.columns}
        ruled |= {column for check in table.checks for column in check.condition.columns}
        for column in table.columns.values():
            if column.generated and column.name.key in ruled:
                yield f"{name}: {column.name.text} is computed, so its rules may refuse the rows."
            elif not column.generated and is_unknown_type(column, mapping.catalog.dialect):
                filled = "left NULL" if table.is_nullable(column.name.key) else "given a guess"
                cause = f"ormgrid does not know the type {column.type.sql}"
                yield f"{name}: {column.name.text} is {filled}, as {cause}."
