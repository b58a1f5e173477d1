"""Columns of a spreadsheet that repeat together, and so look like a type of their own."""

from dataclasses import replace
from math import lgamma, log
from typing import TYPE_CHECKING, cast

from ormcore.data.headers import header_words, numbered_thing
from ormcore.data.matching import Match, match
from ormcore.data.parts import POSITION, as_seen
from ormcore.data.sources.database import Database
from ormcore.data.splitting import Repeat, Repeated, split_off
from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.language.english import listing
from ormcore.relational.catalog import Table
from ormcore.relational.mapping import Field, TableModel
from ormcore.schema.edits.names import type_named
from ormcore.schema.model import Schema

if TYPE_CHECKING:
    from ormcore.data.sources.files import Files

_FEWEST_REPEATS = 3
_REPEATS_PER_SLIP = 10
_MOST_MIXED = 0.5  # the share of the keys that may have an exception
_MOST_CHANCE = log(0.005)
_MOST_COLUMNS = 60  # of one table; the work grows with their square
_FIRST_ROWS = 200_000
_NO_LABELS = {
    "qty", "quantity", "amount", "price", "total", "count", "cost", "age", "hours", "description",
    "comment", "comments", "note", "notes", "remark", "remarks",
}  # fmt: skip
_KEY_KINDS = ("integer", "text", "uuid")


def find_repeats(match: Match) -> list[Repeat]:
    """The offers for a model over files, the widest first. No column is in two of them."""
    if not match.views.database.is_files:
        return []
    found: list[Repeat] = []
    for key, model in match.mapping.tables.items():
        if model.id in match.schema.types:
            found += _of_table(match, model, match.views.stored[key])
    return sorted(found, key=lambda repeat: -len(repeat.others))


def split_by_name(document: Document, database: Database, name: str) -> tuple[Document, list[str]]:
    """What `split_off` gives for the offer of that name. Raises `InputError` if there is none."""
    offers = find_repeats(match(document, database))
    for offer in (offer for offer in offers if offer.name.casefold() == name.casefold()):
        return split_off(document, offer)
    names = listing(dict.fromkeys(offer.name for offer in offers), "or")
    advice = f"Choose {names}." if offers else "No further columns repeat together."
    raise InputError(database.location, f"there is no offer of a type '{name}'. {advice}")


def _of_table(match: Match, model: TableModel, table: Table) -> list[Repeat]:
    schema, database = match.schema, match.views.database
    single = (f for f in model.fields if len(f.columns) == 1 and f.far and f.near)
    fields = {f.columns[0]: f for f in single if f.columns != (POSITION,)}
    fields = dict(list(fields.items())[:_MOST_COLUMNS])
    movable = [name for name in fields if name not in model.identifier]
    offers, determined = [], set[str]()
    parts = _parts_of(match, table)
    keys = [name for name, field in fields.items() if parts.get(field.player) == (name,)]
    for name in sorted(fields, key=lambda name: (name not in keys, numbered_thing(name) is None)):
        field, joins = fields[name], name in keys
        if name in determined:  # what goes with it goes with the column that determines it too
            continue
        is_value = schema.types[field.player].kind == "value"
        can_name = is_value and database.kind_of(table.columns[name]) in _KEY_KINDS
        if joins or (can_name and (name,) != model.identifier and _is_label(name)):
            others = [other for other in movable if other != name]
            rows, instances, found = _determined(database, table, name, others)
            determined |= {other for other in found if joins or numbered_thing(other) is None}
            if found:
                own = schema.name_of(field.player)
                title = own if joins else _title(schema, model, field, list(found))
                repeated = tuple(Repeated(fields[c].far, c, n) for c, n in found.items())
                offers.append(
                    Repeat(model.id, title, field.far, name, repeated, rows, instances, joins)
                )
    chosen, taken = [], set[str]()
    for offer in sorted(offers, key=_rank):
        left = tuple(other for other in offer.others if other.column not in taken)
        if left and offer.column not in taken:
            chosen.append(replace(offer, others=left))
            taken |= {offer.column, *(other.column for other in left)}
    return [offer for offer in chosen if offer.name]


def _parts_of(match: Match, table: Table) -> dict[str, tuple[str, ...]]:
    """The types that have been split off a table, each with its key."""
    parts = cast("Files", match.views.database).parts
    own = {name: key for name, (whole, key) in parts.items() if whole == table.name.key}
    stored = {m.id: match.views.stored[key].name.key for key, m in match.mapping.tables.items()}
    return {thing: own[name] for thing, name in stored.items() if name in own}


