"""Test data for the tables of a SQL schema, or for those that any model maps to."""

from ormcore.document import Dialect, Document
from ormcore.examples.generate import whole_examples
from ormcore.formats.sql.testdata import notes
from ormcore.formats.sql.testdata.checks import TableChecks
from ormcore.formats.sql.testdata.inserts import Inserts, table_order
from ormcore.formats.sql.testdata.output import DataSet, DataTable
from ormcore.formats.sql.testdata.population import loadable_schema, loadable_tables, new_rules
from ormcore.formats.sql.testdata.rows import TableRow, table_rows
from ormcore.formats.sql.testdata.script import guarded
from ormcore.progress import Progress, silent
from ormcore.relational.catalog import Check
from ormcore.relational.dialects import TITLES, comment
from ormcore.relational.mapping import Mapping, TableModel
from ormcore.relational.rmap.design import design_tables
from ormcore.relational.stored import read_mapping
from ormcore.schema.constraints import subjects_of


def generate_test_data(
    document: Document, progress: Progress = silent, dialect: Dialect | None = None
) -> DataSet:
    """One small significant population of all tables.

    With a dialect, they are the tables that Rmap gives in it. Without, they are those that the
    schema was read from, and it raises `OrmgridError` if there are none.
    """
    if dialect:
        design = design_tables(document.schema, dialect, document.separate)
        return rows_for(design.mapping, progress)
    stored = read_mapping(document)
    mapping = loadable_tables(stored, document.schema)
    added = new_rules(document.imported or stored.schema, document.schema, mapping.schema)
    examples = whole_examples(loadable_schema(mapping, document.schema, added), progress)
    progress("Writing the rows")
    rows = table_rows(mapping, examples.population)
    ruled = {subject for rule in added for subject in subjects_of(rule)}
    origins = (o for rule in examples.unenforced for o in mapping.origins.get(rule.constraint, ()))
    lacking = {origin.table for origin in origins if isinstance(origin.rule, Check)}
    for key, model in mapping.tables.items():
        _leave_outside_keys_null(mapping, model, rows[key], ruled)
        if key in lacking:
            TableChecks(mapping, model).mend(rows[key], _free_columns(mapping, model, ruled))
    order = [key for group in table_order(mapping) for key in group]
    warnings = [*notes.needs(mapping, order, rows), *notes.unenforced(mapping, examples, rows)]
    warnings += [*notes.other_risks(mapping, rows), *notes.remote_tables(stored.catalog)]
    warnings += [f"{n.subject}: {n.message}" for n in document.notes if n.unread]
    return data_set(mapping, rows, warnings, document.schema.name)


def rows_for(designed: Mapping, progress: Progress = silent) -> DataSet:
    """Test data for the tables that Rmap has made of a schema."""
    examples = whole_examples(designed.schema, progress)
    progress("Writing the rows")
    rows = table_rows(designed, examples.population)
    risks = [*notes.unenforced(designed, examples, rows), *notes.other_risks(designed, rows)]
    return data_set(designed, rows, risks)


def data_set(
    mapping: Mapping, rows: dict[str, list[TableRow]], risks: list[str], name: str = ""
) -> DataSet:
    """Some rows with the script that loads them."""
    inserts, warnings = Inserts(mapping, rows), list(risks)
    statements = guarded(mapping, rows, inserts.statements())
    order = [key for group in table_order(mapping) for key in group]
    if names := ", ".join(inserts.unchecked):
        warnings.append(
            f"{names}: these rows refer to each other through columns that cannot be NULL, so "
            "the script turns the checking of foreign keys off around them. They obey the keys."
        )
    name = name or mapping.schema.name or "the model"
    about = f"test data for {name}, in {TITLES[mapping.catalog.dialect]}."
    head = "\n".join(map(comment, [f"Written by ormgrid: {about}", *warnings]))
    tables = tuple(_data_table(mapping.tables[key], rows[key]) for key in order)
    return DataSet("\n\n".join([head, *statements]) + "\n", tables, tuple(warnings))


def _data_table(model: TableModel, rows: list[TableRow]) -> DataTable:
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


def _leave_outside_keys_null(
    mapping: Mapping, model: TableModel, rows: list[TableRow], ruled: set[str]
) -> None:
    """Rows that refer to no table outside the schema need nothing of it."""
    table = model.table
    for key in notes.outside_keys(mapping, table):
        bound = {name for check in table.checks for name in check.condition.columns}
        bound |= {name for unique in table.keys if unique.nulls_equal for name in unique.columns}
        free = _free_columns(mapping, model, ruled) - bound
        names = [name for name in key.columns if name in free and table.is_nullable(name)]
        for row in rows if len(names) == len(key.columns) or not key.match_full else ():
            row.update({name: None for name in names if name in row})
