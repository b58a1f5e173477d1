"""The pages of a document: its author's as they stand after edits, and ormgrid's own."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import product
from math import dist

from ormcore.diagram.content.model import SLIDE, Arrow, Content, FactShape, Shape
from ormcore.diagram.content.parts import parts_of
from ormcore.diagram.content.scope import DiagramScope, folded_fact, scope_of
from ormcore.diagram.content.shapes import content_of, shape_id
from ormcore.diagram.geometry import ORIGIN, Point
from ormcore.diagram.layout.text import TextWrapper
from ormcore.document import Document, Position
from ormcore.schema.model import Schema

_MOST_ADDED = 8  # new fact types and subtypes on one author's page


@dataclass(frozen=True, slots=True)
class Page:
    """A named part of a schema. Without positions, its layout is automatic."""

    name: str
    scope: DiagramScope
    positions: tuple[Position, ...] = ()


def own_pages(schema: Schema) -> list[Page]:
    """The whole schema, on pages that ormgrid lays out."""
    return [Page(name, scope) for name, scope in parts_of(schema)]


def pages_of(document: Document) -> list[Page]:
    """The whole schema: the author's pages, and then pages for all that is on none of them."""
    schema, pages = document.schema, _authors_pages(document)
    shown = {key for page in pages for key in _shown(schema, page.scope)}
    return pages + [Page(name, scope) for name, scope in parts_of(schema, shown)]


def _shown(schema: Schema, scope: DiagramScope) -> list[str]:
    present = set(scope.subjects)
    arrows = (a.id for a in schema.subtypings if a.subtype in present and a.supertype in present)
    return [*scope.subjects, *arrows]


def _authors_pages(document: Document) -> list[Page]:
    """What was deleted is left out, and what is new joins the page with most of its types."""
    schema, imported = document.schema, document.imported or document.schema
    merged = {
        player: schema.player[role]
        for role, player in imported.player.items()
        if player not in schema.types and role in schema.player
    }  # a reload brings back the place of a type that was merged into another
    drawn = {*schema.types, *schema.facts}
    pages = []
    for page in document.pages:
        positions = tuple(
            each.but(element=merged[each.element]) if each.element in merged else each
            for each in page.positions
        )
        if subjects := [each.element for each in positions if each.element in drawn]:
            pages.append(Page(page.name, scope_of(schema, subjects), positions))
    shown = {key for page in pages for key in _shown(schema, page.scope)}
    shown.update(*(imported.facts, imported.subtyping))
    shown.update(fact for key in schema.types if (fact := folded_fact(schema, key)))
    added: Counter[int] = Counter()
    for link in (key for key in (*schema.subtyping, *schema.facts) if pages and key not in shown):
        needs = set(scope_of(schema, [link]).subjects)
        shared = [
            len(needs.intersection(page.scope.subjects)) * (added[at] < _MOST_ADDED)
            for at, page in enumerate(pages)
        ]
        if max(shared):
            added[at := shared.index(max(shared))] += 1
            scope = scope_of(schema, [*pages[at].scope.subjects, link])
            pages[at] = replace(pages[at], scope=scope)
    return pages


def page_content(schema: Schema, page: Page, wrapper: TextWrapper) -> Content:
    """What a page shows. Where a type stands twice, each line goes to the nearer one."""
    content = content_of(schema, page.scope, wrapper, SLIDE)
    if not page.positions:
        return content
    shapes = {shape.id: shape for shape in content.shapes}
    places: dict[str, Point] = {}
    copies: dict[str, list[str]] = {key: [key] for key in shapes}
    for position in sorted(page.positions, key=lambda each: each.element in schema.types):
        key = shape_id(schema, position.element)
        if key in places:
            shape = shapes.get(key)
            named = shape.nesting if isinstance(shape, FactShape) else shape
            if named is None:
                continue  # a fact type or a constraint is drawn once
            copies[key].append(copy := f"{key}\n{len(copies[key])}")
            shapes[key := copy] = replace(named, id=copy, limits=())
        places[key] = Point(position.x, position.y)

    def nearest(*ends: list[str]) -> tuple[str, ...]:
        return min(product(*ends), key=lambda pair: dist(*(places.get(k, ORIGIN) for k in pair)))

    def wired(shape: Shape) -> Shape:
        if not isinstance(shape, FactShape):
            return shape
        boxes = (
            replace(box, player=nearest([shape.id], copies[box.player])[1]) if box.player else box
            for box in shape.boxes
        )
        return replace(shape, boxes=tuple(boxes))

    arrows = tuple(
        Arrow(arrow.id, ends[0], ends[1], arrow.identifies)
        for arrow in content.arrows
        for ends in [nearest(copies[arrow.subtype], copies[arrow.supertype])]
    )
    twice = (shapes[ids[1]] for ids in copies.values() if len(ids) > 1)
    return replace(
        content,
        shapes=tuple(map(wired, shapes.values())),
        arrows=arrows,
        repeated=frozenset(copy.type for copy in twice if not isinstance(copy, FactShape)),
        places=tuple(places.items()),
    )
