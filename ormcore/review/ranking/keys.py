"""Columns that may lack a key: alone or in pairs, among live rows, or whatever their case."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product

from ormcore.document import Dialect
from ormcore.language.english import listing
from ormcore.relational.catalog import Key
from ormcore.relational.table_rules import Rule, Where
from ormcore.review.ranking.rules import Candidate, Evidence, other_tables
from ormcore.review.ranking.scoring import BASE
from ormcore.review.ranking.survey import ColumnProfile, TableProfile, Words

_HANDLES = frozenset({"email", "login", "handle", "slug", "subdomain", "nickname", "permalink"})
_HANDLE_PHRASES = ("user name", "email address", "screen name", "login name", "nick name")
_CODES = frozenset({
    "code", "token", "uuid", "guid", "uid", "key", "identifier", "sku", "isbn", "barcode", "serial",
    "number", "no", "nr", "reference", "ref", "ssn", "iban", "vin", "ean", "doi", "abbreviation",
})  # fmt: skip
_NAMES = frozenset({"name", "title", "label"})
_PLACES = frozenset({"position", "rank", "sequence", "seq", "version", "index", "order", "slot"})
_SLOTS = frozenset({"date", "day", "year", "month", "locale", "language", "type", "kind", "role"})
_OTHERS = frozenset({"url", "path", "hash", "md", "digest", "checksum", "domain", "host"})
_SHARED = frozenset({
    "first", "last", "middle", "given", "family", "file", "postal", "post", "zip", "phone", "fax",
    "country", "currency", "state", "status", "error", "content", "street", "house", "language",
    "area", "color", "colour", "contact", "display", "unconfirmed", "city", "response", "class",
})  # fmt: skip
_EVENTS = frozenset({
    "log", "history", "version", "audit", "event", "message", "comment", "note", "view", "click",
    "visit", "payment",
})  # fmt: skip
_PROSE = frozenset({"description", "body", "text", "notes", "comment", "message", "data"})
_VARIED = _PROSE | {
    "phone", "telephone", "mobile", "fax", "address", "surname", "lastname", "firstname", "birth",
    "birthday", "birthdate", "created", "updated", "modified", "deleted", "at", "time", "timestamp",
    "password", "salt", "amount", "total", "price", "population", "size", "bytes", "count",
}  # fmt: skip
_MOST_PAIRED = 5  # the references of one table that are tried in pairs
_MOST_PARENTS = 3


def missing_keys(tables: list[TableProfile]) -> Iterator[Candidate]:
    precedents = Counter(
        _names(table, key)
        for table in tables
        for key in set(table.keys)
        if len(key) > 1 or not table.columns[min(key)].is_id
    )
    for table in tables:
        stated = {frozenset(key.columns) for key in table.table.keys}
        for columns in _column_sets(table):
            if table.is_unique(columns) or frozenset(columns) in stated:
                continue
            evidence = _evidence(table, columns)
            if count := precedents[_names(table, frozenset(columns))]:
                names = " with ".join(table.columns[column].name for column in columns)
                evidence["key elsewhere"] = f"{names} is a key in {other_tables(count)}."
            if (mark := table.deletion) and mark.key not in columns:
                live = Where(mark.key, False if mark.sort == "boolean" else None)
                yield Rule("live key", table.key, columns, where=live), evidence
                evidence = evidence | {"deleted rows count too": ""}
            yield Rule("unique", table.key, columns), evidence


def is_unfit_for_key(words: Words) -> bool:
    """Whether a column's values differ without identifying: a last name, a phone, a time."""
    return not (_SHARED.isdisjoint(words[:1]) and _VARIED.isdisjoint(words))


def _names(table: TableProfile, columns: frozenset[str]) -> frozenset[Words]:
    return frozenset(table.columns[column].words for column in columns)


def _role(column: ColumnProfile) -> str:
    """What a column would do in a key; nothing if it is unlikely in one."""
    words = [word for word in column.words if not word.isdecimal()] or [""]
    if column.sort in ("boolean", "document") or column.is_audit or words[0] in _SHARED:
        return ""
    if column.sort == "text" and (words[-1] in _HANDLES or column.phrase in _HANDLE_PHRASES):
        return "handle"
    if words[-1] in _CODES or column.words[-1] == "id":
        return "code"
    if words[-1] in _NAMES:
        return "name"
    if words[-1] in _PLACES and column.sort == "integer":
        return "place"
    if (words[-1] in _SLOTS and column.sort != "timestamp") or column.sort == "date":
        return "slot"
    return "address" if words[-1] in _OTHERS else ""


