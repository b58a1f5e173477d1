"""The pages of a NORMA file's diagrams, with the place of each shape."""

from ormcore.document import DiagramPage, Position
from ormcore.formats.norma.source import name_of
from ormcore.formats.xml import Element, children
from ormcore.schema.model import Schema

_PIXELS_PER_INCH = 140  # as in `diagram.geometry`, which reading a file must not load
_FARTHEST = 1000  # inches


def read_pages(root: Element, schema: Schema) -> tuple[DiagramPage, ...]:
    """The diagrams that show something of a schema. A shape without a usable place is left out."""
    known = {*schema.types, *schema.facts, *schema.constraint}
    pages = []
    for number, diagram in enumerate(children(root, "ORMDiagram"), start=1):
        positions = []
        for subject in diagram.iterfind("{*}Shapes/*/{*}Subject"):
            key, shape = subject.get("ref", ""), subject.getparent()
            if key in known and shape is not None and (centre := _centre(shape)):
                positions.append(Position(element=key, x=centre[0], y=centre[1]))
        if positions:
            name = name_of(diagram) or f"Page {number}"
            pages.append(DiagramPage(name=name, positions=tuple(positions)))
    return tuple(pages)


def _centre(shape: Element) -> tuple[int, int] | None:
    try:
        left, top, width, height = map(float, shape.get("AbsoluteBounds", "").split(","))
    except ValueError:
        return None
    x, y = left + width / 2, top + height / 2
    if abs(x) < _FARTHEST and abs(y) < _FARTHEST:
        return round(x * _PIXELS_PER_INCH), round(y * _PIXELS_PER_INCH)
    return None
