"""How a model meets its data, in a form to show and to correct. It holds no value of any row."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ormcore.data.in_use import is_from_sheets
from ormcore.document import DataLink, DataMatch, Document
from ormcore.language.readings import fact_phrase, player_names, title_of
from ormcore.schema.model import Schema

if TYPE_CHECKING:
    from ormcore.data.sources.database import Database
    from ormcore.data.table_matching import Slot


@dataclass(frozen=True)
class Part:
    """A fact that a table may hold, with the columns that it meets."""

    element: str
    title: str
    columns: tuple[str, ...]
    width: int  # how many it needs
    is_used: bool  # false too where it has columns, but what it refers to has none


@dataclass(frozen=True)
class Place:
    """A type or a fact type, with the table that it meets."""

    element: str
    title: str
    table: str | None
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Outline:
    """The places of a model in a database, and all that the database has to choose from."""

    places: tuple[Place, ...]
    tables: dict[str, tuple[str, ...]]  # each with its columns
    stale: tuple[DataMatch, ...]  # corrections that name what is not there, and were passed over
    notes: tuple[str, ...]  # on how the files were read

    @property
    def meets_anything(self) -> bool:
        return any(part.is_used for place in self.places for part in place.parts)

    @property
    def unmet_tables(self) -> list[str]:
        met = {place.table for place in self.places}
        return [table for table in self.tables if table not in met]


def outline_of(document: Document, database: Database) -> Outline:
    from ormcore.data.matching import fits, match

    link = document.data or DataLink(path=database.location)
    tables = {key: tuple(table.columns) for key, table in database.catalog.tables.items()}
    fixed = () if is_from_sheets(document) else link.matches  # a sheet's follow its names
    stale = tuple(each for each in fixed if not fits(each, database))
    link = without(link, stale)
    matched, schema = match(replace(document, data=link), database), document.schema
    used = {pair.element: pair for pair in matched.pairs()}
    known = {each.element: each for each in link.matches} | used
    # A part of a sheet has a table that only this connection knows.
    wholes = {part: whole for part, (whole, _) in getattr(database, "parts", {}).items()}
    known = {e: to.but(table=wholes.get(to.table, to.table)) for e, to in known.items()}
    for model in matched.mapping.tables.values():
        known |= dict.fromkeys(model.absorbed, known.get(model.id) or DataMatch(element=model.id))

    def part(slot: Slot) -> Part:
        columns = known[slot.role].columns if slot.role in known else ()
        return Part(slot.role, _title(schema, slot), columns, slot.width, slot.role in used)

    places = []
    for element, slots in matched.slots.items():
        if _exists(schema, element):
            table = known[element].table if element in known else None
            own = (s for s in slots if table and _exists(schema, s.fact) and _is_own(s, used))
            places.append(Place(element, title_of(schema, element), table, tuple(map(part, own))))
    places.sort(key=lambda place: place.title.casefold())
    return Outline(tuple(places), tables, stale, tuple(database.notes))


def without(link: DataLink, dropped: tuple[DataMatch, ...]) -> DataLink:
    """A link without some corrections. What was counted under the old match goes too."""
    kept = tuple(each for each in link.matches if each not in dropped)
    return DataLink(path=link.path, matches=kept) if dropped else link


def corrected(link: DataLink, outline: Outline, element: str, to: DataMatch | None) -> DataLink:
    """A link in which an element meets something else; with None, whatever its name finds."""
    place = next((place for place in outline.places if place.element == element), None)
    has_moved = place and (to is None or to.table != place.table)
    gone = {element, *(part.element for part in (place.parts if place and has_moved else ()))}
    kept = (each for each in without(link, outline.stale).matches if each.element not in gone)
    return DataLink(path=link.path, matches=(*kept, *([to] if to else [])))


def _exists(schema: Schema, element: str) -> bool:
    """The tables of a model that was read from SQL may hold what has been deleted since."""
    return element in schema.types or element in schema.facts or element in schema.subtyping


def _is_own(slot: Slot, used: dict[str, DataMatch]) -> bool:
    """False for a one-to-one fact that the other player's table holds."""
    return slot.role in used or slot.near not in used


def _title(schema: Schema, slot: Slot) -> str:
    if slot.fact in schema.types:
        is_flag = not slot.player
        return f"Whether it is of the subtype {schema.name_of(slot.fact)}" if is_flag else "Itself"
    if arrow := schema.subtyping.get(slot.fact):
        return f"The {schema.name_of(arrow.supertype)} that it is"
    if slot.linked:
        return f"Its {player_names(schema, schema.facts[slot.fact], numbered=True)[slot.far]}"
    return fact_phrase(schema, slot.fact, slot.near)
