"""Which columns tell the rows of a sheet apart."""

from dataclasses import dataclass
from functools import cache

from ormcore.data.headers import header_words, numbered_thing
from ormcore.data.names import squeezed
from ormcore.data.sources.database import Database
from ormcore.document import Document
from ormcore.relational.catalog import Table
from ormcore.schema.identification import key_parts

_POSITIONS = {"line", "pos", "position", "item", "seq", "sequence", "version", "row"}
_NAMES = {"name", "title", "email", "username"}
_ROWS_PER_SLIP = 10  # a column that is named like the identifier stays it, with so few faults
_PAIRED = 6


@dataclass(frozen=True)
class Identifier:
    """The columns that identify a row; none where only its place in the sheet does."""

    columns: tuple[str, ...] = ()
    is_guess: bool = True  # whether only the rows speak for it, and not its name


def earlier_identifier(document: Document | None, sheet: str) -> tuple[str, ...]:
    """The columns that identified a sheet's rows when a document was made from it."""
    if not (document and document.imported and document.data):
        return ()
    schema, own = document.imported, [m for m in document.data.matches if m.table == sheet]
    columns = {each.element: each.columns for each in own}
    parts = (part for e in columns if e in schema.types for part in key_parts(schema, e))
    return tuple(name for part in parts for name in columns.get(part.far or "", ()))


def identifier_of(database: Database, table: Table) -> Identifier:
    """A column that is named like one may have a few repeats and gaps: those are faults to show."""
    kinds = {key: database.kind_of(column) for key, column in table.columns.items()}
    usable = [key for key in kinds if kinds[key] in ("integer", "text", "uuid", "date")]
    if not usable:
        return Identifier()
    step = f"Looking for the identifier of {table.name.text}"
    ((rows,),) = database.query(f"SELECT COUNT(*) FROM {table.name.sql}", step)

    @cache
    def slips(key: str) -> int:
        query = f"SELECT COUNT(DISTINCT {table.columns[key].name.sql}) FROM {table.name.sql}"
        return int(rows - database.query(query, step)[0][0])

    first, own = next(iter(kinds)), ("", squeezed(table.name.text))
    others = {squeezed(key) for key in database.catalog.tables} - set(own)
    things = {key: thing for key in usable if (thing := numbered_thing(key)) is not None}
    stems = {key: squeezed(" ".join(thing)) if thing else "" for key, thing in things.items()}
    numbers = [key for key in things if stems[key] not in others]
    titled = [key for key in numbers if stems[key] in own]
    named = titled or [key for key in numbers if key == first]
    lines = [key for key in usable[:_PAIRED] if _POSITIONS & set(header_words(key)[:2])]

    def is_key(pair: tuple[str, ...]) -> bool:
        filled = " AND ".join(f"{table.columns[key].name.sql} IS NOT NULL" for key in pair)
        pairs = f"SELECT DISTINCT {table.column_list(pair)} FROM {table.name.sql} WHERE {filled}"
        return bool(database.query(f"SELECT COUNT(*) FROM ({pairs})", step)[0][0] == rows)

    if not titled and len(things) == len(kinds) == 2 and is_key(link := (first, usable[1])):
        return Identifier(link)
    if exact := [key for key in named if not slips(key)]:
        return Identifier((exact[0],), is_guess=False)
    heads = [key for key in things if key in usable[:_PAIRED] and slips(key)]
    numbered = ((head, line) for head in heads for line in lines if head != line and slips(line))
    if pair := next(filter(is_key, numbered), None):
        return Identifier(pair)
    allowed = max(rows // _ROWS_PER_SLIP, rows > 3)
    if nearly := [key for key in named if slips(key) <= allowed]:
        return Identifier((nearly[0],), is_guess=False)
    worded = [key for key in usable if _NAMES & set(header_words(key)[-1:])]
    leading = [first] * (first in usable and first not in things)
    if single := next((key for key in (*numbers, *leading, *worded) if not slips(key)), None):
        return Identifier((single,))
    return Identifier(both if len(both := tuple(heads[:2])) == 2 and is_key(both) else ())
