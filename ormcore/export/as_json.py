"""Grids as JSON, for programs. Tables have the titles that the window shows."""

import json
from collections.abc import Sequence

from ormcore.examples.outcome import Examples, NotShown
from ormcore.export.flat import filled_rows, titled_leaves
from ormcore.export.key_labels import key_labels, names_by_type
from ormcore.export.notes import rules_in_view
from ormcore.tables.grid import Grid
from ormcore.tables.model import Cell, Table

Record = dict[str, object]


def as_json(grids: Sequence[Grid]) -> str:
    """The grids, one to a line: the indenting encoder is several times slower."""
    lines = (json.dumps(_grid(grid), ensure_ascii=False) for grid in grids)
    return '{"format": 1, "grids": [\n' + ",\n".join(lines) + "\n]}\n"


def _grid(grid: Grid) -> Record:
    examples = grid.examples
    view, names = examples.view, names_by_type(grid)
    return {
        "root": grid.schema.name_of(grid.spec.tree.root.type),
        "name": grid.spec.name,
        "instances": {
            type_id: examples.population.instances.get(type_id, ()) for type_id in view.types
        },
        "labels": key_labels(grid, names),
        "captions": {key: grid.captions[key].text for key in names},
        "labels_by_type": {
            key: by_type for key, by_type in names.items() if len({*by_type.values()}) > 1
        },
        "facts": {fact: _fact(examples, fact) for fact in view.facts},
        "not_shown": [_not_shown(missing) for missing in examples.not_shown],
        "unenforced": [
            {"constraint": rule.constraint, "reason": rule.reason} for rule in examples.unenforced
        ],
        "tables": [_table(table) for table in grid.tables if _has_facts(table)],
        "rules": [sentence for note in rules_in_view(grid) for sentence in note.details],
        "names": {subject: view.name_of(subject) for subject in (*view.types, *view.facts)},
    } | _real(grid)


def _real(grid: Grid) -> Record:
    if grid.real is None:
        return {}
    unread = [{"subject": subject, "reason": reason} for subject, reason in grid.real.unread]
    unchecked = [{"constraint": rule, "reason": reason} for rule, reason in grid.real.unchecked]
    rules = {"broken": grid.real.broken, "unchecked": unchecked}
    return {"data": {"source": grid.real.source, "unread": unread, **rules}}


def _fact(examples: Examples, fact_id: str) -> Record:
    view, population = examples.view, examples.population
    record: Record = {
        "roles": view.facts[fact_id].role_ids,
        "rows": population.facts.get(fact_id, ()),
    }
    if fact_id in view.objectifier:
        record["objects"] = population.objects.get(fact_id, ())
    return record


def _not_shown(missing: NotShown) -> Record:
    case = missing.case
    record: Record = {
        "fact": case.fact,
        "case": case.kind,
        "roles": case.roles,
        "reason": missing.reason,
        "verdict": missing.verdict,
        "constraints": missing.constraints,
    }
    return record | ({"count": case.count} if case.count else {})


def _has_facts(table: Table) -> bool:
    """Whether a table is more than a column of subtypes, which "instances" gives."""
    return table.parent is None or any(group.fact for group in table.groups)


def _table(table: Table) -> Record:
    """A table in labels, without its column of subtypes, and with unused values as last rows."""
    columns = [(group, column) for group in table.groups for column in group.columns]
    leaves = [
        (leaf, title, group.reading)
        for (group, column), span in zip(columns, table.spans, strict=True)
        if not column.subtypes
        for leaf, (title, _) in enumerate(titled_leaves(column, column.title), span.start)
    ]
    starts, root = {band.rows.start for band in table.bands}, table.spans[0]
    rows = [
        [row[leaf] for leaf, _, _ in leaves]
        for at, row in enumerate(filled_rows(table, with_unused=True))
        if at in starts or any(row[leaf].kind != "blank" for leaf, _, _ in leaves[len(root) :])
    ]
    more = [
        {"row": at, "column": place, "count": cell.more}
        for at, row in enumerate(rows)
        for place, cell in enumerate(row)
        if cell.more
    ]
    record: Record = {
        "columns": [title for _, title, _ in leaves],
        "readings": [reading for _, _, reading in leaves],
        "rows": [list(map(_label, row)) for row in rows],
    }
    return record | ({"more": more} if more else {})


def _label(cell: Cell) -> str | None:
    return None if cell.kind == "nil" else cell.label
