"""What a cell says, in words."""

from collections.abc import Sequence

from ormcore.examples.outcome import Examples
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import fact_rules, possibilities, verbalize_absence, verbalize_fact
from ormcore.schema.model import Schema
from ormcore.tables.model import CellRef, FactRef, Group, Table

_MOST = 6  # sentences about one cell
_MOST_RULES = 2  # the header has them all

Words = tuple[list[str], list[str]]
"""What is so, and then the remarks on it."""


def cell_words(
    examples: Examples, tables: Sequence[Table], at: CellRef, facts: Sequence[FactRef]
) -> Words:
    """The facts that a cell links to, or what its nil denies; then the rules of its fact type."""
    table = tables[at.table]
    cell, column = table.rows[at.row][at.leaf], table.columns[table.column_at(at.leaf)]
    if cell.kind == "blank":
        return [], []
    group = next(each for each in table.groups if any(c is column for c in each.columns))
    said = [_fact_sentence(examples, table, each) for each in facts[:_MOST]]
    if len(facts) > _MOST:
        said.append(f"… and {len(facts) - _MOST} more.")
    said = said or _absences(examples, table, at.row, group)[:_MOST]
    if cell.kind == "value" and (column.parts or not said):
        said.insert(0, f"{table.leaves[at.leaf].title}: {cell.text}")
    remarks = [f"{cell.text}: {cell.note}"] if cell.note else []
    view = examples.view
    rules = rules_of(view, group) + possibilities(view, group.fact or "", examples.shown)
    return said, remarks + (rules[:_MOST_RULES] if said else [])


def rules_of(schema: Schema, group: Group) -> list[str]:
    """The rules of a group's fact type, or the constraint behind a derived one."""
    if group.fact in schema.facts:
        return fact_rules(schema, group.fact)
    return [verbalize_constraint(schema, schema.constraint[group.fact])] if group.fact else []


def _fact_sentence(examples: Examples, table: Table, fact: FactRef) -> str:
    near = next((group.near for group in table.groups if group.fact == fact.fact), None)
    row = examples.population.facts[fact.fact][fact.row]
    return verbalize_fact(examples.view, examples.population, fact.fact, row, near)


def _absences(examples: Examples, table: Table, row: int, asked: Group) -> list[str]:
    """What the nils in a row say: of its root, or in the last band of the values beside them."""
    root, spans = table.band_at(row).key, iter(table.spans)
    absent: list[tuple[str, str]] = []
    for group in table.groups:
        cells = [(column, table.rows[row][next(spans).start]) for column in group.columns]
        if group.fact not in examples.view.facts or (asked.fact and asked is not group):
            continue
        if root is None:
            absent += [(c.role, cell.owner) for c, cell in cells if c.role and cell.owner]
        elif group.near and all(cell.kind == "nil" and not cell.owner for _, cell in cells):
            absent.append((group.near, root))
    return [verbalize_absence(examples.view, examples.population, *each) for each in absent]
