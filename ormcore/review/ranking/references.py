"""Columns that may lack a foreign key, and the tables that they would refer to."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import takewhile
from operator import eq

from ormcore.relational.table_rules import Rule
from ormcore.review.ranking.rules import Candidate, Evidence, other_tables
from ormcore.review.ranking.scoring import BASE
from ormcore.review.ranking.survey import ID_WORDS, ColumnProfile, TableProfile, Words, nouns

_KEY_WORDS = ID_WORDS | {"code", "key", "no", "nr", "num", "number", "ref"}
_PEOPLE = ("user", "person", "account", "member", "employee", "staff", "admin", "player")
_ROLES = frozenset({
    "by", "creator", "updater", "modifier", "author", "owner", "editor", "approver", "reviewer",
    "assignee", "sender", "recipient", "receiver", "uploader", "moderator", "manager", "actor",
    "requester", "reporter", "admin", "inviter", "follower", "submitter", "deleter", "resolver",
    "supervisor", "curator", "banner", "blocker",
})  # fmt: skip
_RELATIVES = frozenset({"parent", "previous", "next", "root", "original", "predecessor", "child"})
_RECORDS = frozenset({"log", "history", "version", "audit", "archive", "event", "stat", "cache"})
_SELF = ""  # in place of a table's key

Guess = tuple[TableProfile, Evidence]


def missing_references(tables: list[TableProfile]) -> Iterator[Candidate]:
    targets = _Targets(tables)
    for table in tables:
        for column in table.columns.values():
            if column.key in table.targets or column.column.generated or column.column.numbered:
                continue
            # A primary key may refer to the table that its own table extends.
            if table.is_own_id(column) and nouns(column.words[-2:-1]) == table.words[-1:]:
                continue
            if column.sort not in ("integer", "uuid", "text", "number", "other"):
                continue
            for target, evidence in targets.guesses(table, column):
                named = _target_column(target, column)
                if named is None or named is column:
                    continue
                # `address_type` beside `address_id` may only describe an address.
                if column.key in table.polymorphic and "precedent" not in evidence:
                    break
                label = table.label(column.key)
                sentence = f"{label} seems to refer to {target.name}, but has no foreign key."
                evidence = {BASE: sentence, **evidence, **_use_evidence(table, column, target)}
                rule = Rule("foreign key", table.key, (column.key,), target.key, (named.key,))
                yield rule, evidence
                break


class _Targets:
    """Finds the tables that a column's name may stand for."""

    def __init__(self, tables: list[TableProfile]) -> None:
        self.tables = {table.key: table for table in tables}
        self.by_ending: dict[str, list[TableProfile]] = defaultdict(list)
        self.by_key: dict[Words, list[TableProfile]] = defaultdict(list)
        self.precedents: dict[Words, Counter[str]] = defaultdict(Counter)
        for table in tables:
            for start in range(len(table.words)):
                self.by_ending[_run(table.words[start:])].append(table)
            if len(table.primary_key) == 1 and table.primary_key[0] not in table.targets:
                self.by_key[table.columns[table.primary_key[0]].words].append(table)
            for key in table.table.foreign_keys:
                if len(key.columns) == 1 and key.target.key in self.tables:
                    target = _SELF if key.target.key == table.key else key.target.key
                    self.precedents[table.columns[key.columns[0]].words][target] += 1

    def guesses(self, table: TableProfile, column: ColumnProfile) -> Iterator[Guess]:
        """The best guess comes first."""
        words, label = column.words, table.label(column.key)
        if column.phrase in _KEY_WORDS:
            return
        stem = nouns(words[:-1] if words[-1] in _KEY_WORDS else words[words[0] in ID_WORDS :])
        is_marked = len(stem) < len(words)
        stem = stem[:-1] if stem[1:] and stem[-1].isdecimal() else stem
        named = (
            self._nearest(stem, table, table.words) if is_marked or column.sort != "text" else None
        )
        is_exact = named is not None and _run(named.words) == _run(stem)
        if named and not is_exact and named.is_link and words in named.named:
            named = None  # students_tutors refers to tutors itself, and holds none
        precedents = self.precedents.get(words) or Counter()
        if stem == ("parent",) and not is_exact:
            yield table, {"relative": f"{label} seems to refer to another row of the same table."}
        for key, count in precedents.most_common(1):
            target = self.tables.get(key, table)
            is_rival = named is not None and named is not target and len(precedents) > 1
            if not is_rival and (key != _SELF or not named):
                sentence = f"{column.name} has a foreign key in {other_tables(count)}."
                same = {"names the target": sentence} if target is named and is_exact else {}
                yield target, {"precedent": sentence, **same}
        if named and (named is not table or column.is_id):
            feature = "names the target" if is_exact else "names the target without its prefix"
            sentence = f"{label} is named after {named.name}, but has no foreign key."
            yield named, {feature: sentence, **({} if column.is_id else {"not named as an id": ""})}
        if len(owners := self.by_key.get(words, [])) == 1 and is_marked and words[-1] != "key":
            sentence = f"{column.name} is the primary key of {owners[0].name}."
            yield owners[0], {"names the target": sentence}
        if column.is_id or (words[-1] == "by" and column.sort != "text"):
            yield from self._looser_guesses(table, label, stem)

    def _looser_guesses(self, table: TableProfile, label: str, stem: Words) -> Iterator[Guess]:
        for start in range(1, len(stem)):
            if ending := self._nearest(stem[start:], table, table.words):
                sentence = f"{label} ends in the name of {ending.name}, but has no foreign key."
                yield ending, {"ends in the target's name": sentence}
        is_role = stem[-1] in _ROLES or stem in (("from",), ("to",))
        found = (self._nearest((word,), table, ()) for word in _PEOPLE if is_role)
        if people := next(filter(None, found), None):
            sentence = f"{label} seems to refer to {people.name}, but has no foreign key."
            yield people, {"role of a person": sentence}
        if not _RELATIVES.isdisjoint(stem) and len(stem) == 1:
            yield table, {"relative": f"{label} seems to refer to another row of the same table."}

    def _nearest(self, stem: Words, source: TableProfile, beside: Words) -> TableProfile | None:
        """The table whose name ends in the stem: the one in the same namespace, or the shortest.

        Of namesakes, it is the one in the source's own schema, or else in the default one.
        """

        def distance(table: TableProfile) -> tuple[int, ...]:
            prefix = table.words[: -len(stem)]
            shared = sum(takewhile(bool, map(eq, prefix, beside))) if table.words != beside else 0
            own, theirs = (each.key.rpartition(".")[0] for each in (source, table))
            return shared < len(prefix), -shared, len(prefix), own != theirs, bool(theirs)

        return min(self.by_ending.get(_run(stem), ()), key=distance, default=None)


