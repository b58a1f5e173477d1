"""What is said beside a grid's tables: its rules, and what the examples leave out."""

from dataclasses import dataclass

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import possibilities, verbalize_case
from ormcore.language.readings import fact_phrase
from ormcore.tables.grid import Grid
from ormcore.tables.model import NIL, Table
from ormcore.tables.sentences import rules_of

LEGEND = f"A dash ({NIL}) means: no such fact. Lists that stand side by side are independent."


@dataclass(frozen=True, slots=True)
class Remark:
    subject: str
    details: tuple[str, ...]


def table_title(grid: Grid, table: Table) -> str:
    """The root's name, and the table that it comes from, since a type can head several."""
    title = table.columns[0].title
    if table.columns[0].node is None:
        return f"{title} (derived)"
    if table.parent is None:
        return title
    return f"{title} (from {grid.tables[table.parent].columns[0].title})"


def fact_remarks(grid: Grid, table: Table) -> list[Remark]:
    """Each fact type of a table, with what its constraints say and the repeats that it shows."""
    schema, shown = grid.schema, grid.examples.shown
    remarks = {
        group.fact: Remark(
            fact_phrase(schema, group.fact, group.near)
            if group.fact in schema.facts
            else group.reading,
            (*rules_of(schema, group), *possibilities(schema, group.fact or "", shown)),
        )
        for group in table.groups[1:]
    }
    return [each for each in remarks.values() if each.details]


def omissions(grid: Grid) -> dict[str, list[Remark]]:
    """Under their headings, the cases that are not shown and the rules that are not enforced."""
    schema, examples = grid.schema, grid.examples
    sections = {
        "Not shown": [
            Remark(verbalize_case(schema, each.case), (each.reason,)) for each in examples.not_shown
        ],
        "Not enforced": [
            Remark(verbalize_constraint(schema, schema.constraint[each.constraint]), (each.reason,))
            if each.constraint in schema.constraint
            else Remark(each.reason, ())
            for each in examples.unenforced
        ],
    }
    return {heading: remarks for heading, remarks in sections.items() if remarks}


def tally(grid: Grid) -> str:
    examples = grid.examples
    total, unenforced = len(examples.cases), len(examples.unenforced)
    cases = f"Significant cases shown: {total - len(examples.not_shown)} of {total}."
    if unenforced:
        return f"{cases} Rules in view that are not enforced: {unenforced}."
    return f"{cases} Every constraint in view holds."
