"""Positions for a whole schema, for files that store a diagram."""

from collections.abc import Iterator

from ormcore.diagram.content.pages import Page, own_pages, page_content, pages_of
from ormcore.diagram.content.parts import WHOLE
from ormcore.diagram.drawing.draw import draw
from ormcore.diagram.drawing.targets import Drawing
from ormcore.diagram.geometry import Rect, union
from ormcore.diagram.layout.text import ROUGH_WRAPPER
from ormcore.document import DiagramPage, Document, Position
from ormcore.progress import Progress, silent
from ormcore.schema.model import Schema

_MARGIN = 40


def laid_out_pages(schema: Schema, progress: Progress = silent) -> tuple[DiagramPage, ...]:
    """The whole schema on pages that can be read. A type may stand on a page more than once.

    An objectified fact type has one position, and what a reference mode abbreviates has none.
    """
    return tuple(_laid_out(schema, page, progress) for page in own_pages(schema))


def completed_pages(document: Document, progress: Progress = silent) -> tuple[DiagramPage, ...]:
    """As `laid_out_pages`, but starting with the author's pages where a document has them."""
    return tuple(_laid_out(document.schema, page, progress) for page in pages_of(document))


def _laid_out(schema: Schema, page: Page, progress: Progress) -> DiagramPage:
    drawing = draw(page_content(schema, page, ROUGH_WRAPPER), progress)
    left, top, _, _ = drawing.bounds.grown(_MARGIN)
    positions = tuple(
        Position(element=key, x=round(rect.centre.x - left), y=round(rect.centre.y - top))
        for key, rect in _shapes(schema, drawing)
    )
    name = (page.name == WHOLE and schema.name) or page.name
    return DiagramPage(name=name, positions=positions)


def _shapes(schema: Schema, drawing: Drawing) -> Iterator[tuple[str, Rect]]:
    boxes: dict[str, list[Rect]] = {}
    for target in drawing.targets:
        if target.kind == "role":
            boxes.setdefault(schema.fact_of[target.ids[0]].id, []).append(target.rect)
    for target in drawing.targets:
        if target.kind == "constraint":
            yield from ((key, target.rect) for key in target.ids)
        elif target.kind == "type":
            nested = boxes.get(schema.types[target.ids[0]].objectifies or "")
            if not (nested and target.rect.overlaps(nested[0])):  # else it is the frame
                yield target.ids[0], target.rect
    yield from ((fact, union(rects)) for fact, rects in boxes.items())
