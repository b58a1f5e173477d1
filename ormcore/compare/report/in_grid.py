"""A difference in the tables of a grid, as rows that come or are crossed out."""

from dataclasses import replace

from ormcore.compare.results import Difference, Match
from ormcore.document import GridSpec
from ormcore.progress import Progress
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.questions.examples.finder import ExampleFinder
from ormcore.review.questions.examples.preview import fact_cells, preview_of
from ormcore.review.wording.plain import plain_question
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, empty_population
from ormcore.tables.grid import Grid, fill_grid
from ormcore.tables.headers.columns import empty_tables
from ormcore.tables.model import CellRef, Preview

_RULE = "compare:rule"


def example_in_grid(
    schema: Schema, spec: GridSpec, difference: Difference, allowed: bool, progress: Progress
) -> tuple[Preview | None, Difference]:
    """The example among rows that both sides allow, or else alone, and as told in those names.

    `schema` is the side that allows it. It comes if it is to be `allowed`, or else is crossed out.
    """
    shown, rule = difference.shown, difference.carried
    if shown is None or shown.example is None:
        return None, difference
    found = None
    if rule:
        rule = rule.but(id=_RULE)
        strict = schema.with_constraints([*schema.constraints, rule])
        grid = fill_grid(strict, spec, progress)
        asked = replace(shown.question, rule=rule, case=None)
        if among := ExampleFinder(strict, grid, progress).exhibit(asked, explain=False):
            # The headers state the rules, so they must agree with the marks.
            headed = replace(grid, tables=tuple(empty_tables(schema, spec.tree, [])))
            found = None if among.also else preview_of(headed if allowed else grid, among)
            difference = _retold(difference, among) if found else difference
    found = found or _alone(fill_grid(schema, spec, progress), shown)
    if found and allowed:
        found = replace(found, struck=frozenset(), came=found.struck)
    return found, difference


def _retold(difference: Difference, shown: Exhibit) -> Difference:
    """The same question over another example of it."""
    assert difference.question and shown.example
    asked = plain_question(shown.example.captions.schema, replace(shown, standing="allowed"))
    # Where a name is what is asked about, the table has "C1" for the grid's "Acme".
    captions = (shown.example.captions[key] for key in shown.example.told_keys)
    names = {each.id: each.text for each in captions if each.id}
    rows = tuple(tuple(c._replace(text=names.get(c.text, c.text)) for c in r) for r in asked.rows)
    question = asked._replace(text=difference.question.text, rows=rows)
    return replace(difference, sentence=shown.full_text, question=question)


def elements_in_grid(
    schema: Schema,
    spec: GridSpec,
    elements: tuple[str, ...],
    lone: Match | None,
    progress: Progress,
) -> Preview | None:
    """The rows of types and fact types that came or went, or without `lone` have only changed."""
    grid = fill_grid(schema, spec, progress)
    population, tables = grid.examples.population, grid.tables
    facts = [(fact, row) for fact in elements for row in population.facts.get(fact, ())]
    of_facts = fact_cells(tables, population, facts)
    cells = frozenset(ref for ref in of_facts if ref.leaf not in tables[ref.table].spans[0])
    cells |= {
        CellRef(at, row, leaf)
        for at, table in enumerate(tables)
        for column, span in zip(table.columns, table.spans, strict=True)
        if column.type in elements
        for row, line in enumerate(table.rows)
        for leaf in span
        if line[leaf].key
    }
    if not (cells := cells or of_facts):
        return None
    if lone is None:
        return Preview(tables, frozenset(), lit=cells)
    return Preview(tables, cells) if lone.old else Preview(tables, frozenset(), came=cells)


def _alone(grid: Grid, shown: Exhibit) -> Preview | None:
    """Only the example, since the grid's own rows may show the same thing unmarked."""
    example, nothing = shown.example, empty_population(grid.examples.view)
    assert example
    own, view = example.population, grid.examples.view
    population = Population(
        {type_id: own.instances.get(type_id, ()) for type_id in nothing.instances},
        {fact: own.facts.get(fact, ()) for fact in nothing.facts},
        {fact: own.objects.get(fact, ()) for fact in nothing.objects},
        own.values,
    )
    if not all(fact in view.facts for fact, _ in example.witness[0]):
        return None
    captions = example.captions.extended(view, population)
    bare = replace(grid, examples=replace(grid.examples, population=nothing), order={})
    example = replace(example, captions=captions, grid_population=nothing)
    forbidden = replace(shown, example=example, standing="forbidden")
    return preview_of(replace(bare, captions=captions), forbidden)
