"""Putting shapes on NORMA's diagrams. Lengths are in inches.

The loader draws the lines itself, and adds the shapes of role names and of value constraints.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from math import cos, dist, sin

from lxml import etree

from ormcore.diagram.geometry import PIXELS_PER_INCH, Point, Rect, around
from ormcore.document import DiagramPage
from ormcore.formats.norma.source import id_of
from ormcore.formats.norma.writing.markup import add, ensure, set_flag
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.formats.xml import Element, child, children
from ormcore.language.object_types import type_title
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.elements import FactType
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema

DIAGRAM_NAMESPACE = "http://schemas.neumont.edu/ORM/2006-04/ORMDiagram"
_EXTERNAL = ("ExternalConstraintShape", 0.16)
_SHAPES = {
    "ring": ("RingConstraintShape", 0.2133),
    "frequency": ("FrequencyConstraintShape", 0.2568),
    "value_comparison": ("ValueComparisonConstraintShape", 0.16),
}
_CLEARANCE, _MARGIN = 0.1, 0.5
# Inches for a pixel of a page. NORMA's shapes are larger than those that it was laid out for.
_WIDER, _HIGHER = 1.25 / PIXELS_PER_INCH, 1.4 / PIXELS_PER_INCH
_LETTER, _LINE, _ROLE = 0.055, 0.13, 0.16  # in NORMA's 7-point Tahoma


class _Page:
    """One diagram, with the room that its shapes take."""

    def __init__(self, element: Element) -> None:
        self.element = element
        self.taken = [r.grown(_CLEARANCE) for each in element.iter("{*}*") if (r := _bounds(each))]
        self.shapes: dict[str, list[Element]] = {}
        for shape in children(element, "Shapes", "*"):
            for subject in children(shape, "Subject"):
                self.shapes.setdefault(subject.get("ref", ""), []).append(shape)
        self.planned: dict[str, list[Point]] = {}

    def centres(self, key: str) -> list[Point]:
        drawn = [rect.centre for shape in self.shapes.get(key, ()) if (rect := _bounds(shape))]
        return self.planned.get(key) or drawn

    def free_place(self, near: Point, width: float, height: float) -> Point:
        """The nearest centre for a rectangle that is on the page and clear of all shapes."""
        rects = (around(centre, width, height) for centre in _spiral(near))
        on_page = (rect for rect in rects if min(rect.left, rect.top) >= 0)
        return next(rect for rect in on_page if not any(map(rect.overlaps, self.taken))).centre

    def below_all(self) -> Point:
        return Point(2 * _MARGIN, max((rect.bottom for rect in self.taken), default=0) + _MARGIN)


class Diagrams:
    """The diagrams of a file, to which pages and shapes are added. No shape is ever moved."""

    def __init__(self, target: TargetFile, schema: Schema) -> None:
        self._target, self._schema = target, schema
        self._pages = [_Page(each) for each in children(target.root, "ORMDiagram")]

    def add_pages(self, pages: Sequence[DiagramPage]) -> None:
        """Adds a diagram for each page, with its types and fact types. Constraints come later."""
        for each in pages:
            page = self._add_page(each.name)
            for at in each.positions:
                centre = Point(_MARGIN + at.x * _WIDER, _MARGIN + at.y * _HIGHER)
                page.planned.setdefault(self._shown_as(at.element), []).append(centre)
            for key, centres in page.planned.items():
                for centre in (
                    centres if key in self._schema.types or key in self._schema.facts else ()
                ):
                    self._draw(page, key, centre)

    def _add_page(self, name: str) -> _Page:
        target = self._target
        element = add(target.root, "ORMDiagram", id=target.new_id(), IsCompleteView="false")
        element.tag = etree.QName(DIAGRAM_NAMESPACE, "ORMDiagram").text
        set_flag(element, "Name", name)
        element.attrib.update({"BaseFontName": "Tahoma", "BaseFontSize": "0.0972222238779068"})
        add(element, "Subject", ref=id_of(target.model))
        self._pages.append(_Page(element))
        return self._pages[-1]

    def show_new(self, old: Schema) -> None:
        """Draws each type, fact type and arrow that is new, beside what it is joined to."""
        schema = self._schema
        if not self._pages:  # NORMA lays out a file without diagrams itself
            return
        for fact_id, nested in old.objectifier.items():
            if schema.objectifier.get(fact_id, nested.but(id="")).id != nested.id:
                self._hide_name(nested.id, fact_id)
        for fact_id, nested in schema.objectifier.items():
            if old.objectifier.get(fact_id, nested.but(id="")).id != nested.id:
                self._show_objectified(nested.id, fact_id)
        drawn = {fact.id: _places_in(fact) for fact in _unfolded(old)}
        for fact in _unfolded(schema):
            if drawn.get(fact.id) != _places_in(fact):
                self._show_together([role.player for role in fact.roles if role.player], fact.id)
        ends = {(arrow.supertype, arrow.subtype) for arrow in old.subtypings}
        for arrow in schema.subtypings:
            if (arrow.supertype, arrow.subtype) not in ends:
                self._show_together([arrow.supertype, arrow.subtype])
        forms = {(subject.id, subject.objectifies) for subject in old.object_types}
        for subject in schema.object_types:
            is_with_fact = subject.kind == "value" and schema.roles_of(subject.id)
            if not (is_with_fact or (subject.id, subject.objectifies) in forms):
                self._show_together([subject.id])

    def _hide_name(self, key: str, fact: str) -> None:
        """A fact type loses the name of a type that objectifies it no longer."""
        shapes = (shape for page in self._pages for shape in page.shapes.get(fact, ()))
        named = (each for shape in shapes for each in children(shape, "*", "*", "Subject"))
        self._target.remove([next(e.iterancestors()) for e in named if e.get("ref") == key])

    def _show_objectified(self, key: str, fact: str) -> None:
        """A type that now objectifies a fact type is drawn as that, under its name."""
        for page in self._pages:
            places = [] if page.planned else page.centres(key)
            self._target.remove(page.shapes.pop(key, []))
            for shape in [] if page.planned else page.shapes.get(fact, ()):
                if rect := _bounds(shape):
                    self._draw_name(page, shape, key, rect)
            for centre in [] if fact in page.shapes else places:
                self._draw(page, fact, centre)

    def _show_together(self, types: list[str], fact: str | None = None) -> None:
        """Has one page show some types, and a fact type between them."""
        keys = list(dict.fromkeys(map(self._shown_as, types)))
        page = max(
            self._pages, key=lambda p: (fact in p.shapes, sum(key in p.shapes for key in keys))
        )
        for key in [*keys, *([fact] if fact else [])]:
            if key not in page.shapes:
                there = [centre for other in keys for centre in page.centres(other)[:1]]
                near = _middle(there) if there else page.below_all()
                width, height = self._size(key)
                # A type leaves room for the fact type, and that for its reading.
                room = (1.0, 0.5) if key in self._schema.types else (0.4, 3 * _LINE)
                self._draw(page, key, page.free_place(near, width + room[0], height + room[1]))

    def _shown_as(self, key: str) -> str:
        subject = self._schema.types.get(key)
        return (subject and subject.objectifies) or key

    def _size(self, key: str) -> tuple[float, float]:
        if fact := self._schema.facts.get(key):
            border = 0.1 * (key in self._schema.objectifier)
            return _ROLE * len(fact.roles) + 0.064 + border, 0.244 + border
        name = self._schema.name_of(key)
        lines = [name + " !" * self._schema.types[key].independent]
        lines += filter(None, [type_title(self._schema, key).removeprefix(name)])
        return _LETTER * max(map(len, lines)) + 0.2, _LINE * len(lines) + 0.1

    def _draw(self, page: _Page, key: str, centre: Point) -> None:
        schema, rect = self._schema, around(centre, *self._size(key))
        if fact := schema.facts.get(key):
            self._draw_fact(page, fact, rect)
            return
        shape = self._add(page, None, "ObjectTypeShape", key, rect)
        facts = (schema.fact_of[role.id].id for role in schema.roles_of(key))
        is_open = any(f in page.planned and is_reference_fact(schema, f) for f in facts)
        set_flag(
            shape, "ExpandRefMode", "true" if is_open and schema.types[key].identifier else None
        )

    def _draw_fact(self, page: _Page, fact: FactType, rect: Rect) -> None:
        shape = self._add(page, None, "FactTypeShape", fact.id, rect)
        order = child(self._target.facts[fact.id], "ReadingOrders", "ReadingOrder")
        if order is not None and fact.readings:
            text = fact.readings[0].text  # NORMA shows a binary's without its two places
            width = _LETTER * len(text.removeprefix("{0} ").removesuffix(" {1}"))
            below = around(Point(rect.centre.x, rect.bottom + _LINE * 0.75), width, _LINE)
            self._add(page, shape, "ReadingShape", id_of(order), below)
        if nested := self._schema.objectifier.get(fact.id):
            self._draw_name(page, shape, nested.id, rect)

        def side(role: str) -> float:
            centres = page.centres(self._shown_as(self._schema.player[role])) or [rect.centre]
            return min(centres, key=lambda centre: dist(centre, rect.centre)).x

        if len(fact.roles) == 2 and side(fact.role_ids[0]) > side(fact.role_ids[1]):
            turned = add(shape, "RoleDisplayOrder")
            for role in fact.role_ids[::-1]:
                add(turned, "Role", ref=role)

    def _draw_name(self, page: _Page, shape: Element, key: str, fact: Rect) -> None:
        width = _LETTER * (len(self._schema.name_of(key)) + 4)
        above = around(Point(fact.centre.x, fact.top - _LINE * 0.75), width, _LINE)
        self._add(page, shape, "ObjectifiedFactTypeNameShape", key, above)

    def _add(self, page: _Page, owner: Element | None, tag: str, key: str, rect: Rect) -> Element:
        name = "Shapes" if owner is None else "RelativeShapes"
        holder = ensure(page.element if owner is None else owner, name, ("Subject",))
        sides = (max(rect.left, 0), max(rect.top, 0), rect.width, rect.height)
        bounds = ", ".join(f"{side:.4f}" for side in sides)
        shape = add(holder, tag, id=self._target.new_id(), IsExpanded="true", AbsoluteBounds=bounds)
        add(shape, "Subject", ref=key)
        page.taken.append(rect.grown(_CLEARANCE))
        if owner is None:
            page.shapes.setdefault(key, []).append(shape)
        return shape

    def hide(self, keys: Collection[str]) -> None:
        """Removes the shapes of some constraints."""
        self._target.remove([s for p in self._pages for k in keys for s in p.shapes.pop(k, ())])

    def show_constraint(self, constraint: Constraint) -> None:
        """Gives a constraint a shape on each page with all its roles, or else on that with most."""
        roles, key = list(dict.fromkeys(subjects_of(constraint))), constraint.id
        places = {page: list(self._places(page, roles)) for page in self._pages}
        chosen = [page for page, points in places.items() if len(points) == len(roles)]
        if not (chosen or any(key in page.shapes for page in places)) and any(places.values()):
            chosen = [max(places, key=lambda page: len(places[page]))]
        tag, size = _SHAPES.get(constraint.kind, _EXTERNAL)
        for page in (page for page in chosen if key not in page.shapes):
            near = next(iter(page.centres(key)), _middle(places[page]))
            centre = page.free_place(near, size, size)
            self._add(page, None, tag, key, around(centre, size, size))

    def _places(self, page: _Page, roles: Iterable[str]) -> Iterator[Point]:
        """Where a page shows each of some roles, leaving out those that it does not show."""
        schema = self._schema
        for role in roles:
            if arrow := schema.subtyping.get(role):  # an arrow is drawn wherever both its ends are
                ends = [page.centres(self._shown_as(e)) for e in (arrow.subtype, arrow.supertype)]
                yield from [_middle([end[0] for end in ends])] if all(ends) else []
                continue
            fact = schema.fact_of[role]
            folded = [r.player for r in fact.roles] if is_reference_fact(schema, fact.id) else []
            yield from [centre for key in (fact.id, *folded) for centre in page.centres(key)][:1]


def _unfolded(schema: Schema) -> list[FactType]:
    return [fact for fact in schema.fact_types if not is_reference_fact(schema, fact.id)]


def _places_in(fact: FactType) -> list[tuple[str, str]]:
    return [(role.id, role.player) for role in fact.roles]


def _bounds(shape: Element) -> Rect | None:
    try:
        left, top, width, height = map(float, shape.get("AbsoluteBounds", "").split(","))
    except ValueError:
        return None
    rect = Rect(left, top, left + width, top + height)
    return rect if all(abs(side) < 1000 for side in rect) else None


def _middle(points: list[Point]) -> Point:
    return Point(*(sum(axis) / len(points) for axis in zip(*points, strict=True)))


def _spiral(centre: Point) -> Iterator[Point]:
    for step in count():
        yield centre.moved(0.004 * step * sin(step / 2), -0.004 * step * cos(step / 2))
