"""Columns whose values may name the rows of a table.

Small integers lie within any longer run of them, so for those the names must agree too.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from ormcore.data.names import KEY_WORDS, squeezed, words_of
from ormcore.data.profiles import ColumnProfile, TableProfile, span_of, tolerance
from ormcore.relational.table_rules import Rule

NAMED, HINTED, UNNAMED = 2, 1, 0

_PEOPLE = frozenset({"user", "employee", "staff", "person", "member", "account"})
_ROLES = frozenset({
    "by", "creator", "author", "owner", "editor", "approver", "reviewer", "assignee", "sender",
    "recipient", "manager", "mgr", "supervisor", "boss", "rep", "agent", "clerk", "head", "lead",
    "reporter", "requester", "submitter", "uploader", "moderator", "inviter", "receiver",
})  # fmt: skip
_RELATIVES = frozenset({"parent", "previous", "next", "root", "report", "superior", "original"})
_GENERAL = frozenset({*KEY_WORDS, "name", "title", "type", "statu", "date", "value", "email"})
_MEASURES = frozenset({
    "count", "total", "amount", "quantity", "qty", "price", "size", "age", "year", "level",
    "min", "max", "limit", "rate", "score", "rank", "position",
})  # fmt: skip
_BY_CHANCE = 0.01  # the most, for a reference that no name suggests
_SMALL = 100
_MOST_ORPHANS = 0.2  # of the rows, where the name leaves no doubt


@dataclass(frozen=True)
class Reference:
    """A foreign key that is worth counting."""

    rule: Rule
    naming: int  # how far the names speak for it
    chance: float  # that the values would lie in the target without referring to it
    coverage: float  # the share of the target's rows that would be referred to
    allowed: int  # rows against it
    filled: int


def references(tables: list[TableProfile]) -> Iterator[list[Reference]]:
    """For each column, or each set of columns, what it may refer to, the likeliest first."""
    targets = [
        (table, column)
        for table in tables
        for column in table.of_sorts("integer", "text", "uuid")
        if (column.key,) == table.identifier
        or (column.key not in table.identifier and column.repeated <= tolerance(column.filled))
    ]
    for table in tables:
        for column in table.of_sorts("integer", "text", "uuid"):
            found = (_reference(table, column, *target) for target in targets)
            options = [option for option in found if option]
            yield sorted(options, key=lambda o: (-o.naming, round(o.chance, 2), -o.coverage))
        for target in tables:
            yield from _composite(table, target)


def _reference(
    table: TableProfile, column: ColumnProfile, target: TableProfile, key: ColumnProfile
) -> Reference | None:
    if key is column or (
        key.sort != column.sort and {key.sort, column.sort} != {"text", "integer"}
    ):
        return None
    if column.key == key.key and table.columns.keys() == target.columns.keys():
        return None  # a partition or an archive shares the keys of its table
    rule = Rule("foreign key", table.key, (column.key,), target.key, (key.key,))
    naming = _naming(table, column, target, key)
    allowed = tolerance(column.filled)
    if naming == NAMED:
        allowed = max(int(column.filled * _MOST_ORPHANS), int(column.filled > 2))
    elif key.sort != column.sort or not _identifies(target, key) or _identifies(table, column):
        return None
    if column.distinct - key.distinct > allowed or _surely_orphans(column, target, key) > allowed:
        return None
    # Of the values that the key could have, the share that it has. For texts that is a guess.
    density = key.distinct / span if (span := span_of(key)) else 0.2
    chance = max(density ** max(column.distinct - allowed // 10, 1), 1e-9)
    if naming == UNNAMED and (chance > _BY_CHANCE or not _MEASURES.isdisjoint(column.words)):
        return None
    if naming == UNNAMED and column.sort == "integer" and column.low < _SMALL:
        return None  # keys have long runs among their first values, however sparse the rest are
    chance *= (1, 0.04, 0.01)[naming]
    chance = max(chance, 1 / (column.filled + 1) ** (1 + naming))
    return Reference(rule, naming, chance, column.distinct / key.distinct, allowed, column.filled)


def _identifies(table: TableProfile, column: ColumnProfile) -> bool:
    """Whether a column is the primary key or, where none is declared, looks like it."""
    if table.identifier:
        return table.identifier == (column.key,)
    unique = (c for c in table.columns.values() if c.distinct and c.repeated <= tolerance(c.filled))
    is_first = column is next(iter(table.columns.values()))
    return column is next(unique, None) and (is_first or _stem(column) in ("", _noun(table)))


def _noun(table: TableProfile) -> str:
    return squeezed(table.table.name.text)


def _stem(column: ColumnProfile) -> str:
    """What a column is named after: "customer" for CustomerID, id_customer and customerid."""
    words = [word for word in column.words if not word.isdecimal()] or list(column.words)
    if words[-1] in KEY_WORDS or words[0] in ("id", "fk"):
        return "".join(words[:-1] if words[-1] in KEY_WORDS else words[1:]).removesuffix("s")
    glued = next((end for end in ("id", "code", "number", "no") if words[-1].endswith(end)), "")
    return "".join(words).removesuffix(glued).removesuffix("s")


def _naming(
    table: TableProfile, column: ColumnProfile, target: TableProfile, key: ColumnProfile
) -> int:
    stem, noun, name = _stem(column), _noun(target), squeezed(column.name)
    own_key, is_key = squeezed(key.name), _identifies(target, key)
    if (_identifies(table, column) or column.key in table.identifier) and stem in (
        "",
        _noun(table),
    ):
        return UNNAMED  # the table's own number
    if name == noun + own_key or (is_key and noun in (stem, name) and target is not table):
        return NAMED
    if name == noun and target is not table and column.sort == key.sort == "text":
        numbered = (c for c in target.of_sorts("integer") if _identifies(target, c))
        if any(numbered):  # a text cannot be the target's number, so it is its code or its name
            return NAMED
    if name.endswith(own_key) and own_key not in _GENERAL and target is not table:
        if _stem(key) == noun or (is_key and not _identifies(table, column)):
            return NAMED if _stem(key) == noun or name == own_key else HINTED
        return UNNAMED
    if not is_key or not _MEASURES.isdisjoint(column.words):
        return UNNAMED
    is_marked = stem != name
    if stem.endswith(noun) and (is_marked or target is not table):
        return NAMED if is_marked else HINTED
    words = set(column.words)
    if target is table and words & _RELATIVES:
        return HINTED
    last = next((word for word in reversed(column.words) if word not in KEY_WORDS), "")
    if last in _ROLES and words_of(target.table.name.text)[-1] in _PEOPLE:
        return HINTED
    is_link = is_marked or column.words[-1] in ("via", "to", "from")
    if target is table and column.words[-1] != "id":
        return UNNAMED  # line_no numbers the rows of order_lines
    shares_start = len(stem) > 3 and stem[:4] == noun[:4] and target is not table
    return (
        HINTED if is_link and len(stem) > 2 and (noun.endswith(stem) or shares_start) else UNNAMED
    )


def _surely_orphans(column: ColumnProfile, target: TableProfile, key: ColumnProfile) -> int:
    """How many of the sampled values the key cannot have, whatever the collation."""
    values = [value for value in column.sample if value is not None]
    if column.sort == key.sort == "integer":
        return sum(isinstance(v, int) and not key.low <= v <= key.high for v in values)
    if column.sort != key.sort or key.sort != "text":
        return 0
    plain = [v.rstrip().lower() for v in values if isinstance(v, str) and v.isascii()]
    known = [v for v in key.sample if isinstance(v, str) and v.isascii()]
    if len(known) < key.filled:
        return sum(len(value) > 2 * key.high for value in plain)
    held = {value.rstrip().lower() for value in known}
    return sum(value not in held for value in plain)


def _composite(table: TableProfile, target: TableProfile) -> Iterator[list[Reference]]:
    """The reference to a key of several columns, by columns of the same names."""
    own = {squeezed(column.name): column for column in table.columns.values() if column.distinct}
    found = [own.get(squeezed(target.columns[key].name)) for key in target.identifier]
    columns = [column for column in found if column]
    if table is target or len(found) < 2 or len(columns) < len(found):
        return
    names = tuple(column.key for column in columns)
    if set(names) == set(table.identifier) and table.rows >= target.rows:
        return
    filled = min(column.filled for column in columns)
    rule = Rule("foreign key", table.key, names, target.key, target.identifier)
    yield [Reference(rule, HINTED, 1 / (filled + 1), 0, tolerance(filled), filled)]
