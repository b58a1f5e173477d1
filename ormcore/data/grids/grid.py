"""A grid with a few real rows."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ormcore.data.grids.broken import judged
from ormcore.data.grids.choice import Choice, Chooser
from ormcore.data.grids.instances import Instances
from ormcore.data.grids.reader import Reader
from ormcore.data.grids.relations import Relations
from ormcore.data.matching import Match, match
from ormcore.data.sources.database import Database
from ormcore.document import Document, GridSpec, is_url
from ormcore.examples.outcome import Examples
from ormcore.forest.umbrellas import types_in_tree
from ormcore.schema.view import restrict
from ormcore.tables.grid import Grid, filled_tables
from ormcore.tables.headers.columns import empty_tables
from ormcore.tables.order import reading_order
from ormcore.tables.real import PickedListing, RealRows, truthful, with_findings


def real_grids(document: Document, database: Database, specs: Sequence[GridSpec]) -> list[Grid]:
    """Some grids with rows of the data that show each significant case that occurs there."""
    matched = match(document, database)
    relations = Relations(matched)
    kept = database.results
    database.results = {} if kept is None else kept  # grids have queries in common
    try:
        return [_real_grid(matched, Reader(relations), spec) for spec in specs]
    finally:
        database.results = kept


def _real_grid(matched: Match, reader: Reader, spec: GridSpec) -> Grid:
    schema = reader.schema
    view = restrict(schema, types_in_tree(schema, spec.tree))
    chooser = Chooser(reader, view, empty_tables(schema, spec.tree), spec.size)
    choices, instances = chooser.choices, Instances(reader, view, chooser.choices)
    captions, strays = instances.captions(), instances.strays()
    population = captions.population
    listings = [
        PickedListing(
            view, population, with_findings(c.table, c.picked, chooser.not_shown), c.picked
        )
        for c in choices
    ]
    order = reading_order(listings, captions, {})
    filled = filled_tables(listings, spec, captions, order)
    tables = [
        truthful(table, choice.picked, captions, strays, instances.has_parts)
        for table, choice in zip(filled, choices, strict=False)
    ]
    not_shown = sorted(chooser.not_shown, key=lambda missing: chooser.cases.index(missing.case))
    examples = Examples(view, view, population, tuple(chooser.cases), tuple(not_shown), ())
    location = reader.database.location
    real = RealRows(
        location if is_url(location) else Path(location).name or location,
        tuple(dict.fromkeys(_unread(choices))),
        *judged(matched, view, population, choices, strays),
    )
    return Grid(schema, spec, examples, (*tables, *filled[len(tables) :]), captions, order, real)


def _unread(choices: Sequence[Choice]) -> Iterator[tuple[str, str]]:
    for choice in choices:
        for at, reason in choice.picked.unread.items():
            group = choice.table.groups[at]
            yield group.fact or group.columns[0].type, reason
