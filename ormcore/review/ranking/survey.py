"""What the names, types and indexes of a catalogue's tables suggest about them."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from ormcore.caching import cached_property
from ormcore.document import Dialect
from ormcore.relational.catalog import Catalog, Column, Table
from ormcore.relational.data_types import data_type_for
from ormcore.words import singular, split_words

Words = tuple[str, ...]

ID_WORDS = frozenset({"id", "uuid", "guid", "fk"})
_SORTS = {
    "integer": "integer", "decimal": "number", "money": "number", "float": "number",
    "boolean": "boolean", "date": "date", "datetime": "timestamp", "time": "time", "uuid": "uuid",
    "text": "text", "unspecified": "other",
}  # fmt: skip
_DOCUMENTS = re.compile(r"json|xml|hstore|tsvector|geo|point|polygon|vector")
_GLUED = re.compile(r"(.{3,}?)(uuid|(?<!pa)(?<!val)(?<!vo)(?<!gr)(?<!ro)(?<!u)id|name|date|code)")
_OUTSIDE = frozenset({"external", "remote", "legacy", "old", "stripe", "native"})
_FLAG_VERBS = frozenset({"is", "has", "can"})
_DELETION = re.compile(r"(is |date )?(soft )?(deleted?|discarded|removed)( at| on| date| time)?")
_AUDIT = re.compile(
    r"(date |last )?(created?|creation|creator|inserted|updated?|updater|modified|modifier|edited)"
    r"( at| on| date| time| utc| by| user| id)*|lock version|rowguid"
)
_FRAMEWORK = re.compile(
    r"(ar internal|schema (migration|version|info)|data migration|delayed job|que job|oauth|django"
    r"|active (storage|admin)|action (text|mailbox)|friendly id|flyway|databasechange|ef migration"
    r"|good job|solid|oban|knex|alembic|goose|spatial ref|sysdiagram|pghero|qrtz|failed job)"
)


@lru_cache(maxsize=8192)
def name_words(name: str) -> Words:
    """The words of a name in lower case, in whatever style it is written.

    >>> name_words("CustomerID"), name_words("customerid"), name_words("unpaid")
    (('customer', 'id'), ('customer', 'id'), ('unpaid',))
    """
    words = tuple(word.lower() for word in split_words(name)) or (name,)
    glued = _GLUED.fullmatch(words[0]) if len(words) == 1 else None
    return (glued[1], glued[2]) if glued else words


def nouns(words: Words) -> Words:
    return tuple(map(singular, words))


@dataclass(eq=False)
class ColumnProfile:
    """A column, with what its name and type suggest."""

    column: Column
    key: str
    name: str
    words: Words
    phrase: str  # its words, with spaces between them
    sort: str  # one of `_SORTS`, or "document" for arrays, JSON and the like
    nullable: bool
    is_audit: bool  # whether it only records who wrote the row, or when

    @property
    def is_time(self) -> bool:
        return self.sort in ("date", "timestamp")

    @property
    def is_outside(self) -> bool:
        """Whether it is named as a value from another system."""
        return not _OUTSIDE.isdisjoint(self.words)

    @property
    def is_id(self) -> bool:
        """Whether it is named as the identifier of something, as `shed_id` and `IdShed` are."""
        named = self.words[-1] in ID_WORDS or self.words[0] in ID_WORDS
        return named and len(self.words) > 1 and self.sort in ("integer", "uuid", "text", "number")


def _profile(table: Table, key: str, dialect: Dialect) -> ColumnProfile:
    column = table.columns[key]
    words = name_words(column.name.text)
    sort = _SORTS.get(data_type_for(column.type, dialect).kind, "document")
    if column.type.array or _DOCUMENTS.match(column.type.name):
        sort = "document"
    elif sort == "integer" and words[0] in _FLAG_VERBS and len(words) > 1:
        sort = "boolean"
    elif dialect == "sqlite" and sort != "date" and words[-1] in ("at", "date"):
        sort = "timestamp"  # SQLite has no type for them
    phrase = " ".join(words)
    is_audit = bool(_AUDIT.fullmatch(phrase))
    nullable = not column.not_null and table.is_nullable(key)
    return ColumnProfile(column, key, column.name.text, words, phrase, sort, nullable, is_audit)


def _table_words(table: Table) -> Words:
    return nouns(tuple(word.lower() for word in split_words(table.name.text))) or (table.name.text,)


class TableProfile:
    """A table, with what its columns, keys and indexes suggest."""

    def __init__(self, key: str, table: Table, dialect: Dialect, prefix: Words) -> None:
        self.key, self.table, self.name = key, table, table.name.text
        words = _table_words(table)
        self.words = words[1:] if words[1:] and words[0] in (*prefix, "tbl", "tb", "t") else words
        self.columns = {name: _profile(table, name, dialect) for name in table.columns}
        self.named = {column.words: column for column in self.columns.values()}
        self.primary_key = table.primary_key
        self.keys = [frozenset(k.columns) for k in table.keys if k.columns and not k.where]
        self.indexes = [index.columns for index in table.indexes]
        self.indexed = {name for index in self.indexes for name in index}
        self.targets = {name: k.target.key for k in table.foreign_keys for name in k.columns}
        self.linked = set(self.targets)  # with those that are suspected of lacking a foreign key
        self.checked = [frozenset(check.condition.columns) for check in table.checks]
        self.is_framework = bool(_FRAMEWORK.match(" ".join(self.words)))

    def is_unique(self, columns: tuple[str, ...]) -> bool:
        return any(key.issubset(columns) for key in self.keys)

    def is_checked(self, *columns: str) -> bool:
        """Whether one CHECK looks at all these columns."""
        return any(checked.issuperset(columns) for checked in self.checked)

    @cached_property
    def polymorphic(self) -> dict[str, str]:
        """For each id that may refer to any table, the column that says to which."""
        return {
            column.key: kind.key
            for column in self.columns.values()
            if column.is_id and column.key not in self.targets
            for ending in (("type",), ("class",), ("table",), ("model",), ("type", "id"))
            if (kind := self.named.get(column.words[:-1] + ending))
            and (kind.sort == "text" or column.words[0] in ("object", "entity", "target"))
        }

    @cached_property
    def references(self) -> list[ColumnProfile]:
        """The columns that refer to something, with or without a foreign key."""
        columns = self.columns.values()
        return [c for c in columns if c.key in self.linked or (c.is_id and not self.is_own_id(c))]

    def link(self, column: str) -> None:
        """Takes a column for a reference from now on, since it is suspected of being one."""
        self.linked.add(column)
        for outdated in ("references", "is_link"):
            vars(self).pop(outdated, None)

    def is_own_id(self, column: ColumnProfile) -> bool:
        """Whether a column seems to identify the row itself, as `id` and Blogs.BlogId do."""
        if (column.key,) == self.primary_key or column.words == ("id",):
            return True
        is_namesake = column.is_id and nouns(column.words[:-1]) == self.words
        return is_namesake and column.key not in self.targets and ("id",) not in self.named

    @cached_property
    def content(self) -> list[ColumnProfile]:
        """The columns other than a surrogate key and the audit trail."""
        own = (column for column in self.columns.values() if not column.is_audit)
        return [column for column in own if (column.key,) != self.primary_key]

    @cached_property
    def is_link(self) -> bool:
        """Whether it does little but join two or three other tables."""
        links = sum(c in self.references and not c.is_outside for c in self.content)
        return 2 <= links <= 3 and len(self.content) - links - len(self.polymorphic) <= 1

    @cached_property
    def deletion(self) -> ColumnProfile | None:
        """The column that marks a row as deleted, where deleted rows are kept."""
        marks = (c for c in self.columns.values() if _DELETION.fullmatch(c.phrase))
        return next((c for c in marks if c.sort == "boolean" or (c.is_time and c.nullable)), None)

    def is_named_after(self, column: ColumnProfile) -> bool:
        """Whether the table's name holds what a column refers to: order_items and `order_id`."""
        return len(column.words) > 1 and singular(column.words[-2]) in self.words

    def label(self, *columns: str) -> str:
        names = ", ".join(self.columns[column].name for column in columns)
        return f"{self.name}.{names}" if len(columns) == 1 else f"{self.name} ({names})"


def survey(catalog: Catalog) -> list[TableProfile]:
    """The profiles of the tables that can take rules."""
    starts = Counter(_table_words(table)[:1] for table in catalog.tables.values())
    # The application's own prefix, as in wp_posts, says nothing about a table.
    most = max(3, 0.7 * len(catalog.tables))
    prefix = next((start for start, count in starts.items() if count > most), ())
    return [
        TableProfile(key, table, catalog.dialect, prefix)
        for key, table in catalog.tables.items()
        if not table.is_history and not table.is_foreign
    ]
