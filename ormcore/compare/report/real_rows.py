"""How many real rows each newly forbidden example stands for. Only counts leave the database."""

from collections.abc import Callable, Iterator
from functools import cache

from ormcore.compare.results import Difference, Outcome, Side
from ormcore.data.checking import NOT_HELD, verdict_on
from ormcore.data.counting import count_rules
from ormcore.data.matching import Match, match
from ormcore.data.searches import Search, counted
from ormcore.data.sources.database import Database, QueryFailed
from ormcore.document import Document, RowCounts
from ormcore.errors import InputError
from ormcore.relational.catalog import ForeignKey
from ormcore.relational.table_rules import Rule
from ormcore.schema.constraints import subjects_of
from ormcore.values.domains.data_types import data_type_of, max_length, span_of

_DATA_TYPE = "of a data type, only the length and the range of whole numbers are checked"
_DOMAIN = "domain:"


def refused_rows(
    old: Document, new: Document, outcome: Outcome, database: Database
) -> dict[int, RowCounts | str]:
    """By the place of each newly forbidden difference: its counts, or why there are none.

    The data may have the names of either schema. Raises `InputError` if it has those of neither.
    """
    documents: dict[Side, Document] = {"old": old, "new": new}
    matched = cache(lambda side: match(documents[side], database))
    if not any(m.fields for side in documents for m in matched(side).mapping.tables.values()):
        cause = "no table and column here is named like anything in either schema."
        raise InputError(database.location, cause)
    found: dict[int, RowCounts | str] = {}
    for at, difference in enumerate(outcome.differences):
        if difference.group == "forbidden":
            tried = (each for each in _attempts(difference, matched) if each != NOT_HELD)
            found[at] = next(tried, NOT_HELD)
    return found


def _attempts(
    difference: Difference, matched: Callable[[Side], Match]
) -> Iterator[RowCounts | str]:
    """The counts by the old schema's tables, which the rows are likelier to fit, then the new."""
    old, rule = matched("old"), difference.carried
    known = (old.schema.player, old.schema.types)
    if rule and all(any(s in part for part in known) for s in subjects_of(rule)):
        verdict = verdict_on(old, rule, shown=0)
        yield verdict.counts if verdict.counts and verdict.tables else verdict.reason or NOT_HELD
    new = matched("new")
    is_moved = any(
        c in new.schema.facts or c in new.schema.subtyping for c in difference.constraints
    )
    if difference.shown and (is_moved or difference.shown.situation.kind == "dangling"):
        yield from count_rules(new.views, _references(new, difference)).values()
    elif len(rules := difference.constraints) == 1 and rules[0].startswith(_DOMAIN):
        yield _beyond_data_type(new, rules[0].removeprefix(_DOMAIN), difference)
    elif len(rules) == 1 and rules[0] in new.schema.constraint:
        verdict = verdict_on(new, new.schema.constraint[rules[0]], shown=0)
        yield verdict.counts if verdict.counts and verdict.tables else verdict.reason or NOT_HELD


def _references(new: Match, difference: Difference) -> list[Rule]:
    """The foreign key that decides, which is named by a constraint, a role or a fact type."""
    named, origins = set(difference.constraints), new.declared.origins if new.declared else {}
    keys = [
        (origin.table, origin.rule)
        for constraint in named
        for origin in origins.get(constraint, ())
        if isinstance(origin.rule, ForeignKey)
    ] or [
        (table, field.reference)
        for table, model in new.mapping.tables.items()
        for field in model.fields
        if field.reference and named & {field.fact, field.far}
    ]
    rules = {Rule("foreign key", t, k.columns, k.target.key, k.target_columns) for t, k in keys}
    return list(rules) if len(rules) == 1 else []


def _beyond_data_type(new: Match, value_type: str, difference: Difference) -> RowCounts | str:
    """The rows with a text that is too long, or a whole number that is too large."""
    schema, views, subjects = new.schema, new.views, difference.subjects.get("new", ())
    if value_type not in schema.types:
        return NOT_HELD
    narrow, tests = data_type_of(schema, value_type), dict[str, list[str]]()
    limit, span = max_length(narrow), span_of(narrow)
    fields = (field for model in new.mapping.tables.values() for field in model.fields)
    for field in fields:
        holds = field.kind == "value" and schema.player.get(field.far) == value_type
        if holds and (value_type in subjects or field.fact in subjects):
            column = views.catalog.tables[field.table].columns[field.columns[0]]
            cell, kind = f"t1.{column.name.sql}", views.database.kind_of(column)
            if narrow.kind == kind == "text" and limit:
                test = f"{views.database.length_of(cell)} > {limit}"
            elif narrow.kind == kind == "integer" and span and None not in (span.low, span.high):
                test = f"{cell} NOT BETWEEN {span.low} AND {span.high}"
            else:
                return _DATA_TYPE
            tests.setdefault(field.table, []).append(test)
    searches = [Search(views.catalog.tables[t], " OR ".join(some), ()) for t, some in tests.items()]
    try:
        counts = [counted(views, search, f"Counting: {difference.rule}") for search in searches]
    except QueryFailed as failure:
        return failure.cause
    rows, against = sum(each.rows for each in counts), sum(each.against for each in counts)
    return RowCounts(rows=rows, against=against) if counts else NOT_HELD
