"""The tables that stand for a grid until it has its examples."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ormcore.document import GridSpec
from ormcore.schema.constraints import subjects_of
from ormcore.schema.model import Schema
from ormcore.tables.build import Lines, with_bands
from ormcore.tables.grid import Grid
from ormcore.tables.headers.columns import empty_tables
from ormcore.tables.model import BLANK, Cell, Group, Table

_BLANK_ROWS = 4


class Provisional(NamedTuple):
    """Tables with their new headers, and the ids of those whose rows are still to come."""

    tables: tuple[Table, ...]
    waiting: frozenset[str]


def provisional_tables(earlier: Grid | None, schema: Schema, spec: GridSpec) -> Provisional:
    """The tables of a changed grid. Those that the change does not touch are the earlier ones."""
    old = {table.id: table for table in earlier.tables} if earlier else {}
    touched = _touched(earlier.schema, schema) if earlier else set()
    not_shown = [missing.case for missing in earlier.examples.not_shown] if earlier else []
    resized = earlier is not None and earlier.spec.size != spec.size
    tables: list[Table] = []
    waiting: set[str] = set()
    for header in empty_tables(schema, spec.tree, not_shown):
        before = old.get(header.id)
        if before and before.groups == header.groups and not (resized or touched & _shown(header)):
            tables.append(replace(before, parent=header.parent))
        else:
            tables.append(_with_earlier_rows(header, before))
            waiting.add(header.id)
    for table in old.values():
        if table.derived and table.id in spec.derived:
            tables.append(table)
            waiting.update([table.id] * bool(resized or touched & _shown(table)))
    return Provisional(tuple(tables), frozenset(waiting))


def _touched(before: Schema, after: Schema) -> set[str]:
    """The roles and the object types that have changed, or whose constraints have."""
    if before is after:
        return set()
    old, new = before.constraint, after.constraint
    changed = [c for c in (*old.values(), *new.values()) if old.get(c.id) != new.get(c.id)]
    subjects = {subject for constraint in changed for subject in subjects_of(constraint)}
    supertypes = {after.player[subject] for subject in subjects if subject in after.subtyping}
    types = {t.id for t in after.object_types if t != before.types.get(t.id)}
    return subjects | supertypes | types


def _shown(table: Table) -> set[str]:
    roles = {box.role for group in table.groups for box in group.boxes}
    return roles | {column.type for column in (*table.columns, *table.leaves)}


def _with_earlier_rows(header: Table, before: Table | None) -> Table:
    """A header over the texts that its groups had. The cells link to nothing."""
    if before is None or not before.rows:
        blank = [[BLANK] * len(header.group_spans[0])]
        band: list[Lines] = [blank, *([] for _ in header.groups[1:])]
        return with_bands(header, [("", band)] * _BLANK_ROWS)
    span_of = dict(zip(map(_identity, before.groups), before.group_spans, strict=True))

    def line(group: Group, width: int, row: Sequence[Cell]) -> list[Cell]:
        cells = [row[leaf] for leaf in span_of.get(_identity(group), ())]
        return [c._replace(key=None, owner=None, fact=None) for c in cells] or [BLANK] * width

    groups = list(zip(header.groups, map(len, header.group_spans), strict=True))
    bands: list[tuple[str | None, list[Lines]]] = [
        ("", [[line(*group, before.rows[row]) for row in band.rows] for group in groups])
        for band in before.bands
        if band.key is not None
    ]
    return with_bands(header, bands)


def _identity(group: Group) -> tuple[object, ...]:
    leaves = ((leaf.node, leaf.type) for column in group.columns for leaf in column.leaves)
    return (group.fact, bool(group.reading), *leaves)
