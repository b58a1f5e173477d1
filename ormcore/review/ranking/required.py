"""Columns that may lack a NOT NULL."""

import re
from collections import Counter
from collections.abc import Iterator

from ormcore.relational.table_rules import Rule
from ormcore.review.ranking.rules import Candidate, Evidence, other_tables
from ormcore.review.ranking.scoring import BASE
from ormcore.review.ranking.survey import ColumnProfile, TableProfile
from ormcore.words import is_participle

_NAMES = frozenset({"name", "title", "code", "slug", "key", "label", "login", "username"})
_STATES = frozenset({"status", "state", "type", "kind", "role"})
_REMARKS = frozenset({"description", "note", "notes", "comment", "comments", "reason", "remarks"})
_EXTRAS = frozenset({"token", "secret", "url", "ip", "phone", "fax", "address", "website"})
_SIDE_ISSUES = frozenset({
    "last", "parent", "previous", "old", "other", "external", "legacy", "original", "default",
    "current", "reset", "middle", "second", "alt", "alternate", "2", "3", "custom", "max", "min",
    "end", "next", "remote", "cached",
})  # fmt: skip


def required_columns(tables: list[TableProfile]) -> Iterator[Candidate]:
    uses = Counter((c.words, c.nullable) for table in tables for c in table.columns.values())
    for table in tables:
        shape = _table_evidence(table)
        audit = [column for column in table.columns.values() if column.is_audit]
        for place, column in enumerate(table.content + audit):
            is_open = column.nullable and not column.column.generated
            if is_open and not _is_settled(table, column):
                evidence = {
                    BASE: f"{table.label(column.key)} may be left empty.",
                    **shape,
                    **_name_evidence(column),
                    **_use_evidence(table, column, place),
                    **_precedent(column, uses[column.words, False], uses[column.words, True]),
                }
                yield Rule("not null", table.key, (column.key,)), evidence


def _is_settled(table: TableProfile, column: ColumnProfile) -> bool:
    """Whether NULL marks live rows, a foreign key sets it, or a CHECK already forbids it."""
    if column is table.deletion and column.is_time:
        return True
    if column.key in table.targets and any(
        column.key in key.columns and "SET NULL" in key.options.upper()
        for key in table.table.foreign_keys
    ):
        return True
    return table.is_checked(column.key) and any(
        re.fullmatch(r"[( ]*\S+ IS NOT NULL[) ]*", check.condition.sql, re.IGNORECASE)
        for check in table.table.checks
        if check.condition.columns == (column.key,)
    )


def _table_evidence(table: TableProfile) -> Evidence:
    size = len(table.content)
    found = {
        "small table": size <= 4,
        "wide table": size > 12,
        "very wide table": size > 25,
        "table requires nothing": all(column.nullable for column in table.content),
        "framework's table": table.is_framework,
    }
    return {feature: "" for feature, holds in found.items() if holds}


def _name_evidence(column: ColumnProfile) -> Evidence:
    name, last = column.name, column.words[-1]
    evidence = {f"type {column.sort}": ""}
    if column.sort == "boolean":
        evidence["type boolean"] = f"{name} is a yes or no, but can also be left empty."
    elif column.is_audit and column.is_time:
        evidence["time of writing"] = f"{name} records when a row was written, but is optional."
    elif column.is_audit:
        evidence["writer"] = ""
    elif column.is_time and any(map(is_participle, column.words)):
        evidence["time of an event"] = ""
    elif last in _NAMES and len(column.words) == 1:
        evidence["names the row"] = f"{name} is what a row is known by, but is optional."
    elif last in ("name", "title"):
        evidence["a name"] = ""
    elif last in _EXTRAS:
        evidence["contact or secret"] = ""
    elif last in _STATES:
        evidence["classifies the row"] = f"{name} says what a row is, but is optional."
    elif last in _REMARKS:
        evidence["remark"] = ""
    if not _SIDE_ISSUES.isdisjoint(column.words):
        evidence["side issue"] = ""
    if len(column.words) > 2:
        evidence["long name"] = ""
    return evidence


def _use_evidence(table: TableProfile, column: ColumnProfile, place: int) -> Evidence:
    key, label, evidence = column.key, table.label(column.key), {}
    default = column.column.default
    if default and not default.upper().lstrip("(").startswith("NULL"):
        evidence["has a default"] = f"{label} has a default, but can still be set to NULL."
        if column.sort == "boolean":
            evidence["boolean with a default"] = f"{label} has three values: yes, no and NULL."
    if column in table.references and not column.is_audit:
        evidence["reference"] = f"{label} looks like a reference, but is optional."
        if key in table.targets:
            evidence["has a foreign key"] = f"{label} has a foreign key, but is optional."
        if table.is_link:
            evidence["end of a link"] = f"{table.name} links rows, but {column.name} is optional."
        if table.is_named_after(column):
            evidence["names the table"] = f"{table.name} is named after its optional {column.name}."
        if column is table.references[0]:
            evidence["first reference"] = ""
        if len(table.references) > 4:
            evidence["one of many references"] = ""
    if key in table.polymorphic or key in table.polymorphic.values():
        evidence["polymorphic"] = f"{label} is half of a type-and-id pair, but is optional."
    if any(key in columns for columns in table.keys):
        evidence["in a key"] = f"{label} is in a key, but is optional."
    if key in table.indexed:
        evidence["indexed"] = f"{label} has an index, but is optional."
    if _expects_null(table, key):
        evidence["a rule expects NULL"] = ""
    if table.targets.get(key) == table.key:
        evidence["refers to its own table"] = ""
    if not column.is_audit and (place < 3 or place > 7):
        evidence["among the first columns" if place < 3 else "late column"] = ""
    return evidence


def _expects_null(table: TableProfile, column: str) -> bool:
    """Whether a CHECK or a key's filter tests the column for NULL."""
    rules = table.table
    conditions = [*(check.condition for check in rules.checks), *(k.where for k in rules.keys)]
    return any(c and column in c.columns and "NULL" in c.sql.upper() for c in conditions)


def _precedent(column: ColumnProfile, required: int, optional: int) -> Evidence:
    if not required:
        return {"optional in many tables": ""} if optional > 3 else {}
    sentence = f"{column.name} is required in {other_tables(required)}."
    usual = {"usually required": sentence} if required >= optional else {}
    return {"required elsewhere": sentence, **usual}
