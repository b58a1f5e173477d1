"""Grids as GitHub-flavoured Markdown."""

from collections.abc import Iterable, Iterator, Sequence

from ormcore.export.account import LEGEND, Remark, fact_remarks, omissions, table_title, tally
from ormcore.export.escaping import markdown_text
from ormcore.export.flat import Heading, annotated, headings
from ormcore.tables.grid import Grid
from ormcore.tables.model import Table


def as_markdown(grids: Sequence[Grid]) -> str:
    blocks = [block for grid in grids for block in _blocks(grid) if block]
    return "\n\n".join([*blocks, LEGEND]) + "\n"


def _blocks(grid: Grid) -> Iterator[str]:
    yield f"# {markdown_text(grid.spec.name)}"
    yield tally(grid)
    for table in grid.tables:
        yield f"## {markdown_text(table_title(grid, table))}"
        yield _table(table)
        yield _bullets(fact_remarks(grid, table))
    for heading, remarks in omissions(grid).items():
        yield f"## {heading}"
        yield _bullets(remarks)


def _table(table: Table) -> str:
    lines = [
        _line(map(_heading, headings(table))),
        _line("---" for _ in table.leaves),
        *(_line(markdown_text(annotated(cell)) for cell in row) for row in table.rows),
    ]
    return "\n".join(lines)


def _heading(heading: Heading) -> str:
    reading = markdown_text(heading.reading)
    return (f"*{reading}*: " if reading else "") + markdown_text(heading.name)


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _bullets(remarks: list[Remark]) -> str:
    lines: list[str] = []
    for remark in remarks:
        lines.append(f"- {markdown_text(remark.subject)}")
        lines += [f"  - {markdown_text(detail)}" for detail in remark.details]
    return "\n".join(lines)