def _column_sets(table: TableProfile) -> list[tuple[str, ...]]:
    """The sets of columns worth asking about. A type-and-id pair stays together."""

    def whole(*columns: str) -> tuple[str, ...]:
        types = (table.polymorphic[name] for name in columns if name in table.polymorphic)
        return tuple(dict.fromkeys((*columns, *types)))

    links = [column.key for column in table.references if not column.is_audit]
    others = [c for c in table.content if c.key not in links and not c.column.generated]
    others = [c for c in others if c.key not in table.polymorphic.values()]
    own_ids = [column.key for column in others if table.is_own_id(column)]
    others = [column for column in others if column.key not in own_ids]
    labels = [column.key for column in others if _role(column)]
    if len(others) <= 2 and len(table.content) <= len(links) + 3 and len(table.keys) <= 1:
        plain = [c for c in others if c.sort in ("text", "integer") and c.words[-1] != "count"]
        labels = [c.key for c in others if _role(c) or (c in plain and c.words[0] not in _SHARED)]
    sets: list[tuple[str, ...]] = [(name,) for name in own_ids]
    for column in others:
        is_sought = (column.key,) in table.indexes and column.sort in ("text", "uuid")
        is_label = column.key in labels or (is_sought and _SHARED.isdisjoint(column.words))
        is_class = _role(column) in ("place", "slot") or column.column.type.name == "enum"
        if is_label and not is_class and column.words[-1] not in ("value", "count"):
            sets.append((column.key,))
    sets += map(whole, links)
    sets += [whole(*pair) for pair in combinations(links[:_MOST_PAIRED], 2)]
    sets += [whole(*pair) for pair in product(links[:_MOST_PARENTS], labels)]
    sets += [whole(*index) for index in table.indexes if 2 <= len(index) <= 4]
    if len(table.content) == 3 or (table.is_link and len(table.content) == 4):
        sets.append(whole(*(column.key for column in table.content)))
    if len(links) == 3:
        sets.append(whole(*links))
    distinct = {frozenset(columns): columns for columns in reversed(sets)}
    unfit = (c for c in table.columns.values() if c.sort == "document" or c.words[-1] in _PROSE)
    usable = table.columns.keys() - {column.key for column in unfit}
    return [
        columns
        for key, columns in reversed(distinct.items())
        if key <= usable and (len(key) == 1 or key.isdisjoint(own_ids))
    ]


def _evidence(table: TableProfile, keys: tuple[str, ...]) -> Evidence:
    label, members = table.label(*keys), set(keys)
    types = {table.polymorphic.get(key) for key in keys}
    columns = [table.columns[key] for key in keys if key not in types]
    links = [column for column in columns if column in table.references]
    others = [column for column in columns if column not in links]
    names = listing([table.columns[key].name for key in keys])
    evidence = {BASE: f"No key stops two rows of {table.name} from having the same {names}."}
    if len(columns) == 1 and others:
        evidence |= _single_evidence(table, others[0])
    elif len(columns) == 1:
        is_outside = links[0].sort == "text" and keys[0] not in table.linked
        outside = f"{label} looks like an identifier from another system, but has no key."
        evidence |= {"outside id": outside} if is_outside else {"one reference": ""}
    elif not others:
        evidence["references only"] = ""
    elif len(columns) == 2 and links:
        sentence = f"{table.label(others[0].key)} can repeat within one {links[0].name}."
        role = _role(others[0])
        evidence[f"{role or 'value'} within a parent"] = sentence if role else ""
    if any(members == set(index) for index in table.indexes):
        feature = "indexed" if len(columns) == 1 else "indexed together"
        evidence[feature] = f"{label} has an index, but no key."
        if len(columns) == 1 and others:
            evidence["indexed value"] = evidence[feature]
    if table.is_link and not others and all(c.key in members for c in _links(table)):
        evidence["whole link"] = f"{table.name} links rows, and can hold the same link twice."
    found = {
        "all its columns": len(keys) == len(table.content),
        "three or more columns": len(columns) > 2,
        "required": not any(column.nullable for column in columns),
        "has a default": any(c.column.default.upper() not in ("", "NULL") for c in others),
        "has a timestamp": any(column.sort == "timestamp" for column in columns),
        "names the table": bool(links) and all(map(table.is_named_after, links)),
        "first columns": members == {column.key for column in table.content[: len(keys)]},
        "leaves out references": len(_links(table)) > len(links),
        "one of many references": bool(links) and len(table.references) > 4,
        "table has a natural key": len(table.keys) > 1 or len(table.primary_key) > 1,
        "part of a key": any(members < key for key in table.keys),
        "table has no key": not table.keys,
        "small table": len(table.content) <= 4,
        "wide table": len(table.content) > 12,
        "table of events": table.words[-1] in _EVENTS,
        "framework's table": table.is_framework,
    }
    return evidence | {feature: "" for feature, holds in found.items() if holds}


def _links(table: TableProfile) -> list[ColumnProfile]:
    return [column for column in table.references if not column.is_audit]


def _single_evidence(table: TableProfile, column: ColumnProfile) -> Evidence:
    role = _role(column)
    sentence = f"{table.label(column.key)} looks like an identifier, but has no key."
    evidence = {role: sentence} if role else {"value": ""}
    if role and (len(column.words) == 1 or table.is_named_after(column)):
        evidence["the row's own"] = sentence
    return evidence


def caseless_keys(tables: list[TableProfile], dialect: Dialect) -> Iterator[Candidate]:
    """Keys that take Ann and ann for two. MySQL and SQL Server ignore case unless told not to."""
    for table in tables if dialect in ("postgresql", "sqlite") else ():
        keys = table.table.keys
        folded = {c for k in keys if _ignores_case(k) for c in k.columns}
        for key in keys:
            texts = [table.columns[c] for c in key.columns if table.columns[c].sort == "text"]
            if len(texts) != 1 or key.where or texts[0].key in folded or table.is_framework:
                continue
            text, role = texts[0], _role(texts[0])
            if role not in ("handle", "name") or table.is_checked(text.key):
                continue
            if text.column.type.name not in ("citext", "enum") and (
                "COLLATE" not in _upper(text.column.clauses)
            ):
                columns = (*(name for name in key.columns if name != text.key), text.key)
                sentence = f"The key on {table.label(text.key)} tells capitals from small letters."
                typed = text.words[-1] not in ("slug", "permalink") and role == "handle"
                evidence = {BASE: sentence, **({"typed to sign in": ""} if typed else {})}
                yield Rule("caseless key", table.key, columns), evidence


def _ignores_case(key: Key) -> bool:
    """Whether it may do so, through a function or a collation."""
    functions = {"lower", "upper"}.intersection(key.part_names)
    return bool(key.expression or functions) or "COLLATE" in _upper(key.suffixes)


def _upper(parts: tuple[str, ...]) -> str:
    return " ".join(parts).upper()