def _run(words: Words) -> str:
    """Words as one, for matching. `singular` leaves an s where it is unsure, as on "topics"."""
    return "".join(words).removesuffix("s")


def _target_column(target: TableProfile, column: ColumnProfile) -> ColumnProfile | None:
    """The key of the target that the column could hold."""
    alike = (target.named.get(column.words), target.named.get(column.words[-1:]))
    primary = [target.columns[key] for key in target.primary_key if len(target.primary_key) == 1]
    is_number = column.words[-1] in ("no", "nr", "num", "number")  # more often a count
    for key in (*alike, *([] if is_number else primary)):
        if key and target.is_unique((key.key,)) and key.sort == column.sort:
            return key
    return None


def _use_evidence(table: TableProfile, column: ColumnProfile, target: TableProfile) -> Evidence:
    found = {
        "indexed": column.key in table.indexed or any(column.key in key for key in table.keys),
        "required": not column.nullable,
        "has a default": column.column.default.upper() not in ("", "NULL"),
        "end of a link": table.is_link,
        "names the table": table.is_named_after(column),
        "table has foreign keys": bool(table.targets),
        "same table": target is table,
        "table is a record of the past": table.words[-1] in _RECORDS,
        "id that may match no row": column.is_outside or column.words[0] in ("max", "min"),
        "type text": column.sort == "text",
        "writer": column.is_audit,
        "framework's table": table.is_framework,
    }
    return {feature: "" for feature, holds in found.items() if holds}
