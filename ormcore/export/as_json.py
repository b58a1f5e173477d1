"""Grids as JSON, for programs. Keys may be added, but none is ever changed or dropped."""

import json
from collections.abc import Sequence

from ormcore.examples.outcome import Examples, NotShown
from ormcore.export.flat import filled_rows, headings
from ormcore.export.key_labels import key_labels, names_by_type
from ormcore.tables.grid import Grid
from ormcore.tables.model import Table

Record = dict[str, object]


def as_json(grids: Sequence[Grid], ascii_only: bool = False) -> str:
    """One line for each grid: the indenting encoder is several times slower."""
    lines = (json.dumps(_grid(grid), ensure_ascii=ascii_only) for grid in grids)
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
        "labels_by_type": {
            key: by_type for key, by_type in names.items() if len({*by_type.values()}) > 1
        },
        "facts": {fact: _fact(examples, fact) for fact in view.facts},
        "not_shown": [_not_shown(missing) for missing in examples.not_shown],
        "unenforced": [
            {"constraint": rule.constraint, "reason": rule.reason} for rule in examples.unenforced
        ],
        "tables": [_table(table) for table in grid.tables],
        "names": {subject: view.name_of(subject) for subject in (*view.types, *view.facts)},
    }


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


def _table(table: Table) -> Record:
    heads = headings(table)
    return {
        "columns": [head.title for head in heads],
        "readings": [head.reading for head in heads],
        "rows": [
            [None if cell.kind == "nil" else cell.text for cell in row]
            for row in filled_rows(table)
        ],
    }
