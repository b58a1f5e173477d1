"""Rules that a table may lack on its values: bounds, order, and what a status brings with it."""

import re
from collections.abc import Iterator

from ormcore.relational.table_rules import Rule, Where
from ormcore.review.ranking.rules import Candidate
from ormcore.review.ranking.scoring import BASE
from ormcore.review.ranking.survey import ColumnProfile, TableProfile, Words, name_words
from ormcore.review.ranking.vocabulary import (
    CURRENT_STATES,
    LATER,
    SIZES,
    TIME_WORDS,
    event_of,
    measure_named,
)

_CURRENT_FLAGS = {"primary": "chosen", "default": "chosen", "main": "chosen", "current": "chosen",
                  "preferred": "chosen", "latest": "chosen", "active": "active flag"}  # fmt: skip


def missing_checks(tables: list[TableProfile]) -> Iterator[Candidate]:
    for table in tables:
        if not table.is_framework:
            for find in (_bounds, _orders, _pairs, _status_rules, _current_rows):
                yield from find(table)


def _bounds(table: TableProfile) -> Iterator[Candidate]:
    for column in table.content:
        if column.sort not in ("integer", "number") or column.column.generated:
            continue
        if table.is_checked(column.key) or column in table.references:
            continue
        if measure := measure_named(column.words):
            feature, noun, low, high = measure
            is_signed = not column.column.type.unsigned and column.column.default[:1] != "-"
            if high is not None or is_signed:
                fault = "can be negative" if high is None else "has no bounds"
                sentence = f"{table.label(column.key)} looks like {noun}, but {fault}."
                rule = Rule("bounds", table.key, (column.key,), low=low, high=high)
                yield rule, {BASE: sentence, feature: ""}


def _orders(table: TableProfile) -> Iterator[Candidate]:
    for first in table.content:
        for place, word in enumerate(first.words):
            is_ordered = first.is_time or first.sort == "time"
            if word not in LATER or not (is_ordered or word in (*SIZES, "start")):
                continue
            for later in LATER[word].split():
                second = table.named.get((*first.words[:place], later, *first.words[place + 1 :]))
                if not second or second.sort != first.sort or second.sort in ("text", "boolean"):
                    continue
                if not table.is_checked(first.key, second.key) and first not in table.references:
                    fault = "come before" if is_ordered else "be less than"
                    sentence = f"Nothing says that {table.label(second.key)} cannot {fault}"
                    # Hours of the day may run past midnight.
                    feature = "dates" if first.is_time else "limits" if word in SIZES else "other"
                    rule = Rule("order", table.key, (first.key, second.key))
                    yield rule, {BASE: f"{sentence} {first.name}.", feature: ""}


def _pairs(table: TableProfile) -> Iterator[Candidate]:
    """Optional columns that mean nothing apart."""
    pairs = [(kind, name, "type and id") for name, kind in table.polymorphic.items()]
    times = _event_times(table)
    for column in table.content:
        if "by" in column.words and (time := times.get(column.words[: column.words.index("by")])):
            pairs.append((time.key, column.key, "who and when"))
        for word, other in (("latitude", "longitude"), ("lat", "lng"), ("lat", "lon")):
            if column.words[-1] == word and (half := table.named.get((*column.words[:-1], other))):
                pairs.append((column.key, half.key, "coordinates"))
    for *keys, feature in pairs:
        first, second = (table.columns[key] for key in keys)
        if first.nullable and second.nullable and not table.is_checked(*keys):
            sentence = f"{table.label(first.key)} and {second.name} belong together"
            evidence = {BASE: f"{sentence}, but either can be set alone.", feature: ""}
            yield Rule("together", table.key, tuple(keys)), evidence


def _event_times(table: TableProfile) -> dict[Words, ColumnProfile]:
    times = (column for column in table.content if column.is_time and column.nullable)
    return {tuple(w for w in time.words if w not in TIME_WORDS): time for time in times}


def _statuses(table: TableProfile) -> Iterator[tuple[ColumnProfile, str]]:
    """The status columns, with each value that their type, CHECK or default names."""
    for column in table.content:
        if column.words[-1] in ("status", "state", "stage") and column.sort == "text":
            own = (c.condition for c in table.table.checks if c.condition.columns == (column.key,))
            text = " ".join([*(condition.sql for condition in own), column.column.default])
            labels = column.column.type.arguments if column.column.type.name == "enum" else ()
            for value in dict.fromkeys((*labels, *re.findall(r"'([\w -]+)'", text))):
                yield column, value


def _status_rules(table: TableProfile) -> Iterator[Candidate]:
    times = {event_of(words): time for words, time in _event_times(table).items() if words}
    if not times:
        return
    for status, value in _statuses(table):
        time = times.get(event_of(name_words(value)))
        if time and not table.is_checked(status.key, time.key):
            sentence = f"{table.label(status.key)} can be '{value}', and {time.name} is optional."
            rule = Rule("required when", table.key, (time.key,), where=Where(status.key, value))
            yield rule, {BASE: sentence, "status": ""}
    for flag in (column for column in table.content if column.sort == "boolean"):
        time = times.get(event_of(flag.words))
        if time and not table.is_checked(flag.key, time.key):
            sentence = f"{table.label(flag.key)} can be true while {time.name} is empty."
            rule = Rule("required when", table.key, (time.key,), where=Where(flag.key, True))
            yield rule, {BASE: sentence, "flag": ""}


def _current_rows(table: TableProfile) -> Iterator[Candidate]:
    """Of the rows of one parent, at most one may be the active, the default or the primary one."""
    marks = [
        (Where(status.key, value), "status", f"be '{value}'")
        for status, value in _statuses(table)
        if " ".join(name_words(value)) in CURRENT_STATES
    ]
    for flag in (column for column in table.content if column.sort == "boolean"):
        word, *rest = flag.words[flag.words[0] == "is" :] or ("",)
        if word in _CURRENT_FLAGS and set(rest) <= {"flag", *table.words}:
            marks.append((Where(flag.key, True), _CURRENT_FLAGS[word], f"have {flag.name} set"))
    parents = [column for column in table.references if not column.is_audit]
    parents.sort(key=lambda column: (not table.is_named_after(column), column.nullable))
    filtered = {name for key in table.table.keys if key.where for name in key.where.columns}
    for where, feature, state in marks:
        for parent in parents[:1] if where.column not in filtered else ():
            kind = table.polymorphic.get(parent.key)
            columns = (parent.key, kind) if kind else (parent.key,)
            is_owned = table.is_named_after(parent)
            is_firm = not parent.nullable and (
                parent.key in table.targets or len(parent.words) == 2
            )
            is_part = is_owned or feature == "chosen" or (feature == "status" and is_firm)
            if is_part and not table.is_unique((*columns, where.column)):
                sentence = f"Several rows of {table.name} with one {parent.name} can {state}."
                evidence = {
                    BASE: sentence,
                    feature: "",
                    **({"names the table": ""} if is_owned else {}),
                }
                yield Rule("one current", table.key, columns, where=where), evidence
