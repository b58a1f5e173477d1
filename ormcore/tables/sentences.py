"""What a cell says, in words."""

from collections.abc import Sequence

from ormcore.captions.assignment import Captions
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing, sentence, with_article
from ormcore.language.examples import fact_rules, possibilities
from ormcore.language.facts import ClauseWriter
from ormcore.schema.model import Schema
from ormcore.tables.grid import Grid
from ormcore.tables.headers.cardinality import conditional_rules, subtypings_of
from ormcore.tables.model import Cell, CellRef, Column, FactRef, Group, Table

_MOST = 6  # sentences about one cell
_MOST_RULES = 2  # the header has them all

Words = tuple[list[str], list[str]]
"""What is so, and then the remarks on it."""


def cell_words(grid: Grid, tables: Sequence[Table], at: CellRef, facts: Sequence[FactRef]) -> Words:
    """The facts that a cell links to, or what its nil denies; then the rules of its fact type."""
    table, captions, view = tables[at.table], grid.captions, grid.examples.view
    cell, column = table.rows[at.row][at.leaf], table.columns[table.column_at(at.leaf)]
    group, root = table.groups[table.group_at(at.leaf)], table.band_at(at.row).key
    if cell.kind == "blank":
        return [], []
    if column.subtypes and root:
        return [_membership(captions, column, root, cell)], rules_of(view, group)[:_MOST_RULES]
    said = [_fact_sentence(captions, table, fact) for fact in facts[:_MOST]]
    if len(facts) > _MOST:
        said.append(f"… and {len(facts) - _MOST} more.")
    said = said or _absences(captions, table, at.row, group)[:_MOST]
    if cell.kind == "value" and (column.parts or not said):
        said.insert(0, f"{table.leaves[at.leaf].title}: {cell.text}")
    remarks = [f"{cell.text}: {cell.note}"] if cell.note else []
    if cell.kind == "nil" and cell.note:
        remarks = [f"This {cell.note}."]
    if cell.key and captions[cell.key].kind == "surrogate":
        described = captions.described(cell.key, captions[cell.key].type)
        remarks.append(f"{cell.text} stands for {described}.")
    rules = rules_of(view, group) + possibilities(view, group.fact or "", grid.examples.shown)
    return said, remarks + (rules[:_MOST_RULES] if said else [])


def rules_of(schema: Schema, group: Group) -> list[str]:
    """The rules of a group's fact type or subtypes, or the constraint behind a derived one."""
    if group.fact in schema.facts:
        rules = conditional_rules(schema, *schema.facts[group.fact].role_ids)
        return fact_rules(schema, group.fact) + [verbalize_constraint(schema, r) for r in rules]
    column = group.columns[0]
    defining = (c for c in schema.constraints_on(*column.subtypes) if c.kind == "conditional")
    constraints = [*schema.constraints_on(*subtypings_of(schema, column)), *defining]
    if group.fact in schema.constraint:
        constraints = [schema.constraint[group.fact]]
    return [verbalize_constraint(schema, constraint, brief=True) for constraint in constraints]


def _membership(captions: Captions, column: Column, key: str, cell: Cell) -> str:
    names = [with_article(captions.view.name_of(t)) for t in cell.subtypes or column.subtypes]
    if cell.subtypes:
        said = listing(names)
    elif len(names) <= 2:
        said = f"neither {names[0]} nor {names[1]}" if names[1:] else f"not {names[0]}"
    else:
        said = f"of none of the kinds of {captions.view.name_of(column.type)}"
    return sentence(f"{captions.term(key, column.type)} is {said}")


def _fact_sentence(captions: Captions, table: Table, ref: FactRef) -> str:
    row = captions.population.facts[ref.fact][ref.row]
    start = next((group.near for group in table.groups if group.fact == ref.fact), None)
    return sentence(ClauseWriter(captions).clause((ref.fact, row), start))


def _absences(captions: Captions, table: Table, row: int, asked: Group) -> list[str]:
    """What the nils in a row say of its root, or what the footer says of an instance."""
    view, root, spans = captions.view, table.band_at(row).key, iter(table.spans)
    absent: list[tuple[str, str]] = []
    for group in table.groups:
        cells = [(column, table.rows[row][next(spans).start]) for column in group.columns]
        if group.fact not in view.facts or (asked.fact and asked is not group):
            continue
        if root is None:
            absent += [(c.role, cell.owner) for c, cell in cells if c.role and cell.owner]
        elif root and group.near and all(c.kind == "nil" and not c.owner for _, c in cells):
            absent.append((group.near, root))
    return [sentence(ClauseWriter(captions).absence(role, key)) for role, key in absent]
