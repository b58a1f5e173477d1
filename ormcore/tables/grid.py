"""The whole flow for one grid: schema and tree, to population, to captions, to tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ormcore.captions.assignment import Captions
from ormcore.document import GridSpec
from ormcore.examples.outcome import Examples
from ormcore.progress import Progress, silent
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.build import filled_table
from ormcore.tables.cells import CellMaker
from ormcore.tables.derived import derived_in, derived_table
from ormcore.tables.headers.columns import empty_tables
from ormcore.tables.listing import Listing
from ormcore.tables.model import Table
from ormcore.tables.order import ReadingOrder, places_of, reading_order

if TYPE_CHECKING:
    from ormcore.tables.real import RealRows


@dataclass(frozen=True)
class Grid:
    """A grid with its examples, their captions, and the tables that show them."""

    schema: Schema
    spec: GridSpec
    examples: Examples
    tables: tuple[Table, ...]
    captions: Captions
    order: ReadingOrder
    real: "RealRows | None" = None  # None where the examples are invented


def fill_grid(schema: Schema, spec: GridSpec, progress: Progress = silent) -> Grid:
    """The grid with its examples. This may call the solver."""
    from ormcore.examples.generate import examples_for  # a window that only draws needs none

    return _laid_out(schema, spec, examples_for(schema, spec, progress))


def quick_grid(schema: Schema, spec: GridSpec) -> Grid | None:
    """What `fill_grid` gives, or None where that would have to call the solver."""
    from ormcore.examples.generate import quick_examples_for

    examples = quick_examples_for(schema, spec)
    return None if examples is None else _laid_out(schema, spec, examples)


def tables_with(grid: Grid, population: Population) -> tuple[Table, ...]:
    """A grid's tables over a changed population. Known instances keep their captions and order."""
    view = grid.examples.view
    headers = (replace(t, rows=(), bands=(), unused=()) for t in grid.tables if not t.derived)
    listings = [Listing(view, population, header) for header in headers]
    order = reading_order(listings, None, grid.order)
    captions = grid.captions.extended(view, population, order.items())
    return filled_tables(listings, grid.spec, captions, order)


def _laid_out(schema: Schema, spec: GridSpec, examples: Examples) -> Grid:
    view, population = examples.view, examples.population
    headers = empty_tables(schema, spec.tree, [missing.case for missing in examples.not_shown])
    listings = [Listing(view, population, header) for header in headers]
    first = reading_order(listings, None, {})
    captions = Captions(schema, view, population, first.items())
    # Rows that go by value may have moved, and the handles beside them should still ascend.
    order = reading_order(listings, captions, {})
    if list(order) != list(first):
        captions = Captions(schema, view, population, order.items())
    tables = filled_tables(listings, spec, captions, order)
    return Grid(schema, spec, examples, tables, captions, order)


def filled_tables(
    listings: Sequence[Listing], spec: GridSpec, captions: Captions, order: ReadingOrder
) -> tuple[Table, ...]:
    """The table of each listing, and then those of the derived fact types that are open."""
    maker, places = CellMaker(captions), places_of(order)
    return (
        *(filled_table(listing, maker, places) for listing in listings),
        *(derived_table(maker, opened, places) for opened in derived_in(maker.view, spec.derived)),
    )
