"""An example laid out in the tables of a grid, with its cells marked."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ormcore.checker import Fact
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.situations import is_absence
from ormcore.schema.population import Population
from ormcore.tables.grid import Grid, tables_with
from ormcore.tables.model import Cell, CellRef, FactRef, Preview, Table


def preview_of(grid: Grid, exhibit: Exhibit, judged: bool = True) -> Preview | None:
    """An example in the tables of the grid that it was made from; None if it has no cell there.

    What a forbidden example adds is crossed out, unless the verdict is to be withheld.
    """
    example, situation = exhibit.example, exhibit.question.situation
    if example is None or example.grid_population != grid.examples.population:
        return None
    facts, keys = example.witness
    population = example.population
    if not facts and exhibit.standing != "allowed":
        population = _bringing_forward(population, keys)
    tables = tables_with(grid, population)
    cells = fact_cells(tables, population, facts)
    known = fact_cells(tables, population, facts, grid.examples.population)
    new = frozenset(ref for ref in cells - known if ref.leaf not in tables[ref.table].spans[0])
    if is_absence(situation):
        cells = frozenset(_nil_cells(tables, situation.subjects, keys[0]))
    elif situation.kind == "value":
        new = frozenset(ref for ref, cell in _cells(tables) if cell.text == situation.value)
        new = new & cells or new
    cells = cells or new
    cells = cells or frozenset(ref for ref, cell in _cells(tables) if cell.owner in keys)
    struck = (new or cells) if judged and exhibit.standing != "allowed" else frozenset()
    return Preview(tables, struck, cells - struck) if cells else None


def _bringing_forward(population: Population, keys: Collection[str]) -> Population:
    """A table shows only the first of the instances that stand in no row."""
    instances = {
        type_id: tuple(sorted(members, key=lambda key: key not in keys))
        for type_id, members in population.instances.items()
    }
    return replace(population, instances=instances)


def fact_cells(
    tables: Sequence[Table],
    population: Population,
    facts: Collection[Fact],
    within: Population | None = None,
) -> frozenset[CellRef]:
    """The cells of some facts, with those of their roots; `within` keeps only that one's facts."""
    wanted: set[FactRef] = set()
    for fact_id, row in facts:
        places = [at for at, other in enumerate(population.facts[fact_id]) if other == row]
        known = len(places) if within is None else within.facts[fact_id].count(row)
        wanted.update(FactRef(fact_id, at) for at in places[:known])
    cells: set[CellRef] = set()
    for ref in (ref for ref, cell in _cells(tables) if cell.fact in wanted):
        table = tables[ref.table]
        first = table.band_at(ref.row).rows.start
        cells.update([ref, *(CellRef(ref.table, first, leaf) for leaf in table.spans[0])])
    return frozenset(cells)


def _nil_cells(tables: Sequence[Table], roles: Collection[str], key: str) -> Iterator[CellRef]:
    """The rows that say that an instance does not play some roles."""
    for at, table in enumerate(tables):
        column = 1
        for group in table.groups[1:]:
            spans = table.spans[column : column + len(group.columns)]
            column += len(group.columns)
            leaves = [*table.spans[0], *(leaf for span in spans for leaf in span)]
            far = [s.start for s, c in zip(spans, group.columns, strict=True) if c.role in roles]
            for band in table.bands:
                if band.key == key and group.near in roles:
                    yield from (CellRef(at, band.rows.start, leaf) for leaf in leaves)
                for row in band.rows if band.key is None else ():
                    if any(table.rows[row][leaf].owner == key for leaf in far):
                        yield from (CellRef(at, row, leaf) for leaf in leaves)


def _cells(tables: Sequence[Table]) -> Iterator[tuple[CellRef, Cell]]:
    for at, table in enumerate(tables):
        for row, line in enumerate(table.rows):
            yield from ((CellRef(at, row, leaf), cell) for leaf, cell in enumerate(line))
