"""The whole flow for one grid: schema and tree, to population, to tables."""

from dataclasses import dataclass

from ormcore.document import GridSpec
from ormcore.examples.generate import examples_for, quick_examples_for
from ormcore.examples.outcome import Examples
from ormcore.progress import Progress, silent
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.tables.build import build_tables
from ormcore.tables.derived import derived_table
from ormcore.tables.model import Table


@dataclass(frozen=True)
class Grid:
    schema: Schema
    spec: GridSpec
    examples: Examples
    tables: tuple[Table, ...]


def fill_grid(schema: Schema, spec: GridSpec, progress: Progress = silent) -> Grid:
    """The grid with its examples. This may call the solver."""
    return _laid_out(schema, spec, examples_for(schema, spec, progress))


def quick_grid(schema: Schema, spec: GridSpec) -> Grid | None:
    """What `fill_grid` gives, or None where that would have to call the solver."""
    examples = quick_examples_for(schema, spec)
    return None if examples is None else _laid_out(schema, spec, examples)


def tables_with(grid: Grid, population: Population) -> tuple[Table, ...]:
    """A grid's tables over a changed population."""
    return _tables(grid.schema, grid.spec, grid.examples.view, population)


def _laid_out(schema: Schema, spec: GridSpec, examples: Examples) -> Grid:
    return Grid(schema, spec, examples, _tables(schema, spec, examples.view, examples.population))


def _tables(
    schema: Schema, spec: GridSpec, view: Schema, population: Population
) -> tuple[Table, ...]:
    tables = build_tables(schema, view, spec.tree, population)
    for opened in spec.derived:
        if opened in view.constraint and (
            derived := derived_fact_type(view, view.constraint[opened])
        ):
            tables.append(derived_table(view, population, derived))
    return tuple(tables)
