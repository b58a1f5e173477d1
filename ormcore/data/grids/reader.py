"""Fetches a few instances and facts, and remembers them by key."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from hashlib import sha256
from typing import NamedTuple

from ormcore.data.grids.relations import End, Relation, Relations, Term
from ormcore.data.searches import number_text
from ormcore.data.sources.database import Record
from ormcore.relational.dialects import quoted_text
from ormcore.schema.population import Row

_LONGEST_KEY = 80
_LONGEST_BLOB = 32  # bytes that are spelt out
_UNDECODED = re.compile(r"\\x[89a-f][0-9a-f]")
_MOMENTS = ("date", "time", "datetime")


class Instance(NamedTuple):
    """A real instance, by the values that identify it."""

    space: str
    values: Record
    stray: bool = False  # a reference that leads nowhere, or a row without its identifier


class Fact(NamedTuple):
    """A real fact."""

    type: str
    row: Row
    object: str = ""


class Facts(NamedTuple):
    """The first facts of one instance in one role, and how many it has."""

    first: list[Fact]
    total: int


class Reader:
    """Runs the queries. Each has an order, so the same rows always give the same answer."""

    def __init__(self, relations: Relations) -> None:
        self.relations, self.schema = relations, relations.schema
        self.database = relations.database
        self.known: dict[str, Instance] = {}
        self._facts: dict[tuple[str, str], dict[str, Facts]] = {}
        self._members: dict[str, dict[str, bool]] = {}

    def first_instances(self, type_id: str, most: int, test: str = "1 = 1") -> list[str]:
        """The first instances of a type, by their identifier, whose rows pass a test."""
        keys: dict[str, None] = {}
        for relation in self.relations.instances(type_id):
            if len(keys) < most:
                end = relation.ends[""]
                rows = self.table(relation, [""], f"{end.known} AND {test}")
                found = self.fetch(rows, f"Reading {self.schema.name_of(type_id)}", most)
                keys |= dict.fromkeys(row[""] for row in found)
        return list(keys)[:most]

    def members(self, type_id: str, keys: Iterable[str]) -> dict[str, bool]:
        """Whether some instances are of a type, for those of which the data says so."""
        known = self._members.setdefault(type_id, {})
        extent = self.relations.instances(type_id)
        new = [k for k in keys if k not in known and extent and self.fits(k, extent[0].ends[""])]
        found: set[str] = set()
        for relation in extent:
            if open_keys := [key for key in new if key not in found]:
                rows = self.table(relation, [""], self.among(relation.ends[""], open_keys))
                step = f"Reading {self.schema.name_of(type_id)}"
                found |= {row[""] for row in self.fetch(rows, step)}
        is_known = self.relations.is_known(type_id)
        known |= {key: key in found for key in new if is_known or key in found}
        return known

    def facts_of(self, fact: str, near: str, keys: Iterable[str]) -> dict[str, Facts]:
        """The facts in which some instances play a role, for those of which the data says so."""
        known, relation = self._facts.setdefault((fact, near), {}), self.relations.facts(fact)
        if relation is None:
            return known
        end = relation.ends[near]
        if not (new := [key for key in keys if key not in known and self.fits(key, end)]):
            return known
        rows = self.table(relation, relation.ends, self.among(end, new))
        group = f"PARTITION BY {listed(rows.ends[near].terms)}"
        place = f"ROW_NUMBER() OVER ({group} ORDER BY {_order(rows)})"
        counted = f"SELECT f.*, {place} AS place, COUNT(*) OVER ({group}) AS n FROM {rows.source}"
        query = f"SELECT {self._shown(rows)}, n FROM ({counted}) AS f WHERE place <= 2"
        found: dict[str, Facts] = {}
        for record in self.query(f"{query} ORDER BY place", f"Reading {self.schema.name_of(fact)}"):
            row = self._parsed(rows, record)
            found.setdefault(row[near], Facts([], record[-1])).first.append(self.fact(fact, row))
        known |= {key: found.get(key, Facts([], 0)) for key in new}
        return known

    def fact(self, fact_id: str, row: dict[str, str]) -> Fact:
        roles = self.schema.facts[fact_id].role_ids
        return Fact(fact_id, tuple(row[role] for role in roles), row.get(fact_id, ""))

    def fits(self, key: str, end: End) -> bool:
        """Whether an instance can be looked for in a role."""
        space, values, stray = self.known[key]
        # SQLite's texts need not be UTF-8, and then what was read is not what is stored.
        texts = (v for v in values if isinstance(v, str) and self.database.dialect == "sqlite")
        is_spelt = not any(map(_UNDECODED.search, texts))
        return not stray and is_spelt and (space, len(values)) == (end.space, len(end.terms))

    def among(self, end: End, keys: Iterable[str]) -> str:
        """That a role is played by one of some instances."""
        rows = [list(map(self._literal, self.known[key].values, end.terms)) for key in keys]
        if len(end.terms) == 1:
            return f"{end.terms[0].sql} IN ({', '.join(row[0] for row in rows)})"
        tests = (
            " AND ".join(f"{term.sql} = {cell}" for term, cell in zip(end.terms, row, strict=True))
            for row in rows
        )
        return f"({' OR '.join(f'({test})' for test in tests)})"

    def _literal(self, value: object, term: Term) -> str:
        dialect = self.database.dialect
        if isinstance(value, bytes):
            if self.database.is_files:
                return f"from_hex('{value.hex()}')"
            return f"'\\x{value.hex()}'" if dialect == "postgresql" else f"X'{value.hex()}'"
        if dialect == "sqlite" and isinstance(value, str) and "\0" in value:
            return f"CAST(X'{value.encode().hex()}' AS text)"
        is_bare = dialect == "sqlite" or (dialect == "mysql" and term.kind != "text")
        if is_bare and isinstance(value, int | float | Decimal):
            return str(value).replace("inf", "9e999")
        return quoted_text(value if isinstance(value, str) else text_of(value), dialect)

    def table(
        self, relation: Relation, names: Iterable[str], test: str = "1 = 1", alias: str = "f"
    ) -> Relation:
        """The distinct rows of a relation that pass a test, with some of its ends, as a table."""
        cells: list[str] = []

        def named(terms: Sequence[Term], only: str = "") -> tuple[Term, ...]:
            start = len(cells)
            cells.extend(f"CASE WHEN {only} THEN {t.sql} END" if only else t.sql for t in terms)
            return tuple(Term(f"{alias}.c{at}", term.kind) for at, term in enumerate(terms, start))

        ends = {}
        for name, end in ((name, relation.ends[name]) for name in names):
            ends[name] = End(end.space, named(end.terms), named(end.written, f"NOT ({end.known})"))
        shown = ", ".join(f"{cell} AS c{at}" for at, cell in enumerate(cells))
        query = f"SELECT DISTINCT {shown} FROM {relation.source} WHERE {relation.where} AND {test}"
        return Relation(query.join("()") + f" AS {alias}", "1 = 1", ends)

    def fetch(self, rows: Relation, step: str, most: int | None = None) -> list[dict[str, str]]:
        """The first rows of a relation, each with the key of the instance at each end."""
        query = f"SELECT {self._shown(rows)} FROM {rows.source} WHERE {rows.where}"
        query += f" ORDER BY {_order(rows)}" + (f" LIMIT {most}" if most else "")
        return [self._parsed(rows, record) for record in self.query(query, step)]

    def query(self, sql: str, step: str) -> list[Record]:
        return self.relations.views.query(sql, step)

    def _shown(self, rows: Relation) -> str:
        """Drivers refuse some dates that servers hold, so those come as text."""
        spelt = _MOMENTS if self.database.dialect != "sqlite" else ()
        terms = (term for end in rows.ends.values() for term in (*end.terms, *end.written))
        return ", ".join(self.database.as_text(t.sql) if t.kind in spelt else t.sql for t in terms)

    def _parsed(self, rows: Relation, record: Record) -> dict[str, str]:
        cells: Iterator[object] = iter(record)
        row = {}
        for name, end in rows.ends.items():
            values, written = (
                tuple(next(cells) for _ in part) for part in (end.terms, end.written)
            )
            is_stray = any(value is None for value in values)
            row[name] = self.key(Instance(end.space, (is_stray and written) or values, is_stray))
        return row

    def key(self, instance: Instance) -> str:
        """The key of an instance, which is known from now on."""
        parts = (text_of(value) for value in instance.values)
        text = "|".join(part.replace("\\", "\\\\").replace("|", "\\|") for part in parts)
        if len(text) > _LONGEST_KEY:
            text = f"{text[:_LONGEST_KEY]}~{sha256(text.encode()).hexdigest()[:16]}"
        key = f"{instance.space}{'?' if instance.stray else '='}{text}"
        self.known.setdefault(key, instance)
        return key


def listed(terms: Iterable[Term]) -> str:
    return ", ".join(term.sql for term in terms)


def _order(rows: Relation) -> str:
    """Rows whose references lead somewhere come first."""
    ends = rows.ends.values()
    known = [end.known for end in ends if end.written]
    first = [f"CASE WHEN {' AND '.join(known)} THEN 0 ELSE 1 END"] * (len(ends) > 1 and bool(known))
    return ", ".join([*first, *(listed((*end.terms, *end.written)) for end in ends)])


def text_of(value: object) -> str:
    """A value in full, the same from every engine. Only a long blob is cut, to a digest.

    >>> [text_of(value) for value in (Decimal("12.500"), 3.0, True, b"ab", "", None)]
    ['12.5', '3', 'true', '0x6162', '', 'NULL']
    """
    if isinstance(value, bytes):
        if len(value) > _LONGEST_BLOB:
            return f"{len(value):,} bytes, SHA-256 {sha256(value).hexdigest()[:12]}"
        return f"0x{value.hex()}"
    if isinstance(value, Decimal | float):
        return number_text(value)
    return "NULL" if value is None else str(value).lower() if type(value) is bool else str(value)