def _is_label(header: str) -> bool:
    """Whether a column can name things. An amount or a remark cannot, whatever goes with it."""
    return numbered_thing(header) is not None or not _NO_LABELS & set(header_words(header))


def _rank(offer: Repeat) -> tuple[bool, int, int, int]:
    """Where a number and a name go together, the number is the better identifier."""
    slips = sum(other.against for other in offer.others)
    is_worded = not offer.joins and numbered_thing(offer.column) is None
    return is_worded, -len(offer.others), slips, -offer.instances


def _determined(
    database: Database, table: Table, key: str, others: list[str]
) -> tuple[int, int, dict[str, int]]:
    """The rows, the values of a column, and the rows against each other column that goes with it.

    A missing value is against nothing, but a value beside a missing key is.
    """
    name, source, step = table.columns[key].name.sql, table.name.sql, f"Looking at {key}"
    query = f"SELECT COUNT(*), COUNT({name}), COUNT(DISTINCT {name}) FROM {source}"
    ((rows, keyed, instances),) = database.query(query, step)
    if not others or instances < 2 or keyed - instances < _FEWEST_REPEATS:
        return rows, instances, {}
    # If too many keys have two values in the first rows, they have in all rows.
    cells = [as_seen(table, other) for other in others]
    differ = ", ".join(f"MIN({cell}) <> MAX({cell}) AS d{at}" for at, cell in enumerate(cells))
    sums = ", ".join(f"COUNT(CASE WHEN d{at} THEN 1 END)" for at in range(len(cells)))
    start = f"(FROM {source} WHERE {name} IS NOT NULL LIMIT {_FIRST_ROWS})"
    query = f"SELECT {sums} FROM (SELECT {differ} FROM {start} GROUP BY {name})"
    (mixed,) = database.query(query, step)
    found = {}
    for other, cell, keys in zip(others, cells, mixed, strict=True):
        if keys <= max(instances * _MOST_MIXED, 1):
            pairs = f"SELECT {name} AS k, {cell} AS v, COUNT(*) AS n FROM {source}"
            ((repeats, differing, keyless, agreeing),) = database.query(
                f"WITH p AS ({pairs} WHERE {cell} IS NOT NULL GROUP BY ALL), "
                "g AS (SELECT SUM(n) AS n, MAX(n) AS most FROM p WHERE k IS NOT NULL GROUP BY k), "
                "v AS (SELECT SUM(n) AS n FROM p GROUP BY v) "
                "SELECT coalesce(SUM(n - 1), 0), coalesce(SUM(n - most), 0), "
                "(SELECT coalesce(SUM(n), 0) FROM p WHERE k IS NULL), "
                "(SELECT SUM(n * n) / SUM(n) / SUM(n) FROM v) FROM g",
                step,
            )
            if _is_convincing(int(repeats), int(differing + keyless), agreeing or 1):
                found[other] = int(differing + keyless)
    return rows, instances, found


def _slips_allowed(repeats: int) -> int:
    return max(repeats // _REPEATS_PER_SLIP, 1)


def _is_convincing(repeats: int, against: int, agreeing: float) -> bool:
    """Whether so many repeats would hardly agree by chance, given how often any two rows do."""
    if repeats < _FEWEST_REPEATS or against > _slips_allowed(repeats):
        return False
    if against > (1 - agreeing) * repeats / 4:  # a column that has nearly one value fits anything
        return False
    ways = lgamma(repeats + 1) - lgamma(against + 1) - lgamma(repeats - against + 1)
    return ways + (repeats - against) * log(agreeing) < _MOST_CHANCE


def _title(schema: Schema, model: TableModel, field: Field, others: list[str]) -> str:
    """A name for the new type; empty if the model has such a type already."""
    column = field.columns[0]
    words = numbered_thing(column) or header_words(column)
    if words[-1:] == ["name"] and words[1:]:
        words = words[:-1]
    if numbered_thing(column) == []:  # SKU says nothing, but Product Name beside it does
        worded = (header_words(other) for other in others if _is_label(other))
        words = next((w[:-1] or w for w in worded if w[-1:] == ["name"] or len(w) == 1), words)
    title = " ".join(word.capitalize() for word in words) or "Thing"
    other = type_named(schema, title)
    return title if other is None or other.kind == "value" or other.id == model.id else ""
